"""Zones through restarts, reloads, steps of the clock and consoles that have only a part."""

import struct
from itertools import pairwise

import pytest

from protocols.wire.packets import Protocol
from tests.controller.shows.files import scene
from tests.controller.shows.test_control import ZONE, desk
from tests.controller.shows.test_zones import (
    BLUE,
    DARK,
    FULL,
    HOUR,
    LOOKS,
    RED,
    SITE,
    WIDE,
    ZONES,
    act,
    largest_step,
    led,
    leds,
    state,
    window,
)
from tests.support.packets import artdmx, artsync, e131

GENTLE = FULL / 44 * 1.1
ALL_DAY = LOOKS + SITE + window("red", "09:00", "18:00")


def seen(show, number, since=0.0):
    return [struct.unpack_from(">3H", wire, 6 * number) for _, wire in show.wires(since=since)]


def drive(show, *priorities, seconds=2):
    """Blue, with a priority for each LED."""
    slots = [priority for priority in priorities for _ in range(3)]
    for _ in range(seconds * 2):
        levels = e131(1, [0, 0, 255] * len(priorities))
        show.receive(Protocol.SACN, [e131(1, slots, start_code=0xDD), levels])
        show.play(0.5)
    return show


def test_leds_that_a_console_gives_up_fade_and_those_it_never_drove_do_not_dip(theatre):
    show = theatre(WIDE + "pixels = 3", extra=ALL_DAY)
    had = drive(show, 100, 100, 0).now - 0.6
    drive(show, 0, 100, 0)
    assert (led(show), largest_step(show, had) <= GENTLE) == (RED, True)
    gave_up = show.now
    show.lose_console().play(2)
    assert (set(seen(show, 0, gave_up)), set(seen(show, 2))) == ({RED}, {RED})
    assert len(set(seen(show, 1, gave_up))) > 40


@pytest.mark.parametrize("priorities", [(0, 0), (0, 100)])
def test_a_console_that_returns_for_other_leds_does_not_bring_back_old_levels(theatre, priorities):
    show = drive(theatre(WIDE + "pixels = 2", extra=ALL_DAY), 100, 100).lose_console().play(2)
    back = show.now
    assert {*seen(drive(show, *priorities), 0, back), led(show)} == {RED}


def test_pixel_data_does_not_show_through_the_dimmer_of_a_desk_that_goes(theatre):
    show = desk(theatre(WIDE, extra=ZONE + ALL_DAY), dimmer=0, pixels=[0, 0, 255])
    went = show.now
    show.lose_console().play(3)
    assert (led(show), {blue for _, _, blue in leds(show, went)}) == (RED, {0})


@pytest.mark.parametrize("delay", [0.01, 3])
def test_a_restart_under_a_console_on_half_a_chain_darkens_neither_half(theatre, delay):
    chain = WIDE + "pixels = 2; universe_size = 3"
    choices = theatre(chain, extra=ALL_DAY).send([0, 0, 255]).engine.choices()
    show = theatre(chain, extra=ALL_DAY, choices=choices).play(delay).send([0, 0, 255]).play(1)
    assert (set(seen(show, 0)), set(seen(show, 1))) == ({BLUE}, {RED})


def test_a_still_look_takes_a_chain_whose_console_went_during_the_restart(theatre):
    chains = WIDE, WIDE + "universe = 2"
    choices = theatre(*chains, extra=ALL_DAY).send([0, 0, 255]).engine.choices()
    assert led(theatre(*chains, extra=ALL_DAY, choices=choices).play(12)) == RED


def test_a_restart_under_a_desk_never_shows_its_pixel_data_undimmed(theatre):
    choices = desk(theatre(WIDE, extra=ZONE), dimmer=0, pixels=[9, 9, 9]).engine.choices()
    show = theatre(WIDE, extra=ZONE, choices=choices).send([9, 9, 9]).play(1)
    assert set(leds(desk(show, dimmer=0, pixels=[9, 9, 9]))) == {DARK}


@pytest.mark.parametrize(
    ("windows", "seconds"),
    [
        (window("both", "12:00", "18:00"), 11),
        (window("red", "09:00", "12:01") + window("sea", "12:01", "18:00", "fade_s = 20"), 70),
        (window("sea", "09:00", "12:01", "fade_s = 20"), 70),
    ],
)
def test_a_restart_joins_a_fade_where_it_had_got_to(theatre, shows, windows, seconds):
    (shows / "sea.scene").write_bytes(scene({1: [0, 0, 255]}))
    first = theatre(WIDE, extra=LOOKS + SITE + windows).play(seconds)
    second = theatre(WIDE, extra=LOOKS + SITE + windows, wall=first.wall + first.now).play(0.01)
    assert leds(second)[0] == pytest.approx(led(first), abs=GENTLE)
    assert led(first)[2] == pytest.approx(FULL / 2, abs=GENTLE)


def test_a_playlist_that_begins_with_a_stored_show_never_begins_black(theatre, shows):
    (shows / "sea.scene").write_bytes(scene({1: [0, 0, 255]}))
    lists = '[[playlist]]\nname = "in"\nentries = ["sea"]\n'
    lists += '[[playlist]]\nname = "out"\nentries = ["in"]\n'
    show = theatre(WIDE, extra=lists).send([255, 0, 0])
    show.do("play", "out", over_console=True)
    assert set(leds(show.play(1))) == {RED, BLUE}
    again = theatre(WIDE, extra=lists, wall=show.wall + 5, choices=show.engine.choices())
    assert set(leds(again.play(1))) == {BLUE}


