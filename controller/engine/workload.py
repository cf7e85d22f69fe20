"""Whether the controller keeps up with its packets, and what it leaves undone when it does not.

Reading a packet is cheaper than showing it. So once packets have been queueing for a while, frames
are made only now and then, from the newest that has been read, and the queue empties.
"""

import math
import time
from collections.abc import Callable

_BEHIND_AFTER = 0.05
_SHARE_FOR_FRAMES = 0.25
"""Of the time, while behind."""
_FULL_CORE = 0.9
"""Python runs one thread at a time, so one core is all that there is."""
_STRAINED_SECONDS = 3


class Workload:
    def __init__(self, cpu_seconds: Callable[[], float] = time.process_time) -> None:
        self._cpu_seconds = cpu_seconds
        self._queueing_since: dict[object, float] = {}
        self._next_frame = -math.inf
        self._was_behind = False
        self._reviewed: tuple[float, float] | None = None
        self._strain = 0

    @property
    def overloaded(self) -> bool:
        return self._strain >= _STRAINED_SECONDS

    @property
    def queueing(self) -> bool:
        return bool(self._queueing_since)

    def note_read(self, inlet: object, more_waiting: bool, now: float) -> None:
        if more_waiting:
            self._queueing_since.setdefault(inlet, now)
        else:
            self._queueing_since.pop(inlet, None)

    def may_show(self, now: float) -> bool:
        if now - min(self._queueing_since.values(), default=now) < _BEHIND_AFTER:
            return True
        self._was_behind = True
        return now >= self._next_frame

    def note_shown(self, began: float, ended: float) -> None:
        self._next_frame = began + (ended - began) / _SHARE_FOR_FRAMES

    def forget_inlets(self) -> None:
        self._queueing_since.clear()

    def review(self, now: float) -> None:
        """To be called at least once a second."""
        then, cpu_then = self._reviewed = self._reviewed or (now, self._cpu_seconds())
        if now - then >= 1:
            cpu = self._cpu_seconds()
            strained = self._was_behind or cpu - cpu_then > _FULL_CORE * (now - then)
            # It counts down too, so that the verdict does not flicker.
            self._strain = min(
                max(self._strain + (1 if strained else -1), 0), _STRAINED_SECONDS + 2
            )
            self._reviewed, self._was_behind = (now, cpu), False
