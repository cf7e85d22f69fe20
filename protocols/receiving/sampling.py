"""Keeps a backup off the LEDs while the console may just not have been heard yet.

A row with no source is held for a while when a source appears at two moments: just after the start,
when nothing is known, and after sources of different priorities vanished together, as they do when
a cable is pulled. In the second case the wait ends as soon as the higher priority is back.
"""

import math

from protocols.receiving.merge import Merger
from protocols.receiving.row_moves import RowMoves


class Sampling:
    def __init__(self, merger: Merger, seconds: float) -> None:
        self._merger = merger
        self._seconds = seconds
        self._start_ends: float | None = None
        self._expected: dict[int, int] = {}
        """For a row, the priority that it lost together with a lower one."""
        self._until: dict[int, float] = {}
        """In the order of their ends."""

    def start(self, now: float) -> None:
        """Only the first call counts."""
        if self._start_ends is None:
            self._start_ends = now + self._seconds

    def repatch(self, moves: RowMoves, seconds: float, has_new_rows: bool) -> None:
        self._expected, self._until = moves.rekey(self._expected), moves.rekey(self._until)
        self._seconds = seconds
        if has_new_rows:
            self._start_ends = None

    def expect(self, row: int, priority: int) -> None:
        self._expected[row] = priority

    def hear(self, row: int, priority: int, has_priorities: bool, now: float) -> None:
        """A source has begun to send levels on this row."""
        if self._merger.live[row]:
            return
        if row in self._expected:
            if priority >= self._expected[row]:
                self._release(row)
            elif self._seconds:
                self._hold(row, now + self._seconds)
        elif has_priorities and self._start_ends is not None and now < self._start_ends:
            self._hold(row, self._start_ends)

    def deadline(self) -> float:
        return next(iter(self._until.values()), math.inf)

    def end_overdue(self, now: float) -> None:
        while self.deadline() <= now:
            self._release(next(iter(self._until)))

    def _hold(self, row: int, until: float) -> None:
        self._until.setdefault(row, until)
        self._merger.held[row] = True

    def _release(self, row: int) -> None:
        self._until.pop(row, None)
        self._expected.pop(row, None)
        self._merger.unhold(row)
