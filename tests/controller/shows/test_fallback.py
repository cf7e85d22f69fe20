import threading

import pytest

from controller.engine.playback.reader import ShowReader
from controller.venue.faults import VenueError
from protocols.wire.packets import Protocol
from tests.controller.rehearsal import Rehearsal, venue
from tests.controller.shows.files import fseq, recording, scene, tape_frame
from tests.support.packets import e131
from tests.support.waiting import wait_until

RGB = 'chip = "ws2811"; '
LOSS = RGB + 'on_loss = "show"; loss_show = "idle"; '
START = RGB + 'start_show = "idle"; '
CONSOLE = [200, 100, 50]


@pytest.fixture(autouse=True)
def idle(shows):
    (shows / "idle.fseq").write_bytes(fseq([[level] * 1020 for level in (1, 2, 3)], step=100))
    (shows / "amber.scene").write_bytes(scene({1: [255, 100, 0]}))


def test_a_lost_console_gives_way_to_a_loop_from_its_beginning_every_time(theatre):
    show = theatre(LOSS, RGB)
    for _ in range(2):
        lost = show.send(CONSOLE).play(0).lose_console().now
        assert show.play(0.45).looks(lost) == [(0, 1), (0.1, 2), (0.2, 3), (0.3, 1), (0.4, 2)]
        assert (list(show.wire(2)), show.playback.state().standing_in) == (CONSOLE, {"a": "idle"})


def test_the_show_has_the_slots_that_per_address_priority_leaves_to_nobody(theatre):
    show = theatre(LOSS + "pixels = 2")
    for driven in (6, 3, 0, 6):
        for _ in range(3):
            priorities = e131(1, [100] * driven + [0], start_code=0xDD)
            show.receive(Protocol.SACN, [priorities, e131(1, [9] * 6)])
            show.play(0.1)
        assert list(show.wire()[:driven]) == [9] * driven
        assert set(show.wire()[driven:]) <= {1, 2, 3}
        assert bool(show.playback.state().standing_in) == (driven < 6)


@pytest.mark.parametrize("keys", [LOSS + 'start_show = "idle"', START])
def test_the_console_wins_with_its_first_frame(theatre, keys):
    show = theatre(keys).play(10.15)
    assert show.wire()[0] == 2
    back = show.now
    assert show.stream([[CONSOLE]]).play(1).looks(back) == [(0, 200)]
    assert (show.playback.state().standing_in, show.resting) == ({}, True)


def test_only_the_leds_of_a_lost_universe_are_taken(theatre):
    show = theatre(LOSS + "pixels = 2; universe_size = 3").send(CONSOLE, CONSOLE)
    show.wait(5)
    show.send(CONSOLE).wait(6)
    assert list(show.play(0).wire()) == [*CONSOLE, 1, 1, 1]


def test_a_rig_switched_on_alone_listens_and_then_starts(theatre):
    assert theatre(START).play(10.15).looks() == [(10, 1), (10.1, 2)]
    assert theatre(START, extra="[shows]\nstart_wait_s = 2").play(2.05).looks() == [(2, 1)]
    assert theatre(LOSS).play(60).looks() == []


def test_a_restart_under_a_console_that_only_keeps_alive_shows_nothing_else(theatre):
    show = theatre(START + "pixels = 2; universe_size = 3").play(4)
    for _ in range(5):
        show.send(CONSOLE).play(4)
    assert {wire for _, wire in show.wires()} == {bytes([*CONSOLE, 0, 0, 0])}


def test_a_chain_added_later_listens_first_too(theatre):
    show = theatre(RGB).play(60).reload(RGB, START + "universe = 2").play(9.9)
    assert not show.frames
    assert show.play(0.15).wire(2)[0] == 1


def test_a_reload_does_not_interrupt_or_restart_the_show(theatre):
    show = theatre(START).play(10.15).reload(START + "pixels = 2").play(0.2)
    assert show.looks(10) == [(0, 1), (0.1, 2), (0.2, 3), (0.3, 1)]


def test_a_reload_to_another_show_has_no_black_between(theatre):
    show = theatre(START).play(10.05).reload(RGB + 'start_show = "Amber"').play(1)
    assert [level for _, level in show.looks()] == [1, 255]


