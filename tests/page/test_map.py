"""The Live view draws the venue as it hangs."""

from playwright.sync_api import expect

from tests.page.rig import BLUE, GREEN, RED, button, go_to, row, scrolls_sideways
from tests.support.venues import chain, loopback_venue
from tests.support.waiting import wait_for_value, wait_until

# A cross, which is as wide as it is high.
ACROSS = chain("across", "wall", 1, 3, 1, place={"line": [[0, 5], [10, 5]]}, reverse=True)
DOWN = chain("down", "wall", 2, 2, 2, place={"line": [[5, 0], [5, 10]]})
SPOTS = {"left": (0, 0.5), "middle": (0.5, 0.5), "right": (1, 0.5), "top": (0.5, 0)}
MARGIN = 14

_READ_SPOT = "(c, { x, y }) => [...c.getContext('2d').getImageData(x, y, 1, 1).data]"


def the_map(page):
    return page.get_by_role("img", name="Map of the venue")


def spot(page, name):
    box = the_map(page).bounding_box()
    side = min(box["width"], box["height"]) - 2 * MARGIN
    x, y = SPOTS[name]
    return {"x": box["width"] / 2 + (x - 0.5) * side, "y": box["height"] / 2 + (y - 0.5) * side}


def rgba(page, name):
    return the_map(page).evaluate(_READ_SPOT, spot(page, name))


def test_leds_light_where_they_hang_and_a_tap_tests_one(run_pixelgate, open_page, make_console):
    pixelgate = run_pixelgate(loopback_venue([ACROSS, DOWN]))
    levels = {1: bytes(RED + GREEN + BLUE), 2: bytes(BLUE + RED)}
    console = make_console("artnet", levels, pixelgate.listening("artnet"))
    page = open_page(pixelgate)
    expect(the_map(page)).to_be_visible()

    console.send_until(lambda: [rgba(page, name)[:3] for name in SPOTS], [RED, GREEN, BLUE, BLUE])
    assert not scrolls_sideways(page)
    the_map(page).click(position=spot(page, "top"))
    expect(page).to_have_url(f"http://{pixelgate.address}/#test/down")


def test_a_search_fades_the_other_chains(run_pixelgate, open_page):
    place = {"points": [[1, 9]], "step": [0.1, 0]}
    dots = chain("dot", "spare-1", 1, 1, 10, count=12, place=place)
    boards = [{"name": "wall"}, {"name": "spare", "count": 2}]
    boards = [board | {"driver": "virtual"} for board in boards]
    page = open_page(run_pixelgate(loopback_venue([ACROSS, DOWN, dots], board=boards)))
    expect(the_map(page)).to_be_visible()
    wait_for_value(lambda: rgba(page, "left")[3], 255)

    page.get_by_role("searchbox", name="Find a chain").fill("universe 2 down")
    wait_until(lambda: rgba(page, "left")[3] < 128, "the other chain to fade")
    assert rgba(page, "top")[3] == 255


def test_a_chain_is_given_its_place_in_the_form(run_pixelgate, open_page):
    pixelgate = run_pixelgate(loopback_venue([ACROSS, chain("down", "wall", 2, 2, 2)]))
    page = open_page(pixelgate)
    expect(page.get_by_text("At the bottom: 1 chain with no place.")).to_be_visible()

    go_to(page, "Setup")
    row(page, "Chains", "down").get_by_role("button").click()
    page.get_by_text("More settings").click()
    page.get_by_label("Place").fill("{ line = [[5, 0], [5, 10]] }")
    button(page, "Apply").click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert "place = { line = [[5, 0], [5, 10]] }" in pixelgate.venue_path.read_text("utf-8")
    row(page, "Chains", "across").get_by_role("button").click()
    expect(page.get_by_label("Place")).to_have_value("{ line = [[0, 5], [10, 5]] }")
    button(page, "Cancel").click()

    go_to(page, "Live")
    expect(page.get_by_text("Tap a chain to test it.")).to_be_visible()
