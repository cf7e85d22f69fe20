"""When one board may be loaded and shown, going by the time that its data lines take."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable

from outputs.board import BoardSpec, Driver

_SLOW_SECONDS = 1.0
"""For so long after skipping a frame, a board counts as slower than its source."""
_NOT_WORTH_A_SLEEP = 0.001
_SHORT_SLEEP = 0.1
"""Not worth the cost of being able to stop during it."""


class Pacer:
    def __init__(
        self, spec: BoardSpec, driver: Driver, clock: Callable[[], float], stopping: threading.Event
    ) -> None:
        self.load_seconds = 0.0
        """How long a load usually takes: the median of the last few, so one stall is ignored."""
        self.shown_at = -math.inf
        """When the last frame began on the lines, or will."""
        self._driver = driver
        self._clock = clock
        self._stopping = stopping
        self._load_times: deque[float] = deque(maxlen=5)
        self._skipped_at: float | None = None
        self._lines_free_at = -math.inf
        """For the frame that is being sent."""
        self.configure(spec)

    def configure(self, spec: BoardSpec) -> None:
        self.line_seconds = self._driver.line_seconds(spec)
        refresh_ms = [port.chip.refresh_ms for port in spec.ports if port.chip.refresh_ms]
        chips_need = min(refresh_ms, default=math.inf) / 1000 / 3
        self.resend_seconds = min(chips_need, self._driver.resend_seconds)

    def note_skip(self) -> None:
        self._skipped_at = self.shown_at

    def wait_to_load(self) -> float:
        """Returns the time at which the wait ended."""
        self._lines_free_at = self.shown_at + self.line_seconds
        if self._skipped_at is not None and self.shown_at > self._skipped_at + _SLOW_SECONDS:
            self._skipped_at = None
        if self._driver.queues and self._skipped_at is None:
            # Every frame gets its turn, so the board may as well have it now and keep the time.
            return self._wait_until(self.shown_at)
        # Choose the frame as late as the LEDs allow, so that a slow chain gets the newest.
        head_start = self.load_seconds if self._driver.overlaps else 0.0
        return self._wait_until(self._lines_free_at - head_start)

    def wait_to_show(self, show_at: float) -> None:
        self._wait_until(show_at if self._driver.queues else max(show_at, self._lines_free_at))

    def note_shown(self, load_seconds: float) -> None:
        now = self._clock()
        self.shown_at = max(now, self._lines_free_at) if self._driver.queues else now
        self._load_times.append(load_seconds)
        self.load_seconds = sorted(self._load_times)[(len(self._load_times) - 1) // 2]

    def wait_for_lines(self) -> None:
        """Even while stopping, for a last frame."""
        time.sleep(max(0.0, self.shown_at + self.line_seconds - self._clock()))

    def _wait_until(self, moment: float) -> float:
        now = self._clock()
        if moment - now < _NOT_WORTH_A_SLEEP:
            return now
        if moment - now < _SHORT_SLEEP:
            time.sleep(moment - now)
        else:
            self._stopping.wait(moment - now)
        return self._clock()
