"""The staff page, on a phone."""

import signal
import subprocess
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.page.rig import BLACK, BLUE, RED, button, scrolls_sideways, wire
from tests.support.pixelgate import PROGRAM, Server
from tests.support.venues import chain, loopback_venue

PASSWORD = "last orders"


def bar(**more):
    return loopback_venue(
        [chain("shelf", "wall", 1, 4, universe=1), chain("door", "wall", 2, 4, universe=2)],
        zone=[
            {"name": "bar", "chains": ["shelf"], "fade_s": 0},
            {"name": "<i>door", "chains": ["door"], "shows": ["BLUE"]},
        ],
        look=[{"name": "red", "colour": RED}, {"name": "blue", "colour": BLUE}],
        **more,
    )


@pytest.fixture
def open_staff(open_page):
    return lambda server, **options: open_page(server, path="/staff", **options)


def test_staff_choose_a_look_a_colour_and_a_level_and_switch_off(run_pixelgate, open_staff):
    pixelgate = run_pixelgate(bar())
    page = open_staff(pixelgate)
    zone = page.get_by_role("region", name="Bar")
    expect(page.get_by_role("region", name="<i>door").get_by_role("button")).to_have_text(["Blue"])
    button(zone, "Red").click()
    pixelgate.wait_for_wires({"shelf": wire(RED), "door": wire(BLACK)})
    expect(button(zone, "Red")).to_have_attribute("aria-pressed", "true")
    tile = button(zone, "Red").locator("img")
    expect(tile).to_have_js_property("complete", True)
    assert tile.evaluate("""image => {
        const pen = new OffscreenCanvas(1, 1).getContext("2d");
        pen.drawImage(image, 0, 0);
        return [...pen.getImageData(0, 0, 1, 1).data];
    }""") == [*RED, 255]
    zone.get_by_role("slider", name="Colour").fill("120")
    zone.get_by_role("slider", name="Brightness").fill("20")
    pixelgate.wait_for_wires({"shelf": wire([0, 51, 0])})
    for colour in (BLACK, [0, 51, 0]):
        expect(zone.get_by_role("switch")).to_be_checked(checked=colour == BLACK)
        zone.get_by_role("switch").click()
        pixelgate.wait_for_wires({"shelf": wire(colour)})
    assert not scrolls_sideways(page)


def test_staff_see_what_comes_next_and_can_go_back_to_it(run_pixelgate, open_staff):
    start, end = (f"{datetime.now(UTC) + timedelta(hours=n):%H:%M}" for n in (-1, 2))
    window = {"zones": ["bar"], "show": "red", "from": start, "until": end}
    pixelgate = run_pixelgate(bar(site={"time_zone": "UTC"}, schedule=[window]))
    zone = open_staff(pixelgate, timezone_id="Asia/Tokyo").get_by_role("region", name="Bar")
    expect(zone).to_contain_text(f"Next: off at {end}")
    button(zone, "Blue").click()
    pixelgate.wait_for_wires({"shelf": wire(BLUE)})
    button(zone, "Back to the usual").click()
    pixelgate.wait_for_wires({"shelf": wire(RED)})


def test_an_operator_stays_logged_in_through_a_restart_until_the_password_changes(
    cleanup, open_staff, tmp_path
):
    def set_password():
        command = [PROGRAM, "password", file, "--operator"]
        subprocess.run(command, input=PASSWORD, text=True, check=True, capture_output=True)

    file = tmp_path / "venue.toml"
    file.write_text(bar(), encoding="utf-8")
    set_password()
    first = cleanup.enter_context(Server([PROGRAM, "run", file])).wait_until_ready()
    page = open_staff(first, expected=["401", "ERR_"])
    page.get_by_label("Password").fill(PASSWORD)
    button(page, "Open").click()
    expect(button(page, "Red")).to_be_visible()
    first.stop(signal.SIGKILL)
    expect(page.get_by_role("status")).to_contain_text("Looking for the lights")
    file.write_text(bar(http={"listen": first.address}), encoding="utf-8")
    second = cleanup.enter_context(Server([PROGRAM, "run", file])).wait_until_ready()
    button(page, "Red").click()
    second.wait_for_wires({"shelf": wire(RED)})
    set_password()
    page.reload()
    expect(page.get_by_label("Password")).to_be_visible()
