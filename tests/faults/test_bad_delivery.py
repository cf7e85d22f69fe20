"""A fade through a network that loses, repeats and reorders 5% of the packets each."""

import random

import pytest

from tests.outputs.stock.terminal import Terminal
from tests.support.footprint import unread_bytes
from tests.support.packets import ARTNET_PORT, SACN_PORT, artdmx, e131
from tests.support.venues import chain, venue
from tests.support.waiting import wait_for_value, wait_until

UNIVERSES = 8
FRAMES = 250
SHARE = 0.05


def deliveries():
    """The universe and frame of each packet that arrives. The first two and the last are spared."""
    dice, timed = random.Random(5), []
    for frame in range(1, FRAMES + 1):
        for universe in range(1, UNIVERSES + 1):
            fate = int(dice.random() / SHARE) if 2 < frame < FRAMES else None
            delays = {0: [], 1: [0, dice.uniform(0, 2)], 2: [dice.uniform(1, 4)]}.get(fate, [0])
            timed += [(frame + delay, universe, frame) for delay in delays]
    return [(universe, frame) for _, universe, frame in sorted(timed)]


@pytest.mark.parametrize("protocol", ["sacn", "artnet"])
def test_a_fade_never_steps_back_and_every_mishap_is_counted(
    network, cleanup, run_pixelgate, tmp_path, protocol
):
    desk, stage = network.pair()
    terminal = cleanup.enter_context(Terminal(tmp_path / "board"))
    board = {"name": "wall", "driver": "adalight", "device": str(terminal.path), "baud": 1_500_000}
    bar = chain("bar", "wall", 1, UNIVERSES, 1, chip="ws2812", universe_size=3, on_loss="black")
    pixelgate = run_pixelgate(venue([bar], board=[board]), stage)
    udp = cleanup.enter_context(desk.udp_socket())

    packets, newest, stale = deliveries(), dict.fromkeys(range(1, UNIVERSES + 1), 0), 0
    for count, (universe, frame) in enumerate(packets, 1):
        if protocol == "sacn":
            udp.sendto(e131(universe, [frame] * 3, frame), (stage.address, SACN_PORT))
        else:
            udp.sendto(artdmx(universe - 1, [frame] * 3, frame), (stage.address, ARTNET_PORT))
        stale += frame <= newest[universe]
        newest[universe] = max(frame, newest[universe])
        if count == UNIVERSES:
            terminal.wait_for(bytes([1]) * 3 * UNIVERSES)
        elif count > UNIVERSES and count % UNIVERSES == 0:
            wait_until(lambda: not unread_bytes(pixelgate.pid), "them to be read", poll=0.002)
            terminal.read()
    terminal.wait_for(bytes([FRAMES]) * 3 * UNIVERSES)

    size = 6 + 3 * UNIVERSES
    for pixel in range(UNIVERSES):
        levels = list(terminal.received[6 + 3 * pixel :: size])
        assert levels == sorted(levels)
        assert levels[0] == 1
        assert len(set(levels)) > 2
    wait_for_value(lambda: pixelgate.metric("pixelgate_packets_total"), len(packets))
    assert stale > SHARE * len(packets)
    assert pixelgate.metric("pixelgate_packets_dropped_total", reason="sequence") == stale
    used = len(packets) - stale
    assert pixelgate.metric("pixelgate_sequence_gaps_total") == FRAMES * UNIVERSES - used
