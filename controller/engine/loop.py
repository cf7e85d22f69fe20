"""The frame loop: runs the pipeline from the event loop, when packets come and when time is up."""

import asyncio
import math
import time
from collections.abc import Callable, Sequence

from controller.engine.failures import Failures
from controller.engine.network import Network
from controller.engine.pipeline import Pipeline, Setup
from controller.engine.source_log import SourceLog
from controller.engine.workload import Workload
from controller.network.inlet import Inlet
from controller.network.readers import BATCH
from protocols.receiving.batch import Batch, Sender
from protocols.receiving.receiver import Request

_BEAT = 0.1
"""How often silent sources are looked for."""
_RESTING_BEAT = 0.5
"""While there are none."""
_STALL = 2 * _RESTING_BEAT
_DEAD_AFTER = 2.0
_LONGEST_NAP = 0.0035
_SHORTEST_NAP = 0.0002
"""Also about how late a sleep ends."""


class FrameLoop:
    def __init__(self, pipeline: Pipeline, network: Network) -> None:
        self._pipeline = pipeline
        self._network = network
        self._inlets: list[Inlet] = []
        self._loop = asyncio.get_running_loop()
        self.workload = Workload()
        self._source_log = SourceLog()
        self._reading = Failures("reading packets")
        self._showing = Failures("making a frame")
        self._chores = Failures("a chore beside the show")
        self._alarm: asyncio.TimerHandle | None = None
        self._resting = False
        self._next_beat = self._loop.call_soon(self._beat)
        self._last_beat = self._loop.time()
        pipeline.wake = lambda: self._run(())
        self._watch(network.every_inlet)

    @property
    def alive(self) -> bool:
        """False if it has stopped, or keeps failing at something that frames depend on."""
        now = self._loop.time()
        failing = self._reading.persist(now) or self._showing.persist(now)
        return now - self._last_beat < _DEAD_AFTER and not failing

    def change(self, setup: Setup) -> None:
        """Go on with another venue, between two frames. Raises `StartError` before any change."""
        inlets = self._network.open_inlets(setup.plan.venue, setup.plan)
        self._run(self._inlets)
        # Still watched, so that a burst which waited meanwhile is read and not given up.
        self._pipeline.change(setup)
        self._watch([])
        try:
            self._network.change(inlets)
        finally:
            self._watch(self._network.every_inlet)

    def stop(self) -> None:
        self._watch([])
        self._next_beat.cancel()
        if self._alarm:
            self._alarm.cancel()

    def _watch(self, inlets: list[Inlet]) -> None:
        for inlet in self._inlets:
            self._loop.remove_reader(inlet.socket)
        self._inlets = inlets
        self.workload.forget_inlets()
        for inlet in inlets:
            self._loop.add_reader(inlet.socket, self._read, inlet)

    def _read(self, inlet: Inlet) -> None:
        self._run([inlet])
        if self._resting and self._pipeline.receiver.sources:
            self._next_beat.cancel()
            self._plan_beat()
        # A pass costs as much as 100 packets, so in mid-burst it pays to let more gather. The
        # event loop's own timers are too coarse to be back in time for the last packet.
        end = self._pipeline.receiver.expected_end()
        if end is not None and not self.workload.queueing:
            until = min(end - _SHORTEST_NAP, self._alarm.when() if self._alarm else math.inf)
            if (nap := until - self._loop.time()) > _SHORTEST_NAP:
                time.sleep(min(nap, _LONGEST_NAP, inlet.patience))

    def _run(self, inlets: Sequence[Inlet]) -> float:
        # The time is taken before the sockets are read, so that a delay of our own is never
        # mistaken for silence from a source.
        now = self._loop.time()
        overdue = self._alarm is not None and self._alarm.when() <= now
        others = []
        for inlet in self._inlets if overdue else inlets:
            batch = inlet.drain()
            self.workload.note_read(inlet, batch is not None and len(batch.rows) == BATCH, now)
            if batch:
                others += self._receive(inlet, batch)
        if self.workload.may_show(now):
            self._advance(now)
            self.workload.note_shown(now, self._loop.time())
        if others:
            self._chore(lambda: self._network.answer(others, now))
        return now

    def _receive(self, inlet: Inlet, batch: Batch) -> list[tuple[Request, Sender]]:
        now = self._loop.time()
        try:
            requests = self._pipeline.receiver.receive(inlet.protocol, batch, now)
        except Exception:
            self._reading.note(now)
            return []
        # While other packets get through, a sender of odd ones cannot have us restarted.
        self._reading.forgive()
        return requests

    def _advance(self, now: float, expire: bool = False) -> None:
        # Success forgives nothing here, because most calls have no frame to make.
        try:
            if expire:
                self._pipeline.receiver.expire(now)
            self._wake_at(self._pipeline.advance(now))
        except Exception:
            self._showing.note(now)

    def _chore(self, chore: Callable[[], None]) -> None:
        try:
            chore()
        except Exception:
            self._chores.note(self._loop.time())

    def _wake_at(self, due: float | None) -> None:
        # Each packet moves the deadline on. Waking early once is cheaper than resetting a timer.
        if due is None or (self._alarm and self._alarm.when() <= due):
            return
        if self._alarm:
            self._alarm.cancel()
        self._alarm = self._loop.call_at(due, self._ring)

    def _ring(self) -> None:
        self._alarm = None
        self._run(self._inlets)

    def _plan_beat(self) -> None:
        self._resting = not self._pipeline.receiver.sources
        self._next_beat = self._loop.call_later(
            _RESTING_BEAT if self._resting else _BEAT, self._beat
        )

    def _beat(self) -> None:
        self._plan_beat()
        now = self._run(self._inlets)
        # After a stall of our own, the packets that keep a source alive may still be unread.
        self._advance(now, expire=now - self._last_beat < _STALL)
        self._chore(lambda: self._source_log.review(self._pipeline.receiver.sources.values(), now))
        self._chore(lambda: self._network.review(now))
        self.workload.review(now)
        self._last_beat = now
