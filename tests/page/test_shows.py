"""Scenes, recordings and sequences."""

from playwright.sync_api import expect

from tests.controller.shows.files import fseq
from tests.page.rig import BLUE, RED, button, go_to, row, scrolls_sideways, wire
from tests.support.venues import FREE_PORT, chain, loopback_venue

FALLING_BACK = chain("left", "wall", 1, 4, universe=1, on_loss="show", loss_show="house")


def test_shows_are_made_played_and_stand_in(browser, run_pixelgate, make_console, open_page):
    artnet = {"listen": FREE_PORT, "timeout_s": 2}
    pixelgate = run_pixelgate(loopback_venue([FALLING_BACK], artnet=artnet))
    console = make_console("artnet", {1: bytes(RED * 4)}, pixelgate.listening("artnet"))
    page = open_page(pixelgate, "shows", expected=["400", "409"])
    banners = page.get_by_role("alert")

    def make(name, how):
        page.get_by_label("Show name").fill(name)
        console.light(pixelgate, {"left": wire(RED)})
        button(page, how).click()
        console.send_until(page.get_by_role("heading", name=name, exact=True).is_visible, True)

    def upload(name, data):
        with page.expect_file_chooser() as chooser:
            button(page, "Upload a file").click()
        chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": data})

    make("house", "Capture scene")
    make("act 1", "Record")
    expect(banners).to_have_text("Recording act 1")
    button(page, "Finish").click()
    expect(banners).to_have_count(0)

    upload("song.mp3", b"ID3 and some music")
    expect(page.get_by_role("region", name="From a file").locator(".problem")).not_to_be_empty()
    upload("Finale #2.fseq", sequence := fseq([bytes(BLUE * 4)] * 20))
    button(page, "Play Finale #2").click()
    console.send_until(banners.all_text_contents, ["Playing Finale #2, hidden by the console"])
    page.get_by_label("Over the console").check()
    button(page, "Play Finale #2").click()
    console.light(pixelgate, {"left": wire(BLUE)})
    expect(banners).to_have_text("Playing Finale #2 over the console")
    assert not scrolls_sideways(page)
    with page.expect_download() as download:
        button(page, "Download Finale #2").click()
    assert download.value.path().read_bytes() == sequence

    upload("Who? 誰 \u2013 <b>.fseq", sequence)
    expect(button(page, "Play Who_ 誰 \u2013 _b_")).to_be_visible()
    upload("Who? 誰 \u2013 <b>.fseq", sequence + bytes(2000))
    button(page.get_by_role("dialog"), "Replace").click()
    expect(row(page, "Shows", "Who_")).to_contain_text("3 kB")

    button(page, "Delete act 1").click()
    button(page.get_by_role("dialog"), "Delete").click()
    expect(row(page, "Shows", "act 1")).to_have_count(0)

    go_to(page, "Live")
    button(page, "Stop show").click()
    expect(row(page, "LEDs", "left")).to_contain_text("Stand-in: house")
    pixelgate.wait_for_wires({"left": wire(RED)})
    diagnosis = page.get_by_role("region", name="Diagnosis")
    expect(diagnosis.locator("code").filter(has_text="on_loss")).to_be_visible()
    expect(diagnosis).not_to_contain_text("`")
