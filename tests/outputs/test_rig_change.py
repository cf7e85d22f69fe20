"""Boards whose ports change, or that come and go, while the rig runs."""

from dataclasses import replace

import pytest

from outputs.drivers import DRIVERS
from outputs.virtual import VirtualBoard
from outputs.writer import Writer
from tests.outputs.specs import board, filled, gds5908, ws2816
from tests.support.waiting import wait_for_value


class Watched(VirtualBoard):
    def show(self):
        super().show()
        self.shown.append({n: self.wire(n) for n in range(1, 9) if self.wire(n)})


class Stock:
    """A board that has to be opened again for other ports."""

    def __init__(self, spec):
        inner = Watched(spec)
        self.load, self.show, self.poll = inner.load, inner.show, inner.poll
        self.wire, self.close, self.bytes_written = inner.wire, inner.close, 0


@pytest.fixture(params=[Watched, Stock])
def shown(request, monkeypatch):
    monkeypatch.setattr(Watched, "shown", [], raising=False)
    monkeypatch.setitem(DRIVERS, "virtual", replace(DRIVERS["virtual"], open=request.param))
    return Watched.shown


def test_leds_that_fall_out_of_use_are_blanked_and_the_others_never_are(start_rig, shown):
    before, after = (
        board(ws2816(1, 1), ws2816(2, 2), ws2816(3, 1)),
        board(ws2816(1, 1), ws2816(2, 1)),
    )
    rig = start_rig(before)
    rig.submit({"wall": filled(before, 1)})
    wait_for_value(lambda: len(shown), 1)
    assert rig.change([after]) == {"wall": "wall"}
    rig.submit({"wall": filled(after, 2)})
    wait_for_value(lambda: len(shown), 3)
    one, two = b"\1" * 6, b"\2" * 6
    assert shown[1:] == [{1: one, 2: one + bytes(6), 3: bytes(6)}, {1: two, 2: two}]
    stats = rig.writers["wall"].stats
    assert (stats.up, stats.reconnects, stats.errors) == (True, 0, 0)


def test_a_removed_board_goes_dark_and_a_new_one_starts(start_rig, shown):
    old, new = board(ws2816(1, 1)), board(ws2816(2, 1), name="bar")
    rig = start_rig(old)
    rig.submit({"wall": filled(old, 1)})
    wait_for_value(lambda: len(shown), 1)
    assert rig.change([new]) == {}
    rig.submit({"bar": filled(new, 2)})
    wait_for_value(lambda: len(shown), 3)
    assert {1: bytes(6)} in shown
    assert {2: b"\2" * 6} in shown


def test_a_board_with_nothing_to_resend_does_not_spin():
    """A reload moved a GDS5908 chain to another port and to a universe that nobody sends."""
    before, after = board(gds5908(1, 1)), board(gds5908(2, 1))
    now, waits = [0.0], []
    writer = Writer(before, DRIVERS["virtual"], lambda: now[0])

    def wait(seconds):
        waits.append(seconds)
        now[0] += seconds
        if len(waits) == 1:
            writer.change(after)
        if len(waits) == 50:
            writer.stop()

    writer.wakeup.wait = wait
    writer.submit(filled(before, 1))
    writer._run()
    assert waits.count(0.0) < 5
