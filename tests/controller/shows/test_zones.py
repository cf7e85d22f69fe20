"""Zones on a clock that the test moves. It starts at noon on Friday 1 January 2027, in UTC."""

import asyncio
import struct
from dataclasses import replace
from itertools import pairwise

import pytest

from controller.engine.pipeline import Setup
from controller.errors import ConflictError, NoSuchShowError, NoSuchZoneError, ShowError
from controller.link.zones import Action
from controller.patch.plan import compile_plan
from controller.venue.hosts import share_of
from protocols.wire.packets import Protocol
from tests.controller.rehearsal import venue
from tests.controller.shows.files import fseq, scene
from tests.support.packets import e131

WIDE = 'order = "RGB"; '
FULL, HOUR = 0xFFFF, 3600
RED, BLUE, DARK = (FULL, 0, 0), (0, 0, FULL), (0, 0, 0)
LOOKS = """
[[look]]
name = "red"
colour = [255, 0, 0]
[[look]]
name = "blue"
colour = [0, 0, 255]
[[look]]
name = "bow"
effect = "rainbow"
[[playlist]]
name = "both"
entries = [{ show = "red", seconds = 10, fade_s = 2 }, { show = "blue", seconds = 10, fade_s = 2 }]
"""
ZONES = '[[zone]]\nname = "bar"\nchains = ["a"]\n[[zone]]\nname = "door"\nchains = ["b"]\n'
SITE = '[site]\ntime_zone = "UTC"\nlatitude = 0\nlongitude = 0\n'


def window(show, start, until, more=""):
    return f'[[schedule]]\nshow = "{show}"\nfrom = "{start}"\nuntil = "{until}"\n{more}\n'


def act(show, zone="all", content=None, **action):
    asyncio.run(show.manager().zones.act(zone, Action(content, **action)))
    return show


def led(show, port=1):
    return struct.unpack_from(">3H", show.wire(port))


def leds(show, since=0.0):
    return [struct.unpack_from(">3H", wire) for _, wire in show.wires(since=since)]


def largest_step(show, since=0.0):
    pairs = pairwise(leds(show, since))
    return max(abs(a - b) for before, after in pairs for a, b in zip(before, after, strict=True))


def state(show, zone="all"):
    return show.engine.snapshot().zones[zone]


def test_a_colour_fades_in_by_16_bit_steps_and_then_all_rests(theatre):
    show = act(theatre(WIDE), content=(300, 0, 0, 0), fade=5).play(6)
    reds = [red for red, _, _ in leds(show)]
    assert (reds == sorted(reds), reds[-1], len(set(reds)) > 200) == (True, 300, True)
    assert show.resting


def test_a_change_in_mid_fade_starts_from_where_the_fade_had_got_to(theatre):
    show = act(theatre(WIDE, extra=LOOKS), content="red", fade=2).play(1)
    act(show, content="BLUE", fade=2).play(1)
    assert led(show) == pytest.approx((FULL / 4, 0, FULL / 2), abs=FULL / 44)
    assert led(show.play(2)) == BLUE
    assert largest_step(show) <= FULL / 44 / 2 * 1.05


def test_a_dragged_colour_picker_neither_jumps_nor_piles_up(theatre):
    show = theatre(WIDE)
    for step in range(100):
        act(show, content=(step * 600, FULL * (step % 2), 0, 0)).play(0.05)
        assert len(show.pipeline.layers.zones.zones["all"].shows.mix.weights) <= 5
    assert led(show.play(1.1)) == (99 * 600, FULL, 0)
    assert largest_step(show) <= FULL / 44 * 1.1


def test_each_zone_has_its_own_show_and_level_and_a_chain_in_none_is_left_alone(theatre):
    show = theatre(WIDE, 'null_pixels = 1; chip = "sk6812w"', WIDE, extra=LOOKS + ZONES)
    act(act(show, "bar", "red", level=0.5), "door", (2570, 5140, 7710, 257)).play(2)
    assert (led(show), list(show.wire(2))) == ((32768, 0, 0), [0, 0, 0, 0, 20, 10, 30, 1])
    assert show.frames["wall"][-1].unfed == {3}


def test_a_console_takes_over_at_once_undimmed_and_the_zone_fades_back(theatre):
    show = act(theatre(WIDE + 'on_loss = "black"', extra=LOOKS), content="red", level=0.5).play(2)
    came = show.now + 0.001
    show.play(0.001).stream([[[0, 0, 255]]] * 3)
    assert (set(leds(show, came)), state(show).console) == ({BLUE}, True)
    show.lose_console().play(2)
    assert led(show) == (32768, 0, 0)
    assert largest_step(show, came) <= FULL / 44 * 1.05
    assert show.resting


def test_a_console_has_only_the_leds_of_its_own_universes(theatre):
    show = theatre(WIDE + "pixels = 2; universe_size = 3", extra=LOOKS)
    act(show, content="red").play(2).send([0, 0, 255]).play(1)
    assert struct.unpack(">6H", show.wire()) == BLUE + RED


