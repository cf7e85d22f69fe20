"""The time of day, in terms of the engine's own clock, which never steps."""

from collections.abc import Callable

_STEP = 0.05


class WallClock:
    def __init__(self, steady: Callable[[], float], wall: Callable[[], float]) -> None:
        self._steady, self._wall = steady, wall
        self.epoch = steady() - wall()
        """The start of 1970 by the steady clock."""

    def read(self) -> float:
        """`epoch`, which changes only when the wall clock has been set."""
        before, wall, after = self._steady(), self._wall(), self._steady()
        # Against both readings, so that a pause of our own between them is no step.
        if not before - _STEP <= self.epoch + wall <= after + _STEP:
            self.epoch = (before + after) / 2 - wall
        return self.epoch
