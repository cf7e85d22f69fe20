"""Awkward senders against the running program, with every frame that reaches a board watched."""

import json
import socket
import time

import pytest

from tests.outputs.stock.terminal import Terminal
from tests.support.packets import ARTNET_PORT, SACN_PORT, artdmx, e131
from tests.support.venues import chain, venue
from tests.support.waiting import wait_for_value

SACN = ("127.0.0.1", SACN_PORT)


class Stage:
    """One pixel on a serial board, and senders on the same host."""

    def __init__(self, host, cleanup, run_pixelgate, folder):
        self.host, self.cleanup = host, cleanup
        self.terminal = cleanup.enter_context(Terminal(folder / "board"))
        board = {"name": "wall", "driver": "adalight", "device": str(self.terminal.path)}
        bar = chain("bar", "wall", 1, 1, 1, chip="ws2812")
        self.pixelgate = run_pixelgate(venue([bar], board=[board]), host)
        self.count = 0

    def socket(self, family=socket.AF_INET):
        with self.host.inside():
            return self.cleanup.enter_context(socket.socket(family, socket.SOCK_DGRAM))

    def frame(self, send):
        self.count += 1
        send(self.count % 255 + 1)
        time.sleep(0.025)
        self.terminal.read()
        return self.colours()[-1:]

    def play_until(self, send, colour):
        wait_for_value(lambda: self.frame(send), [colour])

    def colours(self):
        received = self.terminal.received
        return [tuple(received[at - 3 : at]) for at in range(9, len(received) + 1, 9)]

    def sources(self):
        return len(json.loads(self.pixelgate.get("/api/v1/status"))["sources"])


@pytest.fixture
def stage(network, cleanup, run_pixelgate, tmp_path):
    return Stage(network.host(), cleanup, run_pixelgate, tmp_path)


def test_plugging_in_a_running_backup_does_not_flash(stage):
    desk, backup, other = stage.socket(), stage.socket(), bytes(16)
    stage.play_until(lambda n: desk.sendto(e131(1, [10] * 3, n), SACN), (10, 10, 10))
    for frame in range(80):
        if frame % 30 == 20:
            backup.sendto(e131(1, bytes(512), frame, cid=other, start_code=0xDD), SACN)
        backup.sendto(e131(1, [255] * 3, frame, cid=other), SACN)
        stage.frame(lambda n: desk.sendto(e131(1, [10] * 3, n), SACN))
    assert set(stage.colours()) == {(10, 10, 10)}


def test_a_console_in_ipv4_and_ipv6_is_one_source_and_survives_the_loss_of_either(stage):
    four, six = stage.socket(), stage.socket(socket.AF_INET6)

    def both(number):
        four.sendto(e131(1, [200] * 3, number), SACN)
        six.sendto(e131(1, [200] * 3, number), ("::1", SACN_PORT))

    stage.play_until(both, (200, 200, 200))
    wait_for_value(lambda: stage.frame(both) and stage.sources(), 1)
    before = stage.count
    stage.play_until(lambda n: six.sendto(e131(1, [0] * 3, n), ("::1", SACN_PORT)), (0, 0, 0))
    assert stage.count - before < 40


def test_two_programs_on_one_computer_merge_without_flicker(stage):
    first, second = stage.socket(), stage.socket()

    def both(number):
        first.sendto(artdmx(0, [200, 0, 0], number), ("127.0.0.1", ARTNET_PORT))
        second.sendto(artdmx(0, [0, 0, 50], (number + 99) % 255 + 1), ("127.0.0.1", ARTNET_PORT))

    stage.play_until(both, (200, 0, 50))
    steady = len(stage.colours()) - 1
    wait_for_value(lambda: stage.frame(both) and stage.sources(), 2)
    for _ in range(20):
        stage.frame(both)
    assert set(stage.colours()[steady:]) == {(200, 0, 50)}
    assert stage.pixelgate.metric("pixelgate_sequence_gaps_total") == 0
