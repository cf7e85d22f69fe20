"""A zone as a fixture. The channel numbers and ranges are written out, as consoles store them."""

import pytest

from controller.venue.control import CONTENTS
from controller.venue.faults import VenueError
from protocols.wire.packets import Protocol
from tests.controller.rehearsal import venue
from tests.controller.shows.files import scene
from tests.controller.shows.test_zones import (
    BLUE,
    DARK,
    FULL,
    LOOKS,
    RED,
    SITE,
    WIDE,
    act,
    largest_step,
    led,
    leds,
    state,
    window,
)
from tests.support.packets import artdmx, artsync

ZONE = '[[zone]]\nname = "all"\nchains = ["a"]\ncontrol = { universe = 100, channel = 3 }\n'
COLOUR, RAINBOW, NUMBERED = 10, 30, 240


def desk(show, seconds=0.4, pixels=None, dimmer=FULL, content=0, colour=DARK, **others):
    slots = b"\xff\xff" + dimmer.to_bytes(2) + bytes([content])
    slots += b"".join(level.to_bytes(2) for level in colour) + bytes(others.get("second", DARK))
    slots += bytes(others.get(key, 0) for key in ("speed", "size", "number", "fade"))
    for _ in range(round(seconds * 40)):
        show.receive(
            Protocol.ARTNET,
            [*([artdmx(0, pixels)] if pixels else []), artdmx(99, slots), artsync()],
        )
        show.play(1 / 40)
    return show


def test_the_ranges_are_fixed_for_good():
    assert [f"{first}-{last} {name}" for first, last, name in CONTENTS] == [
        "0-9 Own show",
        "10-19 Colour",
        "20-29 gradient",
        "30-39 rainbow",
        "40-49 cycle",
        "50-59 breathe",
        "60-69 wipe",
        "70-79 wave",
        "80-89 ripple",
        "90-99 spin",
        "100-109 chase",
        "110-119 comet",
        "120-129 twinkle",
        "130-139 candle",
        "140-149 noise",
        "150-159 water",
        "240-255 Show by number",
    ]


def test_a_desk_takes_the_zone_with_its_first_frame_at_16_bits(theatre):
    show = act(theatre(WIDE, WIDE, extra=ZONE + LOOKS), content="red").play(2)
    came = show.now
    desk(show, content=COLOUR, colour=(0x1234, 1, 0xFFFE))
    assert set(leds(show, came)) == {(0x1234, 1, 0xFFFE)}
    assert led(desk(show, 0.025, dimmer=0x8000, content=19, colour=(FULL, 1000, 0))) == (
        0x8000,
        500,
        0,
    )
    assert (state(show).console, led(show, 2)) == (True, DARK)


def test_the_dimmer_works_over_the_schedule_and_over_pixel_data_and_all_zeros_are_dark(theatre):
    show = theatre(WIDE, extra=ZONE + LOOKS + SITE + window("red", "09:00", "18:00"))
    assert led(desk(show, dimmer=0x4000)) == (0x4000, 0, 0)
    assert led(desk(show, dimmer=0x4000, pixels=[0, 0, 255])) == (0, 0, 0x4000)
    assert led(desk(show, pixels=[0, 0, 255], content=COLOUR, colour=(1, 2, 3))) == (1, 2, 3)
    assert led(desk(show, dimmer=0)) == DARK
    show.pipeline.set_pattern(["a"], "blue")
    assert led(show) == BLUE


@pytest.mark.parametrize("seconds", [1, 20])
def test_a_fader_on_its_way_to_a_range_triggers_none_of_those_between(theatre, seconds):
    show = desk(theatre(WIDE, extra=ZONE + LOOKS), content=COLOUR, colour=BLUE)
    for step in range(seconds * 40):
        desk(show, 0.025, content=COLOUR + step * 240 // (seconds * 40), colour=BLUE, number=1)
    desk(show, content=250, colour=BLUE, number=1)
    assert set(leds(show)) == {BLUE, RED}


def test_a_fader_that_wobbles_still_selects(theatre):
    show = desk(theatre(WIDE, extra=ZONE))
    for step in range(20):
        desk(show, 0.025, content=14 + step % 2, colour=BLUE)
    assert led(show) == BLUE


def test_shows_are_numbered_as_the_zone_lists_them_and_fade_as_the_desk_says(theatre, shows):
    (shows / "green.scene").write_bytes(scene({1: [0, 255, 0]}))
    show = theatre(WIDE, extra=ZONE + 'shows = ["blue", "green"]\n' + LOOKS)
    assert led(desk(show, content=NUMBERED, number=1)) == BLUE
    desk(show, 1.25, content=NUMBERED, number=2, fade=20)
    assert led(show) == pytest.approx((0, FULL / 2, FULL / 2), abs=FULL / 30)
    assert led(desk(show, content=NUMBERED, number=3)) == DARK


def test_an_effect_does_not_jump_when_its_speed_changes_and_can_stand_still(theatre):
    show = desk(theatre(WIDE, extra=ZONE), content=RAINBOW)
    for speed in (90, 150, 2, 131, 1):
        desk(show, content=RAINBOW, speed=speed)
    assert 0 < largest_step(show) < FULL / 40
    stopped = led(show)
    assert led(desk(show, 2, content=RAINBOW, speed=1)) == stopped


def test_an_effect_takes_the_desks_two_colours(theatre):
    show = desk(theatre(WIDE, extra=ZONE), 12, content=50, colour=RED, second=(0, 0, 255))
    reds, greens, blues = zip(*leds(show), strict=True)
    assert (max(reds) > 60_000, max(greens), max(blues) > 60_000) == (True, 0, True)


def test_when_a_dimmed_desk_goes_the_zone_fades_back_without_showing_its_colour(theatre):
    show = act(theatre(WIDE, extra=ZONE + LOOKS), content="red").play(2)
    went = desk(show, dimmer=0, content=COLOUR, colour=BLUE).now
    show.lose_console().play(2)
    assert (led(show), {blue for _, _, blue in leds(show, went)}) == (RED, {0})
    assert largest_step(show, went) < FULL / 40
    assert show.resting


def test_a_restart_under_a_desk_never_flashes_the_schedule(theatre):
    extra = ZONE + LOOKS + SITE + window("red", "09:00", "18:00")
    choices = desk(theatre(WIDE, extra=extra), content=COLOUR, colour=BLUE).engine.choices()
    show = theatre(WIDE, extra=extra, choices=choices).play(3)
    assert set(leds(desk(show, content=COLOUR, colour=BLUE))) == {BLUE}


@pytest.mark.parametrize(
    ("control", "why"),
    [
        ("{ channel = 1 }", "universe is missing"),
        ("{ universe = 2, channel = 498 }", "channel cannot be 498"),
        ("{ universe = 1, channel = 3 }", 'chain "a" reads'),
        ("100", "control cannot be"),
    ],
)
def test_control_channels_that_cannot_work_are_faults(control, why):
    with pytest.raises(VenueError, match=why):
        venue("", extra=ZONE.partition("control")[0] + f"control = {control}")
