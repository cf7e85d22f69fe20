"""The admin's Zones view."""

import tomllib
from itertools import pairwise

import pytest
from playwright.sync_api import expect

from tests.page.rig import CHAINS, RED, button, go_to, scrolls_sideways, wire
from tests.support.venues import loopback_venue
from tests.support.waiting import wait_until

WINDOWS = [
    {"show": "red", "from": "9pm", "until": "Midnight", "days": "Fri-Sat"},
    {"show": "sea", "from": "10:00", "until": "23:00"},
]
VENUE = loopback_venue(
    CHAINS,
    look=[{"name": "red", "colour": "#ff0000"}, {"name": "sea", "effect": "wave"}],
    site={"time_zone": "Europe/Berlin", "latitude": 52.52, "longitude": 13.405},
    schedule=WINDOWS,
)


@pytest.fixture
def pixelgate(browser, run_pixelgate):
    return run_pixelgate(VENUE)


def saved(pixelgate, page, kind):
    button(page.get_by_role("dialog"), "Apply").click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    return tomllib.loads(pixelgate.venue_path.read_text())[kind]


def test_a_zone_is_made_by_ticking_and_then_played(pixelgate, open_page):
    page = open_page(pixelgate, "zones", expected=["422"])
    dialog = page.get_by_role("dialog")
    button(page, "Add zone").click()
    page.get_by_label("Name", exact=True).fill("bar")
    dialog.get_by_role("checkbox", name="right").check()
    dialog.get_by_role("radio", name="Only some").check()
    dialog.get_by_role("checkbox", name="red").check()
    page.get_by_label("Fade (seconds)").fill("slow")
    button(dialog, "Apply").click()
    expect(dialog.get_by_role("listitem")).to_contain_text('Fade (seconds): it cannot be "slow".')
    page.get_by_label("Fade (seconds)").fill("0")
    zone = {"name": "bar", "chains": ["right"], "fade_s": 0, "shows": ["red"]}
    dialog.get_by_label("Universe").fill("100")
    zone["control"] = {"universe": 100, "channel": 1}
    assert saved(pixelgate, page, "zone") == [zone]

    card = page.get_by_role("region", name="Bar")
    button(card, "Red").click()
    expect(card).to_contain_text("Playing red, chosen by hand")
    pixelgate.wait_for_wires({"right": wire(RED)})
    assert not scrolls_sideways(page)


def test_an_effect_has_only_its_own_settings_and_speeds_up_without_a_jump(pixelgate, open_page):
    page, asked = open_page(pixelgate, "zones/looks"), []
    page.on("request", lambda r: r.url.endswith("venue/preview") and asked.append(r.post_data_json))
    button(page, "Edit look sea").click()
    page.get_by_label("Direction").fill("90")
    wait_until(lambda: page.title() and asked and asked[-1]["seconds"] > 2, "two seconds of it")
    page.get_by_label("Speed").fill("2")  # doubled twice
    before = len(asked)
    wait_until(lambda: page.title() and len(asked) > before + 3, "more frames")
    # A frame is at most a quarter of a second on. Speed times time would leap by six.
    assert all(0 <= b["seconds"] - a["seconds"] <= 1.001 for a, b in pairwise(asked))
    assert not any("speed" in each["values"] for each in asked)
    brightest = "c => Math.max(...new Set(c.getContext('2d').getImageData(0, 0, c.width, c.height)"
    brightest += ".data.filter((v, at, all) => at % 4 == 2 && all[at + 1] == 255)))"
    assert page.get_by_role("img", name="Preview").evaluate(brightest) >= 80

    page.get_by_role("radio", name="Breathe").check()
    expect(page.get_by_label("Direction")).to_be_hidden()
    assert saved(pixelgate, page, "look")[1] == {"name": "sea", "effect": "breathe", "speed": 4}


def test_a_playlist_is_put_in_order_and_keeps_its_looks_from_removal(pixelgate, open_page):
    page = open_page(pixelgate, "zones/looks", expected=["422"])
    button(page, "Add playlist").click()
    page.get_by_label("Name", exact=True).fill("evening")
    page.get_by_label("Seconds").last.fill("20")
    button(page, "Move entry 2 up").click()
    expect(page.get_by_role("dialog")).to_contain_text("Preview: sea")
    page.get_by_label("Shuffle").check()
    entries = [{"show": "sea", "seconds": 20}, "red"]
    playlist = {"name": "evening", "entries": entries, "shuffle": True}
    assert saved(pixelgate, page, "playlist") == [playlist]

    go_to(page, "Shows")
    expect(button(page, "Play evening")).to_be_visible()
    expect(page.get_by_role("button", name="Delete")).to_have_count(0)
    button(page, "Edit red").click()
    button(page, "Remove").click()
    button(page.get_by_role("dialog", name="Remove look"), "Remove").click()
    expect(page.get_by_role("dialog")).to_contain_text('still needed by playlist "evening"')


def test_a_window_is_edited_from_the_week_and_moved_down(pixelgate, open_page):
    page = open_page(pixelgate, "zones/schedule")
    button(page, "The week after").click()
    expect(button(page, "sea, 10:00–21:00")).to_have_count(2)  # noqa: RUF001
    assert not scrolls_sideways(page)
    button(page, "red, 21:00–00:00").first.click()  # noqa: RUF001
    page.get_by_label("From", exact=True).select_option("Dusk")
    page.get_by_label("From, minutes").fill("75")
    page.get_by_role("radio", name="A season").check()
    page.get_by_label("Last day, month").select_option("December")
    page.get_by_label("Last day, day").select_option("31")
    page.get_by_role("slider", name="Level").fill("0.4")
    changes = {"from": "dusk-01:15", "first_date": "01-01", "last_date": "12-31", "level": 0.4}
    assert saved(pixelgate, page, "schedule") == [WINDOWS[0] | changes, WINDOWS[1]]

    windows = page.get_by_role("region", name="Windows")
    expect(windows).to_contain_text("75 min before dusk until 00:00")
    button(page, "Move window 1 down").click()
    expect(windows).to_contain_text("1. sea")
    assert tomllib.loads(pixelgate.venue_path.read_text())["schedule"][0] == WINDOWS[1]
