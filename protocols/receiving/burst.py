"""Where one frame of a source ends and the next begins.

A source sends a frame as a burst: one packet for each universe, or for each that changed, in any
order. While it sends sync packets, only they end a burst. Otherwise the burst is over when

    every live universe of the source is in     at once; the usual case
    a universe comes a second time              it ended somewhere since the first: `_seam`
    the source goes quiet                       after `deadline`

A burst that brings a new universe cannot be known to be complete, so it ends in one of the other
two ways. One that may have lost a packet can be completed by the next frame's, so it is searched
for a seam too. A source that never pauses has its seam where its universes start over: `_wrap`.
"""

import math
from array import array
from itertools import pairwise

import numpy as np

from protocols.receiving.cells import Index
from protocols.receiving.row_moves import RowMoves

SHORTEST_WAIT = 0.004
LONGEST_WAIT = 0.030
"""OLA leaves up to 25 ms between the universes of one frame."""

_SHARE_OF_PERIOD = 0.75
_SHORTEST_PAUSE = 0.001
_LONGEST_PACE = 0.008
"""Well over the frame loop's longest nap."""
_WRAPS_TO_BELIEVE = 3
_INDEX: str = np.dtype(np.intp).char


class Burst:
    """The cells of one source and sync address that have arrived and are not shown yet."""

    def __init__(self, rows: int, now: float) -> None:
        self.arrivals: array[int] = array(_INDEX)
        self.size = 0
        """How many streams take part."""
        self.heard = now
        self.frames = 0
        self.grew = False
        """It has a universe that the source was not sending before."""
        self.suspect = False
        """It may have lost a packet."""
        self.synced_until = -math.inf
        self.sync_sequence: int | None = None
        self.freezes = False
        """Once it has been synced, it waits for sync however long that takes."""
        self._rows = rows
        self._pauses: list[tuple[float, int]] = []
        """Each pause within the burst, and how many arrivals came before it."""
        self._period = 0.0
        self._pause_before = 0.0
        self._last_size = 0
        self._began = now
        self._lasted = (0.0, 0.0)
        """How long the last two took to arrive."""
        self._wraps = 0

    def add(self, cells: Index, now: float, period: float) -> None:
        """`period` has passed since the first of these was last sent."""
        pause = now - self.heard
        if not self.arrivals:
            self._began, self._period, self._pause_before = now, period, pause
        elif pause:
            self._pauses.append((pause, len(self.arrivals)))
        self.arrivals.frombytes(cells.tobytes())
        self.heard = now

    def repatch(self, moves: RowMoves) -> None:
        self.arrivals = array(_INDEX, map(moves.cell, self.arrivals))
        self._rows = moves.rows

    def remove(self, cell: int) -> None:
        self.arrivals.remove(cell)
        self._pauses.clear()

    def awaits_sync(self, now: float) -> bool:
        return now < self._runs_free_from()

    def room(self) -> int:
        """How many more may arrive before it could be complete."""
        return max(1, self.size - len(self.arrivals))

    def is_complete(self, now: float) -> bool:
        return len(self.arrivals) >= self.size and not self.grew and not self.awaits_sync(now)

    def expected_end(self) -> float:
        """When the rest should be in, at the pace of the bursts before."""
        left = 1 - len(self.arrivals) / max(self._last_size, 1)
        return self.heard + left * min(self._lasted)

    def deadline(self) -> float:
        """When to stop waiting for more."""
        if self.grew and not self.frames:
            wait = LONGEST_WAIT
        elif len(self.arrivals) >= self._last_size and not self.grew:
            wait = SHORTEST_WAIT
        else:
            period = max(self._period, self._pause_before)
            wait = min(max(period * _SHARE_OF_PERIOD, SHORTEST_WAIT), LONGEST_WAIT)
        return max(self.heard + wait, self._runs_free_from())

    def end(self) -> Index:
        """Take everything."""
        return self._take(len(self.arrivals))

    def end_complete(self) -> Index:
        """Take the frame from a burst that has every universe."""
        seam = self._seam(0, self._pause_before / 2) if self.suspect else None
        return self._take(seam or self._wrap(self._pause_before) or len(self.arrivals))

    def end_repeated(self, again: int, now: float) -> Index:
        """Take the frame that holds the previous packet of cell `again`."""
        first, pause = self.arrivals.index(again), now - self.heard
        seam = self._seam(first, pause * 2) or self._wrap(pause)
        return self._take(seam if seam and seam > first else len(self.arrivals))

    def _runs_free_from(self) -> float:
        return math.inf if self.freezes and self.synced_until > -math.inf else self.synced_until

    def _seam(self, first: int, telling: float) -> int | None:
        """How many arrivals come before the longest pause after `first`, if over `telling`."""
        rows, arrivals = self._rows, self.arrivals
        # A short pause between ascending universes is the source's pace, or a nap of our own.
        pauses = (
            (pause, at)
            for pause, at in self._pauses
            if at > first
            and (pause > _LONGEST_PACE or arrivals[at - 1] % rows > arrivals[at] % rows)
        )
        pause, count = max(pauses, default=(0.0, 0))
        return count if pause > max(telling, _SHORTEST_PAUSE) else None

    def _wrap(self, pause_around: float) -> int | None:
        """How many arrivals come before the universes start over, where no pause says more."""
        rows, arrivals = self._rows, self.arrivals
        wraps, self._wraps = self._wraps, 0
        if arrivals[0] % rows <= arrivals[-1] % rows or not self._pauses:
            return None
        if pause_around > 2 * max(self._pauses)[0]:
            return None
        falls = [n for n, (a, b) in enumerate(pairwise(arrivals), 1) if a % rows > b % rows]
        if len(falls) != 1:
            return None
        self._wraps = wraps + 1
        return falls[0] if self.suspect or self._wraps >= _WRAPS_TO_BELIEVE else None

    def _take(self, count: int) -> Index:
        frame, self.arrivals = self.arrivals[:count], self.arrivals[count:]
        if self.arrivals:
            self._pause_before = next((pause for pause, at in self._pauses if at == count), 0.0)
            self._pauses = [(pause, at - count) for pause, at in self._pauses if at > count]
        else:
            self._pauses.clear()
            self.grew = self.suspect = False
        self._last_size, self._lasted = count, (self._lasted[1], self.heard - self._began)
        self.frames += 1
        return np.frombuffer(frame, np.intp)
