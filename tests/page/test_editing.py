"""Changing the venue file from the page."""

from playwright.sync_api import expect

from tests.page.rig import BLACK, VENUE, button, go_to, row, scrolls_sideways, wire
from tests.support.pixelgate import PROGRAM, Server

LONGER = VENUE.replace("pixels = 4", "pixels = 9", 1)
THEIRS = VENUE + "# Added by someone else.\n"
# For both processes: an emulated USB bus on which a board appears once the file "plugged" exists.
WITH_EMULATED_USB = """
from pathlib import Path
from outputs import drivers
from outputs.board import Found
board = Found("virtual", "E660", "Emulated board")
drivers.discover = lambda: [board] if Path("plugged").exists() else []
"""


def open_text(page):
    button(page, "Text").click()
    text = page.get_by_label("Text of the venue file")
    expect(text).to_have_value(VENUE)
    return text


def test_a_chain_is_lengthened_in_a_form_and_reverted(pixelgate, open_page):
    page = open_page(pixelgate, "setup", expected=["422"])
    dialog = page.get_by_role("dialog")
    button(page, "Edit chain left").click()
    dialog.get_by_label("Pixels", exact=True).fill("9")
    dialog.get_by_label("Port", exact=True).fill("2")
    button(dialog, "Apply").click()
    expect(dialog.get_by_role("listitem")).to_contain_text("port 2")
    assert pixelgate.venue_path.read_text() == VENUE
    assert not scrolls_sideways(page)

    dialog.get_by_label("Port", exact=True).fill("1")
    button(dialog, "Apply").click()
    expect(row(page, "Chains", "left")).to_contain_text("9 pixels")
    assert pixelgate.venue_path.read_text() == LONGER
    pixelgate.wait_for_wires({"left": wire(BLACK, 9)})

    button(page, "Revert").click()
    button(dialog, "Revert").click()
    expect(row(page, "Chains", "left")).to_contain_text("4 pixels")
    assert pixelgate.venue_path.read_text() == VENUE
    pixelgate.wait_for_wires({"left": wire(BLACK, 4)})


def test_a_typo_in_the_text_is_pointed_at_and_mended(pixelgate, open_page):
    page = open_page(pixelgate, "setup", expected=["422"])
    text = open_text(page)
    text.fill(LONGER.replace("universe = 2", "univrese = 2"))
    button(page, "Apply").click()
    line = VENUE.splitlines().index("universe = 2") + 1
    button(page, f"Go to line {line}").click()
    assert pixelgate.venue_path.read_text() == VENUE
    assert not scrolls_sideways(page)

    page.keyboard.type("universe = 2")
    button(page, "Check").click()
    expect(page.get_by_text("No faults.")).to_be_visible()
    button(page, "Apply").click()
    expect(page.get_by_text("Not applied")).to_be_hidden()
    assert pixelgate.venue_path.read_text() == LONGER
    pixelgate.wait_for_wires({"left": wire(BLACK, 9)})


def test_a_draft_survives_and_does_not_overwrite_someone_elses_change(pixelgate, open_page):
    page = open_page(pixelgate, "setup", expected=["412"])
    text = open_text(page)
    text.fill(LONGER)
    theirs = THEIRS.replace('"right"', '"theirs"')
    pixelgate.venue_path.write_text(theirs)
    assert pixelgate.request("POST", "/api/v1/venue/reload")[0] == 200
    expect(page.get_by_label("Edit chain theirs")).to_be_attached()
    expect(text).to_be_focused()
    go_to(page, "Live")
    go_to(page, "Setup")
    expect(text).to_have_value(LONGER)

    button(page, "Apply").click()
    button(page, "Load their version").click()
    expect(text).to_have_value(theirs)
    expect(page.get_by_label("Your draft")).to_have_value(LONGER)
    assert pixelgate.venue_path.read_text() == theirs


def test_a_form_goes_on_top_of_someone_elses_change_only_when_asked_twice(pixelgate, open_page):
    page = open_page(pixelgate, "setup", expected=["412"])
    dialog = page.get_by_role("dialog")
    button(page, "Edit chain left").click()
    dialog.get_by_label("Pixels", exact=True).fill("9")
    pixelgate.venue_path.write_text(THEIRS)

    button(dialog, "Apply").click()
    expect(dialog).to_contain_text("Someone else has changed the venue file")
    assert pixelgate.venue_path.read_text() == THEIRS
    button(dialog, "Apply").click()
    expect(dialog).to_have_count(0)
    assert pixelgate.venue_path.read_text() == THEIRS.replace("pixels = 4", "pixels = 9", 1)


def test_a_board_that_is_plugged_in_is_adopted_and_given_a_chain(open_page, cleanup, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(WITH_EMULATED_USB)
    server = Server([PROGRAM, "run", "venue.toml"], env={"PYTHONPATH": str(tmp_path)})
    (server.folder / "venue.toml").write_text(VENUE)
    page = open_page(cleanup.enter_context(server).wait_until_ready(), "setup")
    expect(button(page, "Edit board wall")).to_be_visible()
    expect(button(page, "Adopt")).to_have_count(0)

    (server.folder / "plugged").touch()
    button(page, "Adopt").click()
    page.get_by_label("Name", exact=True).fill("truss")
    button(page.get_by_role("dialog"), "Apply").click()

    expect(row(page, "Boards", "truss")).to_contain_text("E660")
    expect(button(page, "Adopt")).to_have_count(0)
    assert [board["name"] for board in server.status()["boards"]] == ["wall", "truss"]

    button(page, "Add chain").click()
    page.get_by_label("Name", exact=True).fill("bar top")
    page.get_by_label("Board", exact=True).select_option("truss")
    button(page.get_by_role("dialog"), "Apply").click()
    expect(row(page, "Chains", "bar top")).to_contain_text("truss, port 6")

    button(page, "Edit chain bar top").click()
    button(page, "Remove").click()
    button(page.get_by_role("dialog", name="Remove chain"), "Remove").click()
    expect(row(page, "Chains", "bar top")).to_have_count(0)
    assert "bar top" not in (server.folder / "venue.toml").read_text()
