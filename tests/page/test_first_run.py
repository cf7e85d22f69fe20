"""From an empty folder to a bar that runs itself, with nothing but the page."""

import json
import subprocess
import tomllib
from types import SimpleNamespace

import psutil
import pytest
from playwright.sync_api import expect

from tests.page.rig import button, scrolls_sideways, wire
from tests.support.pixelgate import PROGRAM, Server
from tests.support.waiting import wait_until

PIXELS = 12


@pytest.fixture
def hosts(network):
    """The settings that a new user gets join multicast groups and use fixed ports."""
    return network.pair()


@pytest.fixture
def browser(launch, hosts, cleanup):
    return cleanup.enter_context(launch(hosts[0]))


def apply(page, **fields):
    dialog = page.get_by_role("dialog")
    for label, value in fields.items():
        dialog.get_by_label(label, exact=True).fill(value)
    assert not scrolls_sideways(page)
    button(dialog, "Apply").click()
    expect(dialog).to_have_count(0)


def choose(page, label, value):
    page.get_by_role("dialog").get_by_label(label, exact=True).select_option(value)


def add_rig(page):
    button(page, "Add a board").click()
    choose(page, "Driver", "virtual")
    apply(page, Name="cellar")
    button(page, "Add a chain").click()
    choose(page, "Chip", "ws2816")
    apply(page, Name="shelf", Pixels=str(PIXELS))


def add_looks(page):
    button(page, "Make a look").click()
    page.get_by_label("Colour of the light").fill("#ff8020")
    apply(page, Name="amber")
    button(page, "Add look").click()
    page.get_by_role("radio", name="White").check()
    page.get_by_label("Colour temperature").fill("6500")
    apply(page, Name="cleaning")
    button(page, "Add look").click()
    page.get_by_role("radio", name="Effect").check()
    page.get_by_role("radio", name="Wave").check()
    apply(page, Name="sea", **{"Colour 1": "#0000ff", "Colour 2": "#000000"})


def add_schedule(page):
    button(page, "Set the site").click()
    expect(page.get_by_label("Time zone")).to_have_value("Europe/Berlin")
    apply(page, Latitude="52,52", Longitude="13.405")
    expect(page.get_by_role("region", name="Site")).to_contain_text("Sunset")
    button(page, "Add a window").click()
    choose(page, "Show", "amber")
    choose(page, "From", "Sunset")
    apply(page, **{"Until, time": "01:00"})
    expect(page.get_by_role("region", name="Windows")).to_contain_text("Sunset until 01:00")


def let_staff_in(page):
    button(page, "Let staff in").click()
    for role, password in (("admin", "behind the bar"), ("staff", "last orders")):
        button(page, f"Set the {role} password").click()
        page.get_by_label("New password").fill(password)
        page.get_by_label("Once more").fill(password)
        button(page.get_by_role("dialog"), "Set").click()
        expect(page.get_by_role("dialog")).to_have_count(0)
    button(page, "Open").click()


def test_the_bar_is_set_up_from_an_empty_folder(hosts, cleanup, launch, open_page):
    computer, phone = hosts
    server = cleanup.enter_context(Server([PROGRAM, "run"], computer)).wait_until_ready()
    page = open_page(server, timezone_id="Europe/Berlin")
    for step in (add_rig, add_looks, add_schedule, let_staff_in):
        step(page)
    outside = SimpleNamespace(address=f"{computer.address}:9816")
    expect(page.get_by_alt_text(f"QR code of http://{outside.address}/staff")).to_be_visible()
    expect(page.get_by_role("region", name="Set up this venue")).to_be_hidden()

    text = (server.folder / "venue.toml").read_text()
    assert text.startswith("# A pixelgate venue.")
    assert tomllib.loads(text)["schedule"] == [
        {"show": "amber", "from": "sunset", "until": "01:00"}
    ]
    # Berlin's sun sets at 21:33 at midsummer.
    (span,) = json.loads(server.get("/api/v1/schedule?from=2027-06-21&days=1"))["spans"]
    assert (span["start"][:16], span["end"][:16]) == ("2027-06-21T21:33", "2027-06-22T01:00")

    # The manager that moved the page is replaced, and the next must come back to the same place.
    page.close()
    (manager,) = psutil.Process(server.pid).children()
    manager.kill()
    server.wait_for_log("the page is back")

    staff = open_page(outside, path="/staff", browser=cleanup.enter_context(launch(phone)))
    staff.get_by_label("Password").fill("last orders")
    button(staff, "Open").click()
    for look, colour in (("Cleaning", [255, 255, 255]), ("Amber", [255, 128, 32])):
        button(staff, look).click()
        server.wait_for_wires({"shelf": wire(colour, PIXELS)})
    button(staff, "Sea").click()
    seen = set()

    def rolls_in_blue_alone():
        leds = [server.wire("shelf")[at : at + 6] for at in range(0, 6 * PIXELS, 6)]
        if not any(any(led[:4]) for led in leds):
            seen.update(leds)
        return len(seen) > 2 * PIXELS

    wait_until(rolls_in_blue_alone, "a blue wave")


def test_a_file_that_is_named_but_missing_is_not_made(tmp_path, hosts):
    command = hosts[0].command(PROGRAM, "run", "venue.toml")
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert (done.returncode, "there is no such file" in done.stderr) == (1, True)
    assert list(tmp_path.iterdir()) == []