def test_a_show_goes_through_master_curve_and_blackout(theatre):
    show = theatre(RGB + 'start_show = "amber"; gamma = 2; order = "GRB"; null_pixels = 1').play(11)
    show.pipeline.set_master(0.5)
    assert list(show.wire()) == [0, 0, 0, round(50**2 / 255), round(127.5**2 / 255), 0]
    show.pipeline.set_blackout(True)
    assert show.wire() == bytes(6)


def test_a_show_is_held_to_its_supply(theatre, shows):
    (shows / "white.scene").write_bytes(scene({1: [255] * 300}))
    supply = '[[supply]]\nname = "psu"\namps = 1\nchains = ["a"]'
    show = theatre(RGB + 'pixels = 100; start_show = "white"', extra=supply).play(12)
    assert 0.5 < max(sum(wire) / 255 * 0.020 for _, wire in show.wires()) <= 1


def test_a_missing_show_holds_warns_once_and_plays_when_it_comes(theatre, shows, caplog):
    (shows / "idle.fseq").unlink()
    show = theatre(LOSS).send(CONSOLE).lose_console().play(30)
    assert 'had no "idle"' in str(show.pipeline.venue.warnings[0])
    assert list(show.wire()) == CONSOLE
    assert list(show.playback.state().problems) == caplog.messages
    assert ['no show "idle"' in message for message in caplog.messages] == [True]
    (shows / "IDLE.SCENE").write_bytes(scene({1: [9, 9, 9]}))
    assert (list(show.play(6).wire()), show.playback.state().problems) == ([9, 9, 9], ())


def test_the_whole_part_of_a_damaged_loop_goes_on(theatre, shows):
    whole = recording((0, {1: [1]}), (0.1, {1: [2]}), (0.2, {}))
    (shows / "idle.fseq").write_bytes(whole + b"rot" + tape_frame(9, {1: [3]}))
    show = theatre(START).play(10.35)
    assert show.looks(10) == [(0, 1), (0.1, 2), (0.2, 1), (0.3, 2)]
    assert "damaged after 0.2 s" in show.playback.state().problems[0]


def test_a_sequence_copied_over_by_hand_is_taken_up_when_it_loops(theatre, shows):
    show = theatre(START).play(10.05)
    (shows / "idle.fseq").write_bytes(fseq([[8] * 3, [9] * 3], step=100))
    later = show.play(15).now
    assert {level for _, level in show.play(1).looks(later)} == {8, 9}
    assert show.playback.state().problems == ()


def test_a_universe_patched_during_a_sequence_joins_it(theatre):
    show = theatre(START).play(10.05).reload(START + "pixels = 171").play(5)
    assert set(show.wire()) in ({1}, {2}, {3})


def test_a_disk_that_stalls_holds_the_picture_and_then_goes_on(monkeypatch):
    disk, put = threading.Event(), ShowReader._put
    monkeypatch.setattr(
        ShowReader, "_put", lambda r, frame: (not frame.at or disk.wait(20)) and put(r, frame)
    )
    show = Rehearsal(START, extra="[shows]\nstart_wait_s = 0")
    wait_until(lambda: show.play(0.01).frames, "the first frame")
    assert {wire[0] for _, wire in show.play(5).wires()} == {1}
    disk.set()
    wait_until(lambda: show.play(0.01).wire()[0] != 1, "the show to go on")
    show.pipeline.layers.close()


def test_without_shows_nothing_runs_and_readers_end_with_their_shows(theatre):
    def readers():
        return [each for each in threading.enumerate() if each.name == "show reader"]

    show = theatre(LOSS)
    assert readers()
    show.reload(RGB).play(0)
    wait_until(lambda: not readers(), "the readers to end")
    assert (show.pipeline.layers.fallback.players, show.resting) == ({}, True)


@pytest.mark.parametrize(
    ("keys", "why"),
    [
        ('on_loss = "show"', "loss_show is missing"),
        ('loss_show = "idle"', "applies only with"),
        ('start_show = "../venue"', "start_show cannot be"),
        ('start_show = "/tmp/a.fseq"', "start_show cannot be"),
    ],
)
def test_a_venue_names_shows_and_never_paths(keys, why):
    with pytest.raises(VenueError, match=why):
        venue(keys)
