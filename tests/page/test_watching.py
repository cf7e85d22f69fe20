"""The page shows what arrives, what is lit and why something is dark."""

from playwright.sync_api import expect

from tests.page.rig import (
    BLUE,
    CHAINS,
    GREEN,
    RED,
    VENUE,
    button,
    drawn,
    go_to,
    pattern_button,
    row,
    scrolls_sideways,
)
from tests.support.mosquitto import reserved_port
from tests.support.network import THIS_HOST
from tests.support.packets import artdmx, e131
from tests.support.venues import FREE_PORT, chain, loopback_venue
from tests.support.waiting import wait_for_value, wait_until

AMBER = [255, 128, 0]
PATIENT_SACN = {"listen": FREE_PORT, "multicast": False, "timeout_s": 600}


def test_the_picture_and_the_slots_show_what_the_console_sends(pixelgate, open_page, make_console):
    colours = [RED, GREEN, BLUE, AMBER]
    slots = bytes(level for colour in colours for level in colour)
    console = make_console("artnet", {1: slots, 3: slots}, pixelgate.listening("artnet"))
    page = open_page(pixelgate)

    console.send_until(lambda: [drawn(page, "left"), drawn(page, "panel")], [colours, colours])
    expect(row(page, "LEDs", "left")).to_contain_text("Live")
    expect(row(page, "LEDs", "right")).to_contain_text("No signal")
    expect(row(page, "Boards", "wall")).to_contain_text("up since")
    expect(row(page, "Supplies", "rack")).to_contain_text("of 5 A")

    go_to(page, "Slots")
    cells = page.get_by_role("list", name="Channel and level").get_by_role("listitem")
    expect(cells).to_have_count(512)
    console.send_until(lambda: cells.nth(10).text_content(), "11 128")
    button(page, "Next universe").click()
    expect(page.get_by_text("Universe 2 is patched and silent.")).to_be_visible()
    expect(cells.nth(10)).to_have_text("11 0")


def test_a_hostile_source_name_stays_text_and_the_winner_is_named(
    run_pixelgate, open_page, cleanup
):
    hostile = "<img src=x onerror=alert(1)>" + "W" * 35
    pixelgate = run_pixelgate(loopback_venue(CHAINS, sacn=PATIENT_SACN))
    udp, to = cleanup.enter_context(THIS_HOST.udp_socket()), pixelgate.listening("sacn")
    udp.sendto(e131(1, RED, priority=150, name=hostile), to)
    udp.sendto(e131(1, BLUE, name="House desk", cid=bytes(16 * [7])), to)
    page = open_page(pixelgate)

    expect(row(page, "Sources", hostile)).to_contain_text("priority 150")
    expect(row(page, "Sources", hostile)).to_contain_text("In control")
    expect(row(page, "Sources", "House desk")).to_contain_text("Overruled")
    assert not scrolls_sideways(page)
    go_to(page, "Slots")
    expect(row(page, "Universe", hostile)).to_contain_text("In control")
    page.get_by_label("Levels of").select_option(label="House desk")
    expect(page.locator(".slots li").nth(2)).to_have_text("3 255")
    assert not scrolls_sideways(page)
    expect(page.locator("main img")).to_have_count(0)


def test_a_console_that_counts_from_one_is_diagnosed_first(run_pixelgate, open_page, cleanup):
    pixelgate = run_pixelgate(loopback_venue(CHAINS[:1]))
    udp, to = cleanup.enter_context(THIS_HOST.udp_socket()), pixelgate.listening("artnet")
    page = open_page(pixelgate)
    remedy = page.get_by_role("region", name="Diagnosis").get_by_text("first_address = 1")

    def send_and_look():
        udp.sendto(artdmx(1, RED * 4), to)
        return remedy.is_visible()

    wait_until(send_and_look, "the remedy")
    expect(remedy).to_be_in_viewport()


def test_the_page_says_when_the_controller_is_gone_and_finds_it_again(
    pixelgate, run_pixelgate, open_page
):
    page = open_page(pixelgate, expected=["WebSocket", "ERR_CONNECTION"])
    expect(row(page, "LEDs", "right")).to_be_visible()

    pixelgate.stop()
    expect(page.get_by_role("alert")).to_contain_text("The controller cannot be reached")
    run_pixelgate(VENUE.replace(FREE_PORT, pixelgate.address, 1).replace('"right"', '"renamed"'))

    expect(row(page, "LEDs", "renamed")).to_be_visible()
    expect(page.get_by_role("alert")).to_have_count(0)


def test_one_of_512_chains_is_found_and_tested(run_pixelgate, open_page):
    chains = [chain(f"tube-{n}", f"truss-{n // 8}", n % 8 + 1, 10, n + 1) for n in range(512)]
    page = open_page(run_pixelgate(loopback_venue(chains)))

    expect(row(page, "LEDs", "tube")).to_have_count(24)
    page.get_by_role("searchbox", name="Find a chain").fill("tube-511")
    page.get_by_role("link", name="tube-511").click()
    pattern_button(page, "Green").click()

    expect(page.get_by_role("alert")).to_have_text("Test pattern: Green on tube-511")
    wait_for_value(lambda: drawn(page, "tube-511"), [GREEN] * 10)


def test_osc_and_a_missing_broker_are_on_the_live_view(browser, run_pixelgate, open_page, cleanup):
    port = cleanup.enter_context(reserved_port()).getsockname()[1]
    tables = {"osc": {"listen": FREE_PORT}, "mqtt": {"broker": f"127.0.0.1:{port}"}}
    page = open_page(run_pixelgate(loopback_venue(CHAINS, **tables)))
    expect(row(page, "Remote control", "OSC")).to_contain_text("Listening")
    expect(row(page, "Remote control", "MQTT")).to_contain_text("cannot be reached")
