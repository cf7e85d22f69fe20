"""All the boards of a venue, and the moment at which they change together.

No writer ever waits for another. Each frame is given a moment to be shown, late enough for the
slowest of the boards that keep up to have loaded it, going by their recent loads. A board that
misses the moment is late alone.
"""

import math
import time
from collections import deque
from collections.abc import Callable, Iterable, Mapping

from outputs.board import BoardSpec, Frame
from outputs.drivers import DRIVERS
from outputs.wakeup import Wakeup, wake_in_turn
from outputs.writer import Writer

LONGEST_WAIT = 0.035
"""A board whose load takes longer than this is not waited for."""
_STILL_INTERVAL = 0.1
"""A longer time between frames is a pause, and says nothing of the frame rate."""
_NO_PACE = (-math.inf, _STILL_INTERVAL)
_START_SECONDS = 2.0
_STOP_SECONDS = 2.0


class Rig:
    def __init__(
        self, specs: Iterable[BoardSpec], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._wake_queue: deque[Wakeup] = deque()
        self.writers = {
            spec.name: Writer(spec, DRIVERS[spec.driver], clock, self._wake_queue) for spec in specs
        }
        self._clock = clock
        self._pace = dict.fromkeys(self.writers, _NO_PACE)
        """By board, when it last got a frame and the smoothed time between its frames."""

    def start(self) -> None:
        """Start the writers, and give each a moment to open its board or find it absent."""
        for writer in self.writers.values():
            writer.start()
        deadline = time.monotonic() + _START_SECONDS
        for writer in self.writers.values():
            writer.tried.wait(max(0.0, deadline - time.monotonic()))

    def stop(self) -> None:
        """Let go of the boards without blanking them. A hung driver is left behind."""
        for writer in self.writers.values():
            writer.stop()
        deadline = time.monotonic() + _STOP_SECONDS
        for writer in self.writers.values():
            writer.join(max(0.0, deadline - time.monotonic()))

    def change(self, specs: Iterable[BoardSpec]) -> dict[str, str]:
        """Go on with these boards. Never blocks. Returns the former name of each that stays."""
        before = {writer.spec.identity: (name, writer) for name, writer in self.writers.items()}
        writers, former = {}, {}
        for spec in specs:
            if spec.identity in before:
                former[spec.name], writer = before.pop(spec.identity)
                writer.change(spec)
            else:
                writer = Writer(spec, DRIVERS[spec.driver], self._clock, self._wake_queue)
                writer.start()
            writers[spec.name] = writer
        for _, writer in before.values():
            writer.stop(blank=True)
        self._pace = {name: self._pace.get(name, _NO_PACE) for name in writers}
        self.writers = writers
        return former

    def submit(self, frames: Mapping[str, Frame]) -> None:
        """Hand over frames, by board name, to be shown together. Never blocks."""
        now = self._clock()
        interval = self._note_pace(frames, now)
        longest = min(interval, LONGEST_WAIT)
        wait = 0.0
        for name in frames:
            writer = self.writers[name]
            load = writer.load_seconds
            if wait < load <= longest and writer.line_seconds <= interval and writer.stats.up:
                wait = load
        for name, frame in frames.items():
            self.writers[name].submit(frame, now + wait, wake=False)
        wake_in_turn([self.writers[name].wakeup for name in frames], self._wake_queue)

    def _note_pace(self, names: Iterable[str], now: float) -> float:
        """The time between frames for whichever of these boards gets them fastest."""
        shortest = _STILL_INTERVAL
        for name in names:
            last, interval = self._pace[name]
            interval += (min(now - last, _STILL_INTERVAL) - interval) / 4
            self._pace[name] = (now, interval)
            shortest = min(shortest, interval)
        return shortest