@pytest.mark.parametrize(
    ("zones", "after"),
    [
        (ZONES.replace("bar", "pub"), RED),
        ("", RED),
        ('[[zone]]\nname = "door"\nchains = ["a", "b"]\n', BLUE),
        ('[[zone]]\nname = "door"\nchains = ["b"]\n', DARK),
    ],
)
def test_a_reload_that_renames_joins_or_removes_zones_never_cuts(theatre, zones, after):
    show = theatre(WIDE, WIDE, extra=LOOKS + ZONES)
    act(act(show, "bar", "red"), "door", "blue").play(2)
    show.reload(WIDE, WIDE, extra=LOOKS + zones).play(2)
    assert (led(show), largest_step(show) <= GENTLE, show.resting) == (after, True, True)


@pytest.mark.parametrize("change", ["pixels = 9", 'pixels = 5; name = "z"', "no look"])
def test_an_effect_fades_to_its_new_layout_or_away(theatre, change):
    show = act(theatre(WIDE + "pixels = 5", extra=LOOKS), content="bow").play(2)
    if change == "no look":
        show.reload(WIDE + "pixels = 5")
    else:
        show.reload(WIDE + change, extra=LOOKS)
    steps = pairwise(seen(show.play(3), 3))
    assert max(abs(a - b) for pair in steps for a, b in zip(*pair, strict=True)) < FULL / 20


def test_a_chain_that_is_added_to_a_playing_zone_fades_in(theatre):
    show = act(theatre(WIDE, extra=LOOKS), content="red").play(2)
    show.reload(WIDE, WIDE, extra=LOOKS).play(0.5)
    assert (led(show), led(show, 2)[0]) == (RED, pytest.approx(FULL / 2, abs=GENTLE))


@pytest.mark.parametrize("keys", ["", 'start_show = "red"'])
def test_an_edit_of_a_look_on_the_whole_venue_fades(theatre, keys):
    show = theatre(WIDE + keys, extra=LOOKS)
    if not keys:
        show.do("play", "red")
    show.play(11).reload(WIDE + keys, extra=LOOKS.replace("255, 0, 0", "0, 255, 0")).play(2)
    assert (led(show), largest_step(show) <= GENTLE) == ((0, FULL, 0), True)


def test_a_look_that_is_deleted_does_not_bring_back_the_choice_before_it(theatre):
    show = act(act(theatre(WIDE, extra=LOOKS), content="red").play(2), content="bow").play(2)
    show.reload(WIDE, extra=LOOKS.replace('"bow"', '"arc"')).play(2)
    assert state(show).content is None


def test_a_zone_whose_scheduled_show_is_missing_can_be_switched_off(theatre):
    windows = window("red", "09:00", "12:01") + window("nil", "12:01", "18:00")
    show = theatre(WIDE, extra=LOOKS + SITE + windows).play(62)
    assert (led(show), led(act(show, on=False).play(2))) == (RED, DARK)


def test_what_was_chosen_before_the_clock_was_set_back_does_not_block_what_follows(theatre):
    show = act(theatre(WIDE, extra=ALL_DAY), content="blue").play(2)
    show.wall -= 48 * HOUR
    assert led(show.play(3)) == RED
    show.do("play", "blue")
    show.play(2).wall -= HOUR
    assert led(act(show.play(2), content="red").play(2)) == RED
    show.wall -= HOUR
    show.play(2).do("play", "blue")
    assert led(show.play(2)) == BLUE


def test_a_choice_outlasts_a_boot_with_the_clock_behind(theatre):
    first = act(theatre(WIDE, extra=ALL_DAY), content="blue")
    show = theatre(WIDE, extra=ALL_DAY, wall=first.wall - 99 * HOUR, choices=first.engine.choices())
    show.play(5).wall = first.wall
    assert set(leds(show.play(3))) == {BLUE}


def test_an_effect_on_the_whole_venue_does_not_jump_at_the_reload_after_a_clock_step(theatre):
    show = theatre(WIDE, extra=LOOKS)
    show.do("play", "bow")
    show.play(1).wall += 1234.5
    assert largest_step(show.play(1).reload(WIDE, extra=LOOKS).play(1)) < FULL / 20


def test_a_slow_board_gets_no_more_frames_of_an_effect_than_it_can_show(theatre):
    show = act(theatre(WIDE + "pixels = 800", extra=LOOKS), content="bow").play(4)
    # 800 LEDs of 48 bits take 48 ms at 800 kbit/s.
    assert 70 < len(show.log) <= 4 / 0.048 + 1


@pytest.mark.parametrize(("rate", "frames"), [(44, 44), (30, 30), (1, 45)])
def test_an_effect_beside_a_console_goes_out_with_the_consoles_frames(theatre, rate, frames):
    show = act(theatre(WIDE, WIDE + "universe = 2", extra=LOOKS), content="bow").play(2)
    began = show.now + 1
    for _ in range(3 * rate):
        show.receive(Protocol.ARTNET, [artdmx(0, [1, 2, 3]), artsync()])
        show.play(1 / rate)
    wires = [wire for _, wire in show.wires(2, since=began)]
    assert len(wires) == pytest.approx(2 * frames, abs=2)
    assert len(set(wires)) >= 2 * frames - 5
