"""Changing the venue under a running show."""

from dataclasses import replace
from ipaddress import ip_network

import pytest

from controller.engine.pipeline import Setup
from controller.patch.plan import compile_plan
from protocols.wire.packets import Protocol
from tests.controller.rehearsal import Rehearsal
from tests.support.packets import artdmx, artsync

KEPT = 'chip = "ws2812"; pixels = 171; universe = 5'
EARLIER = 'chip = "ws2812"; board = "bar"; universe = 1'


def frame(value):
    return [artdmx(4, [value] * 510, value), artdmx(5, [value] * 3, value), artsync()]


@pytest.mark.parametrize("sent_before", [0, 1, 2])
@pytest.mark.parametrize(
    ("before", "after"), [([KEPT], [KEPT, EARLIER]), ([KEPT, EARLIER], [KEPT])]
)
def test_an_untouched_chain_gets_every_frame_whole_and_no_other(before, after, sent_before):
    show = Rehearsal(*before)
    for value in (1, 2):
        show.receive(Protocol.ARTNET, frame(value))
    show.receive(Protocol.ARTNET, frame(3)[:sent_before])
    show.reload(*after)
    show.receive(Protocol.ARTNET, frame(3)[sent_before:])
    show.receive(Protocol.ARTNET, frame(4))
    assert [set(wire) for _, wire in show.wires()] == [{1}, {2}, {3}, {4}]


def test_a_changed_chain_shows_the_standing_look_at_once():
    show = Rehearsal('chip = "ws2812"').send([10, 20, 30])
    show.reload('chip = "ws2812"; order = "BGR"')
    assert list(show.wire()) == [30, 20, 10]


def test_a_chain_moved_to_a_silent_universe_goes_dark():
    show = Rehearsal("").send([10, 20, 30]).reload("universe = 9")
    assert (show.wire(), show.frames["wall"][-1].unfed) == (bytes(6), set())


def test_a_reload_before_any_input_leaves_the_leds_alone():
    assert not Rehearsal("").reload("gamma = 2.0").frames


def test_a_fade_that_has_ended_does_not_begin_again():
    show = Rehearsal('universe = 2; on_loss = "fade"').send([], [200] * 3)
    show.wait(11)
    show.play(20)
    assert show.wire() == bytes(6)
    reloaded = show.now
    show.reload('universe = 2; on_loss = "fade"', "universe = 1").play(1)
    assert {wire for _, wire in show.wires(since=reloaded)} == {bytes(6)}


def test_a_sender_that_is_no_longer_allowed_is_let_go():
    show = Rehearsal('on_loss = "black"').send([9, 9, 9])
    venue = show.pipeline.venue
    artnet = replace(venue.artnet, allow=(ip_network("10.9.9.9"),))
    show.pipeline.change(Setup(compile_plan(replace(venue, artnet=artnet))))
    assert show.wire() == bytes(6)
    assert show.send([9, 9, 9]).wire() == bytes(6)


def test_patterns_and_blackout_outlast_a_reload():
    show = Rehearsal("", "")
    show.pipeline.set_pattern("ab", "red")
    show.reload('order = "RGB"')
    assert (show.wire().hex(), list(show.pipeline.layers.patterns.running)) == (
        "ffff00000000",
        ["a"],
    )
    show.pipeline.set_blackout(True)
    assert show.reload("pixels = 2").wire() == bytes(12)