def test_an_effect_that_a_console_hides_makes_no_frames(theatre):
    show = act(theatre(WIDE, extra=LOOKS), content="bow").play(2).send([1, 2, 3])
    before = len(show.log)
    assert len(show.play(3).log) == before


def test_a_level_alone_does_not_dim_the_chains_own_fallback(theatre):
    show = theatre(WIDE + 'start_show = "blue"', extra=LOOKS).play(11)
    assert led(act(show, level=0.1).play(2)) == BLUE
    assert led(act(show, content="red", level=1).play(2)) == RED
    assert led(act(show, release=True).play(2)) == BLUE
    assert led(act(show, on=False).play(2)) == DARK


def test_off_keeps_the_show_and_level_for_on(theatre):
    show = act(theatre(WIDE, extra=LOOKS), content="blue", level=0.5).play(2)
    assert (led(act(show, on=False).play(2)), state(show).on) == (DARK, False)
    assert led(act(show, on=True).play(2)) == (0, 0, 32768)


def test_on_with_nothing_chosen_takes_the_first_look(theatre):
    assert led(act(theatre(WIDE, extra=LOOKS), on=True).play(2)) == RED


def test_a_playlist_fades_from_entry_to_entry_and_goes_round(theatre):
    show = act(theatre(WIDE, extra=LOOKS), content="both", fade=0)
    seen = [led(show.play(seconds)) for seconds in (9, 2, 2, 8, 2)]
    half = pytest.approx((FULL / 2, 0, FULL / 2), abs=FULL / 44)
    assert seen == [RED, half, BLUE, half, RED]


def test_a_playlist_that_ends_gives_the_zone_back(theatre):
    show = act(theatre(WIDE, extra=LOOKS + "loop = false"), content="both").play(22)
    assert (led(show), state(show).source, show.resting) == (DARK, "none", True)


@pytest.mark.parametrize("name", ["red", "both"])
def test_looks_and_playlists_play_wherever_a_show_is_named(theatre, name):
    assert led(theatre(WIDE + f'start_show = "{name}"', extra=LOOKS).play(11)) == RED
    show = theatre(WIDE, extra=LOOKS).send([0, 9, 0])
    show.do("play", name, over_console=True)
    assert led(show.play(0.1)) == RED


def test_stored_shows_play_in_a_zone_and_in_a_playlist(theatre, shows):
    (shows / "amber.scene").write_bytes(scene({1: [255, 100, 0]}))
    (shows / "song.fseq").write_bytes(fseq([[level] * 3 for level in (1, 2)], step=250))
    both = '[[playlist]]\nname = "p"\nseconds = 1\nfade_s = 0\n'
    both += 'entries = [{show = "song"}, {show = "amber"}]'
    show = act(theatre(WIDE, WIDE, extra=ZONES + both), "bar", "amber", fade=0).play(0.1)
    assert (led(show), led(show, 2)) == ((FULL, 25700, 0), DARK)
    act(show, "door", "p", fade=0)
    assert [led(show.play(t), 2)[1] for t in (0.1, 0.25, 0.25, 0.6)] == [257, 514, 257, 25700]
    with pytest.raises(ConflictError, match='zone "bar"'):
        show.do("delete", "amber")


def test_a_show_that_cannot_be_played_is_refused_and_the_one_before_goes_on(theatre, shows):
    (shows / "bad.fseq").write_bytes(b"PSEQ")
    (shows / "elsewhere.scene").write_bytes(scene({9: [1]}))
    show = act(theatre(WIDE, extra=LOOKS), content="red").play(2)
    for name, error in [("bad", ShowError), ("elsewhere", ShowError), ("nil", NoSuchShowError)]:
        with pytest.raises(error):
            act(show, content=name)
    with pytest.raises(NoSuchZoneError):
        act(show, "attic", "blue")
    assert (set(leds(show.play(2), 1.5)) | {led(show)}, state(show).content) == ({RED}, "red")


def test_an_edited_look_fades_and_an_untouched_effect_goes_on_through_a_reload(theatre):
    show = act(theatre(WIDE, extra=LOOKS), content="red").play(2)
    show.reload(WIDE, extra=LOOKS.replace("255, 0, 0", "0, 255, 0")).play(2)
    assert led(show) == (0, FULL, 0)
    act(show, content="bow").play(2).reload(WIDE + "universe = 2", extra=LOOKS).play(2)
    show.reload(WIDE, extra=LOOKS.replace('"rainbow"', '"rainbow"\nspeed = 0.37')).play(2)
    assert largest_step(show) <= FULL / 20


def test_a_late_boot_shows_the_schedule_at_once_and_it_is_dark_outside_its_windows(theatre):
    show = theatre(WIDE, extra=LOOKS + SITE + window("red", "09:00", "12:01", "level = 0.5"))
    assert leds(show) == [(32768, 0, 0)]
    assert led(show.play(59.9)) == (32768, 0, 0)
    assert (led(show.play(1.2)), state(show).source) == (DARK, "schedule")
    assert largest_step(show) <= FULL / 44


