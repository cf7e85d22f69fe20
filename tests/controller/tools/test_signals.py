import colorsys

import pytest

from controller.tools.signals import Signal


@pytest.mark.parametrize(
    ("text", "depth", "rgbw", "level", "pixel", "count"),
    [
        ("Red", 8, False, 1, "ff0000", 170),
        ("#FF8020", 16, False, 1, "ffff80802020", 85),
        ("12340001fffe", 16, False, 1, "12340001fffe", 85),
        ("white", 8, True, 0.2, "33333333", 128),
        ("blue", 16, True, 1, "00000000ffff0000", 64),
    ],
)
def test_a_colour_fills_each_universe_with_whole_pixels(text, depth, rgbw, level, pixel, count):
    assert Signal(text, 2, depth, rgbw, level).slots(0) == [bytes.fromhex(pixel) * count] * 2


def test_cycle_shows_each_colour_alone_for_a_second():
    look = Signal("cycle", 1, 8, True, 1)
    shown = [look.slots(second)[0][:4].hex() for second in range(5)]
    assert shown == ["ff000000", "00ff0000", "0000ff00", "000000ff", "ff000000"]


def test_chase_runs_on_from_one_universe_into_the_next():
    reds = b"".join(Signal("chase", 2, 8, False, 1).slots(0.25))[::3]
    assert [pixel for pixel, red in enumerate(reds) if red] == list(range(1, 340, 8))


def test_fade_uses_all_sixteen_bits():
    look = Signal("fade", 1, 16, False, 1)
    shown = [look.slots(time)[0][:2].hex() for time in (0, 2 / 65535, 2, 4)]
    assert shown == ["0000", "0001", "ffff", "0000"]


def test_rainbow_goes_once_round_the_hues():
    wheel = [255 * part for pixel in range(170) for part in colorsys.hsv_to_rgb(pixel / 170, 1, 1)]
    assert list(Signal("rainbow", 1, 8, False, 1).slots(0)[0]) == pytest.approx(wheel, abs=0.51)
