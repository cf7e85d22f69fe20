"""What OSC's packets and addresses mean, and who is sent the state."""

import asyncio
import random
from types import SimpleNamespace

import pytest

from controller.link.messages import Act
from controller.link.zones import Action
from controller.manager.remote.commands import CommandError, Commands, Toggle
from controller.manager.remote.osc import addresses, packets
from controller.manager.remote.osc.feedback import Feedback
from controller.manager.remote.report import Report
from controller.venue.model import Endpoint
from tests.fuzz import osc as fuzz
from tests.support.osc import bundle, message, padded

ON = message("/zone/bar/on")
WALL, TABLET = Endpoint("10.0.0.5", 9001), Endpoint("10.0.0.6", 9001)


def commands(packet):
    (only,) = packets.decode(packet)
    return addresses.commands(only, fuzz.ZONES, fuzz.SHOWS)


@pytest.mark.parametrize(
    ("packet", "action"),
    [
        (message("/zone/bar/level", 0.8), Action(level=0.8)),
        (message("/zone/bar/level", "0.5", 3), Action(level=0.5, fade=3)),
        (message("/zone/bar/level", 0), Action(level=0)),
        (message("/zone/bar/show", 2027), Action("2027")),
        (message("/zone/bar/show/WARM", 127, 0), Action("warm", fade=0)),
        (message("/zone/bar/rgb", 1.0, 0.2, 0), Action((0xFFFF, 0x3333, 0, 0))),
        (message("/zone/bar/color", "#01020304"), Action((0x101, 0x202, 0x303, 0x404))),
        (
            padded("/zone/bar/colour") + padded(",r") + b"\xff\x02\0\xff",
            Action((0xFFFF, 514, 0, 0)),
        ),
        (message("/zone/bar/switch", 0.0), Action(on=False)),
        (padded("/zone/bar/release"), Action(release=True)),
        (bundle(ON, time=2**64 - 1), Action(on=True)),
    ],
)
def test_what_a_panel_sends_becomes_an_action(packet, action):
    assert commands(packet) == [Act("bar", action)]


@pytest.mark.parametrize("verb", ["on", "off", "toggle", "release", "show", "show/warm"])
def test_letting_go_of_a_button_does_nothing(verb):
    assert commands(message(f"/zone/bar/{verb}", 0.0)) == []


@pytest.mark.parametrize("values", [(), (50,), (float("nan"),), ("full",), (1, -1), (1, 1e9)])
def test_a_wrong_level_or_fade_is_refused(values):
    with pytest.raises(CommandError, match="from 0 to"):
        commands(message("/zone/bar/level", *values))


@pytest.mark.parametrize(
    "packet",
    [
        b"",
        message("/zone/bar/level", 0.5)[:-4],
        message("/zone/bar/show", "warm", 0.5)[:-4],
        b"/\xff\0\0,\0\0\0",
        padded("/zone/bar/on") + padded(",Z"),
        bundle() + (-4).to_bytes(4, signed=True),
        bundle(ON, b"junk"),
        bundle(bundle(bundle(bundle(bundle(ON))))),
        bundle(*[ON] * 65),
    ],
)
def test_a_damaged_packet_is_dropped_whole(packet):
    with pytest.raises(packets.DamagedError):
        packets.decode(packet)


def test_no_damage_raises_anything_else_or_writes_to_the_log(caplog):
    chance, seeds, accepted = random.Random(1), list(fuzz.seeds(None)), 0
    for _ in range(5000):
        packet = bytearray(chance.choice(seeds))
        for _ in range(chance.randint(1, 3)):
            packet[chance.randrange(len(packet))] = chance.choice(b"\0\xff\x7f,[]bdtrN/")
        accepted += fuzz.run(bytes(packet), None)
    assert 0 < accepted < 5000
    assert caplog.records == []


def test_of_waiting_commands_the_newest_of_a_kind_wins_in_the_order_they_came():
    async def main():
        done, finished = [], asyncio.Event()

        async def act(zone, action):
            done.append(action)
            if action.level:
                finished.set()

        queue = Commands(SimpleNamespace(zones=SimpleNamespace(act=act)), Report("osc"))
        for action in (Action(level=0.1), Action("a"), Action(release=True), Action("b")):
            queue.put(Act("bar", action), "")
            queue.put(Toggle("bar", None), "")
        queue.put(Act("bar", Action(level=0.9)), "")
        running = asyncio.create_task(queue.run())
        await finished.wait()
        running.cancel()
        return done

    assert asyncio.run(main()) == [Action(release=True), Action("b"), Action(level=0.9)]


def test_a_fader_is_not_pulled_from_under_the_finger():
    feedback = Feedback([WALL])
    feedback.update({"/level": 0.1})
    feedback.heard(TABLET, "/level", now=0)
    feedback.update({"/level": 0.2})
    assert list(feedback.due(0.1)) == [(WALL, "/level", 0.2)]
    assert list(feedback.due(0.4)) == [(TABLET, "/level", 0.2)]
    assert list(feedback.due(5)) == []
    assert list(feedback.due(11)) == [(WALL, "/level", 0.2)]


def test_feedback_is_bounded_in_senders_rate_and_time():
    feedback = Feedback([WALL])
    feedback.update({f"/{n}": 0.0 for n in range(500)})
    for port in range(1, 100):
        feedback.heard(Endpoint(TABLET.host, port), "/state", now=0)
    sent = [who.port for who, _, _ in feedback.due(1)]
    assert (len(sent), set(sent)) == (900, {9001, *range(92, 100)})
    assert {who for who, _, _ in feedback.due(3601)} == {WALL}
