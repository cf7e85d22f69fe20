import struct

import pytest

from controller.patch.render import read_picture
from tests.controller.rehearsal import Rehearsal

WIDE = bytes.fromhex("1234 0001 ffff")
GDS_HEADER = "ffffff 000000 7f7f7f"


@pytest.mark.parametrize(
    ("keys", "slots", "wire"),
    [
        ("depth = 16", WIDE, "0001 1234 ffff"),
        ("depth = 16; fine_first = true", WIDE, "0100 3412 ffff"),
        ('depth = 16; order = "BRG"', WIDE, "ffff 1234 0001"),
        ("", [1, 0x80, 0xFF], "8080 0101 ffff"),
        ('chip = "ws2812"', [1, 2, 3], "02 01 03"),
        ('chip = "ws2812"; depth = 16', bytes.fromhex("0080 0081 ff00"), "01 00 fe"),
        ('chip = "sk6812 rgbw"', [1, 2, 3, 4], "02 01 03 04"),
        ('chip = "ucs8904"', [1, 2, 3, 4], "0101 0202 0303 0404"),
        ('chip = "ws2812"; null_pixels = 2', [1, 2, 3], "000000 000000 020103"),
        ('chip = "gds5908"; current_ma = [25, 25, 25]', [255, 0, 0], GDS_HEADER + "ff0000"),
        ("brightness = 0.5", [255, 0, 2], "0000 8000 0101"),
        ("white_balance = [1, 0.2, 0]", [255, 255, 255], "3333 ffff 0000"),
    ],
)
def test_slots_reach_the_line(keys, slots, wire):
    assert Rehearsal(keys).send(slots).wire() == bytes.fromhex(wire)


@pytest.mark.parametrize("gamma", [1.0, 2.2])
@pytest.mark.parametrize(("chip", "code", "full"), [("ws2811", "B", 255), ("ucs8903", "H", 65535)])
@pytest.mark.parametrize(("depth", "step"), [(8, 1), (16, 259)])
def test_gamma_follows_its_formula_at_every_mix_of_depths(gamma, chip, code, full, depth, step):
    values = [n * step for n in range(252)]
    slots = b"".join(value.to_bytes(depth // 8) for value in values)
    keys = f'chip = "{chip}"; pixels = 84; depth = {depth}; gamma = {gamma}'
    wire = Rehearsal(keys).send(slots).wire()
    expected = [round(full * (value / (2**depth - 1)) ** gamma) for value in values]
    assert list(struct.unpack(f">252{code}", wire)) == expected


def test_mixed_chips_on_one_board_keep_their_own_bytes_and_colour():
    show = Rehearsal(
        'chip = "ws2812"',
        "white_balance = [1, 0, 1]",
        'white_balance = [1, 0, 1]; order = "RGB"; null_pixels = 1',
        'chip = "gds5908"; current_ma = [25, 25, 25]; backup_port = 8',
        'chip = "ws2812"; channel = 2',
    ).send([1, 2, 3, 4])
    assert [show.wire(port) for port in (1, 2, 3, 4, 5, 8)] == [
        bytes.fromhex(wire)
        for wire in (
            "020103",
            "0000 0101 0303",
            "000000000000 0101 0000 0303",
            GDS_HEADER + "010203",
            "030204",
            GDS_HEADER + "000000 010203",
        )
    ]


def test_a_value_may_straddle_universes_that_are_not_neighbours_in_memory():
    show = Rehearsal("universe = 9; channel = 512; universe_size = 512; depth = 16", "")
    show.send(bytes(511) + WIDE[:1], WIDE[1:], first=9)
    assert show.wire() == bytes.fromhex("0001 1234 ffff")


def test_a_picture_is_read_back_in_rgb_without_the_dark_pixels():
    show = Rehearsal('chip = "ws2812"; order = "BRG"; null_pixels = 1').send([1, 2, 3])
    assert read_picture(show.pipeline.venue.chains[0], show.wire()).tolist() == [[257, 514, 771]]


@pytest.mark.parametrize(("pixels", "size"), [(300, 510), (300, 512), (20, 30)])
def test_a_red_chain_is_red_however_the_console_packs_it(pixels, size):
    slots = bytes([255, 0, 0] * pixels)
    show = Rehearsal(f'chip = "ws2812"; pixels = {pixels}; universe_size = {size}')
    assert show.send(slots[:size], slots[size:]).wire() == bytes([0, 255, 0] * pixels)
