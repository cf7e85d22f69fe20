import threading
from dataclasses import replace

import pytest

from outputs.board import BoardError, Frame
from outputs.drivers import DRIVERS
from outputs.rig import Rig
from outputs.stats import Histogram
from outputs.virtual import VirtualBoard
from outputs.writer import Writer
from tests.outputs.specs import GDS_HEADER, board, filled, gds5908, ws2816
from tests.support.waiting import TIMEOUT, wait_for_value, wait_until

WALL = board()


@pytest.fixture
def loads(monkeypatch):
    """Adds the driver "odd": a virtual board that first hands each frame to these functions."""
    hooks = []

    class OddBoard(VirtualBoard):
        def load(self, frame):
            for hook in hooks:
                hook(frame)
            super().load(frame)

    monkeypatch.setitem(DRIVERS, "odd", replace(DRIVERS["virtual"], open=OddBoard))
    return hooks


def test_a_virtual_board_is_up_at_once_and_gets_nothing_before_the_first_frame(start_rig):
    writer = start_rig(board(gds5908(2, 1))).writers["wall"]
    assert writer.stats.up
    for _ in range(5):
        polled = writer.stats.board_counters
        wait_until(lambda polled=polled: writer.stats.board_counters is not polled, "a poll")
    assert (writer.stats.frames, writer.stats.board_counters["shows"]) == (0, 0)
    assert writer.wire(2) == GDS_HEADER + bytes(3)


def test_the_wire_is_what_the_board_decoded(start_rig):
    rig = start_rig(board(ws2816(1, 1), ws2816(4, 1)))
    rig.submit({"wall": Frame(b"abcdefuvwxyz", unfed=frozenset({1}))})
    wait_for_value(lambda: rig.writers["wall"].wire(4), b"uvwxyz")
    assert rig.writers["wall"].wire(1) == bytes(6)


def test_the_wire_of_a_board_that_cannot_tell_is_the_latest_frame():
    writer = Writer(board(ws2816(1, 1), ws2816(4, 1)), DRIVERS["usb"])
    assert writer.wire(4) == bytes(6)
    writer.submit(Frame(b"abcdefuvwxyz"))
    assert writer.wire(4) == b"uvwxyz"


def test_a_still_gds5908_is_resent_and_its_latency_counted_once(start_rig):
    spec = board(gds5908(1, 10))
    rig = start_rig(spec, board(name="roof"))
    rig.submit({"wall": filled(spec, 1, arrived=0.0), "roof": filled(WALL, 1)})
    stats = rig.writers["wall"].stats
    wait_until(lambda: stats.board_counters["shows"] >= 4, "resends")
    assert stats.frames >= 4
    assert sum(stats.latency.counts) == 1
    assert rig.writers["roof"].stats.frames == 1


def test_latency_runs_from_arrival_on_the_rigs_clock(start_rig):
    rig = start_rig(WALL, clock=lambda: 100.0)
    rig.submit({"wall": filled(WALL, 1, arrived=99.75)})
    wait_for_value(lambda: rig.writers["wall"].stats.latency.sum, 0.25)


def test_a_busy_board_skips_to_the_newest_frame(loads, start_rig):
    seen, go_on = [], threading.Event()
    loads += [lambda frame: seen.append(frame.data[0]), lambda _: go_on.wait(TIMEOUT)]
    rig = start_rig(board(driver="odd"))
    rig.submit({"wall": filled(WALL, 1)})
    wait_until(lambda: seen, "the first load")
    for value in (2, 3, 4):
        rig.submit({"wall": filled(WALL, value)})
    go_on.set()
    stats = rig.writers["wall"].stats
    wait_for_value(lambda: (seen, stats.frames, stats.skipped), ([1, 4], 2, 2))


@pytest.mark.parametrize("error", [ZeroDivisionError("a bug"), BoardError("a bug")])
def test_a_board_that_fails_every_write_stays_down_alone_and_is_logged_once(
    loads, start_rig, caplog, error
):
    def fail(frame):
        raise error

    loads.append(fail)
    rig = start_rig(WALL, board(name="roof", driver="odd"))
    rig.submit({"wall": filled(WALL, 1), "roof": filled(WALL, 2)})
    roof = rig.writers["roof"]
    wait_until(lambda: roof.stats.errors > 5, "retries")
    assert (roof.stats.up, roof.stats.reconnects) == (False, 0)
    assert "a bug" in roof.stats.problem
    assert len(caplog.records) == 1
    wait_for_value(lambda: rig.writers["wall"].wire(1), b"\1" * 300)
    loads.clear()
    wait_for_value(lambda: roof.wire(1), b"\2" * 300)


def test_a_frame_is_loaded_at_once_but_not_shown_before_its_moment(loads, start_rig):
    seen = []
    loads.append(seen.append)
    rig = start_rig(board(driver="odd"), clock=lambda: 0.0)
    writer = rig.writers["wall"]
    writer.submit(filled(WALL, 1), show_at=3600.0)
    wait_until(lambda: seen, "the load")
    assert writer.wire(1) == bytes(300)
    rig.stop()
    assert writer.stats.problem == "stopped"
    assert writer.wire(1) == b"\1" * 300


@pytest.mark.parametrize(
    ("load", "pixels", "up", "wait"),
    [
        (0.015, 50, True, 0.015),
        (0.030, 50, True, 0.002),
        (0.015, 1000, True, 0.002),
        (0.015, 50, False, 0.002),
    ],
    ids=["keeps up", "slow link", "slow chain", "down"],
)
def test_at_44_fps_boards_wait_only_for_one_that_keeps_up(load, pixels, up, wait):
    now, waits = 0.0, {}
    rig = Rig([WALL, board(ws2816(1, pixels), name="roof")], clock=lambda: now)
    for (name, writer), state in zip(rig.writers.items(), [(0.002, True), (load, up)], strict=True):
        writer._pacer.load_seconds, writer.stats.up = state
        writer.submit = lambda _, show_at, wake, name=name: waits.update({name: show_at - now})
    for _ in range(44):
        now += 1 / 44
        rig.submit(dict.fromkeys(rig.writers, Frame(b"")))
    assert waits == pytest.approx({"wall": wait, "roof": wait})


def test_histogram_bounds_are_inclusive():
    histogram = Histogram((1.0, 2.0))
    for seconds in (1.0, 1.5, 2.0, 9.0):
        histogram.observe(seconds)
    assert (histogram.counts, histogram.sum) == ([1, 2, 1], 13.5)
