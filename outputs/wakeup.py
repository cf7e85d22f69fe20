"""Wakes the writers one after another.

Only one thread runs Python at a time. Woken all at once, each would go back to sleep waiting for
its turn, which costs more than its work. So whoever wakes first wakes the next, and then works.
"""

import threading
from collections import deque
from collections.abc import Iterable


class Wakeup:
    def __init__(self, queue: "deque[Wakeup] | None" = None) -> None:
        """Those that share a `queue` can be woken in turn."""
        self._queue = deque() if queue is None else queue
        self._waiting = False
        # Releasing a bare lock wakes a thread at a fraction of an Event's cost.
        self._lock = threading.Lock()
        self._lock.acquire()

    def wait(self, seconds: float) -> None:
        self._waiting = True
        self._lock.acquire(timeout=seconds)
        self._waiting = False
        wake_in_turn((), self._queue)

    def wake(self) -> bool:
        """True if its thread is waiting, and so is sure to wake the next."""
        try:  # noqa: SIM105 (`suppress` would double the cost)
            self._lock.release()
        except RuntimeError:
            pass
        return self._waiting


def wake_in_turn(wakeups: Iterable[Wakeup], queue: deque[Wakeup]) -> None:
    """A thread that is busy, or hung, holds up none of those after it."""
    queue.extend(wakeups)
    try:
        while not queue.popleft().wake():
            pass
    except IndexError:
        pass
