import random

import pytest

from tests.controller.manager.diagnosis.bench import Bench, strip
from tests.support.pcap import ramp

RED, BLUE, AMBER = bytes([255, 0, 0]), bytes([0, 0, 255]), bytes([255, 128, 32])


def packed(picture, size, padded=True):
    parts = [picture[at : at + size] for at in range(0, len(picture), size)]
    return {n: part.ljust(512 * padded, b"\0") for n, part in enumerate(parts)}


def shown(picture, sent, padded=True, **keys):
    bench = Bench(strip(300, **keys))
    return bench.run(lambda: bench.artnet(packed(picture, sent, padded)))


def test_short_packets_tell_how_the_console_packs():
    finding = shown(bytes(900), 480, padded=False).only("packing_differs")
    assert "The console fills 480 channels a universe, the patch expects 510" in finding.problem
    assert "universe_size = 480" in finding.remedy


@pytest.mark.parametrize("colour", [RED, AMBER])
@pytest.mark.parametrize(("sent", "patched"), [(480, 510), (510, 512), (512, 510), (480, 512)])
def test_a_wash_tells_when_packets_are_padded(colour, sent, patched):
    finding = shown(colour * 300, sent, universe_size=patched).only("packing_differs")
    assert f"fill {sent} channels a universe, the patch expects {patched}" in finding.problem


def test_a_console_that_fills_more_than_the_patch_reads():
    finding = shown(ramp(0, 900), 510, universe_size=480).only("packing_differs")
    assert "universe_size = 510" in finding.remedy


def test_the_qlcplus_panel_breaks_its_universe_after_eight_rows():
    finding = Bench(strip(240)).replay("qlcplus-artnet-panel", times=4).only("packing_differs")
    assert "fill 480 channels a universe, the patch expects 510" in finding.problem
    assert not Bench(strip(240, universe_size=480)).replay("qlcplus-artnet-panel", times=4).ever


def test_the_finding_goes_once_the_console_is_put_right():
    bench = shown(RED * 300, 480)
    assert bench.run(lambda: bench.artnet(packed(RED * 300, 510)), seconds=1).codes == []


@pytest.mark.parametrize("padded", [True, False])
@pytest.mark.parametrize("size", [480, 510, 512])
def test_no_look_alarms_a_matching_patch(size, padded):
    dice = random.Random(size)
    washes = [[colour * 300] * 3 for colour in (BLUE, RED, AMBER)]
    wipe = [(AMBER * n).ljust(900, b"\0") for n in range(0, 301, 5)]
    sparkle = [b"".join(dice.choice([RED, bytes(3)]) for _ in range(300)) for _ in range(30)]
    for looks in (*washes, wipe, sparkle):
        bench = Bench(strip(300, universe_size=size))
        for look in looks:
            bench.artnet(packed(look, size, padded))
            bench.pass_time(1)
        assert not bench.ever


@pytest.mark.parametrize("slots", [b"\xff" * 512, RED * 170 + b"\0\x80"])
def test_all_channels_at_full_or_a_hazer_on_the_spare_ones_is_no_mismatch(slots):
    bench = Bench(strip(300))
    assert not bench.run(lambda: bench.artnet({0: slots, 1: slots})).ever


@pytest.mark.parametrize(("picture", "padded"), [(bytes(240), False), (AMBER * 80, True)])
def test_8_bit_fixtures_on_a_16_bit_chain(picture, padded):
    bench = Bench(strip(80, depth=16))
    finding = bench.run(lambda: bench.artnet(packed(picture, 510, padded))).only("depth_differs")
    assert "depth = 8" in finding.remedy


@pytest.mark.parametrize("pixel", ["ffff 8080 2020", "ffff ffff ffff", "1234 1234 1234"])
def test_a_16_bit_wash_is_not_taken_for_8(pixel):
    bench = Bench(strip(80, depth=16))
    assert not bench.run(lambda: bench.artnet({0: bytes.fromhex(pixel) * 80})).ever


def test_a_short_universe_is_only_mentioned():
    bench = Bench(strip(170))
    assert bench.run(lambda: bench.artnet({0: RED * 10})).only("short_universe").severity == "info"