def test_a_choice_by_hand_lasts_until_the_schedule_next_changes(theatre):
    show = theatre(WIDE, extra=LOOKS + SITE + window("red", "12:01", "12:02"))
    assert led(act(show, content="blue", level=0.5).play(59)) == (0, 0, 32768)
    assert (led(show.play(3)), state(show).source) == (RED, "schedule")
    assert led(act(show, level=0.5).play(2)) == (32768, 0, 0)
    assert led(act(show, release=True).play(2)) == RED


def test_a_step_of_the_clock_is_followed_with_a_fade(theatre):
    windows = window("red", "09:00", "13:00") + window("blue", "20:00", "01:00")
    show = theatre(WIDE, extra=LOOKS + SITE + windows).play(1)
    show.wall += 9 * HOUR
    assert led(show.play(2.5)) == BLUE
    show.wall -= 9 * HOUR
    assert led(show.play(2.5)) == RED
    assert largest_step(show) <= FULL / 44 * 1.05


def test_a_show_on_the_whole_venue_and_a_zones_own_take_turns(theatre):
    show = theatre(WIDE, WIDE, extra=LOOKS + ZONES + SITE + window("red", "09:00", "12:01")).play(1)
    show.do("play", "blue")
    assert (led(show.play(2)), led(show, 2), state(show, "bar").content) == (BLUE, BLUE, "blue")
    assert (led(act(show, "bar", (0, 9, 0, 0)).play(2)), led(show, 2)) == ((0, 9, 0), BLUE)
    assert (led(show.play(60)), led(show, 2)) == (DARK, DARK)


def test_a_scheduled_show_that_is_missing_is_a_finding_and_plays_when_it_comes(theatre, shows):
    show = theatre(WIDE, extra=SITE + window("late", "09:00", "18:00")).play(1)
    assert 'no show "late"' in state(show).problem
    (shows / "late.scene").write_bytes(scene({1: [0, 0, 255]}))
    assert (led(show.play(7)), state(show).problem) == (BLUE, None)


@pytest.mark.parametrize("name", ["bow", "both", "song"])
def test_a_host_that_boots_later_shows_the_same_frames(theatre, shows, name):
    (shows / "song.fseq").write_bytes(fseq([[level] * 15 for level in range(37)], step=50))
    extra = LOOKS + SITE + window(name, "09:00", "18:00")
    first = theatre(WIDE + "pixels = 5", extra=extra).play(33.013)
    second = theatre(WIDE + "pixels = 5", extra=extra, wall=first.wall + first.now)
    wires = [(first.play(0.7).wire(), second.play(0.7).wire()) for _ in range(9)]
    assert [ours for ours, _ in wires] == [theirs for _, theirs in wires]


def test_choices_outlast_a_restart_unless_the_schedule_has_changed_meanwhile(theatre):
    extra = LOOKS + SITE + window("red", "09:00", "18:00")
    choices = act(theatre(WIDE, extra=extra), content="blue", level=0.5).engine.choices()
    for later, shown in [(HOUR, (0, 0, 32768)), (24 * HOUR, RED)]:
        show = theatre(WIDE, extra=extra, wall=theatre(WIDE).wall + later, choices=choices)
        assert set(leds(show.play(2))) == {shown}


def test_a_restart_under_a_console_never_flashes_the_schedule(theatre):
    extra = LOOKS + SITE + window("red", "09:00", "18:00")
    choices = theatre(WIDE, extra=extra).send([0, 0, 255]).engine.choices()
    show = theatre(WIDE, extra=extra, choices=choices).play(4)
    assert set(leds(show.send([0, 0, 255]).play(1))) == {BLUE}


def test_a_zone_that_is_all_on_another_host_needs_no_show_on_this_one(theatre):
    show = theatre(WIDE)
    whole = venue(WIDE, 'board = "far"', extra=ZONES + SITE + window("late", "09:00", "18:00"))
    here = share_of(replace(whole, hosts={"wall": "here", "far": "there"}), "here")
    show.pipeline.change(Setup(compile_plan(here)))
    assert [bool(state(show.play(1), zone).problem) for zone in ("bar", "door")] == [True, False]


def test_a_zone_keeps_the_leds_that_a_console_leaves_to_nobody(theatre):
    show = act(theatre(WIDE + "pixels = 2", extra=LOOKS), content="red").play(2)
    for number in range(3):
        priorities = e131(1, [100] * 3 + [0] * 3, 2 * number, start_code=0xDD)
        show.receive(Protocol.SACN, [priorities, e131(1, [0, 0, 255] * 2, 2 * number + 1)])
        show.play(0.1)
    assert struct.unpack(">6H", show.wire()) == BLUE + RED
