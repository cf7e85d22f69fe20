"""The packets of a sender that wait for the rest of their frame.

While the sender sends sync packets, only they end a frame. Otherwise it is shown when

    every live universe of the sender is in     at once; the usual case
    a universe comes a second time
    the sender goes quiet                       at `deadline`

In the first two cases the next frame may have begun already, so `frame_end` says where to cut.
"""

import math
from array import array
from collections import deque

import numpy as np

from protocols.receiving.cells import Index
from protocols.receiving.frame_end import A_FEW, FrameEnd, Pause
from protocols.receiving.row_moves import RowMoves
from protocols.wire.packets import Protocol

SHORTEST_WAIT = 0.004
LONGEST_WAIT = 0.030
"""OLA leaves up to 25 ms between the universes of one frame."""

_SHARE_OF_PERIOD = 0.75
_INDEX: str = np.dtype(np.intp).char


class Burst:
    """The cells of one sender and sync address that have arrived and are not shown yet."""

    def __init__(self, protocol: Protocol, rows: int, now: float) -> None:
        self.protocol = protocol
        self.arrivals: array[int] = array(_INDEX)
        self.size = 0
        """How many streams take part."""
        self.heard = now
        self.frames = 0
        self.grew = False
        """It has a universe that is new, so it cannot be known to be complete."""
        self.gap_since = math.inf
        """If a stream has skipped sequence numbers, when it was heard before that."""
        self.counts_by_universe = False
        """It is known not to share one counter among its universes."""
        self.went_back = False
        """One of its streams has been followed to a number that was behind."""
        self.synced_until = -math.inf
        self.sync_sequence: int | None = None
        self.freezes = False
        """Once it has been synced, it waits for sync however long that takes."""
        self._rows = rows
        self._end = FrameEnd()
        self._pauses: list[Pause] = []
        self._pause_before = 0.0
        self._periods: deque[float] = deque(maxlen=8)
        """A universe that changes seldom says little of the frame rate, so the shortest counts."""
        self._wait = LONGEST_WAIT
        self._began = now
        self._lasted = (0.0, 0.0)
        """How long the last two frames took to arrive."""
        self._last_size = 0
        self._parts: deque[int | None] = deque([None], maxlen=A_FEW)
        """For each of the last frames, 0 if it had every universe, else a mark of which it had."""

    def add(self, cells: Index, now: float, period: float) -> None:
        """`period` has passed since the first of these was last sent."""
        pause = now - self.heard
        if not self.arrivals:
            self._began, self._pause_before = now, pause
            # Frames that queued up, and were read together, have no period.
            if period > SHORTEST_WAIT:
                self._periods.append(period)
                self._wait = min(min(self._periods) * _SHARE_OF_PERIOD, LONGEST_WAIT)
        elif pause:
            self._pauses.append((pause, len(self.arrivals)))
        self.arrivals.frombytes(cells.tobytes())
        self.heard = now

    def repatch(self, moves: RowMoves) -> None:
        self.arrivals = array(_INDEX, map(moves.cell, self.arrivals))
        self._rows, self._end = moves.rows, FrameEnd()

    def remove(self, cell: int) -> None:
        self.arrivals.remove(cell)
        self._pauses.clear()

    def awaits_sync(self, now: float) -> bool:
        return now < self._runs_free_from()

    def period(self) -> float:
        """From frame to frame; 0 if it has sent only one."""
        return min(self._periods, default=0.0)

    def room(self) -> int:
        """How many more may arrive before it could be complete."""
        return max(1, self.size - len(self.arrivals))

    def is_complete(self, now: float) -> bool:
        return len(self.arrivals) >= self.size and not self.grew and not self.awaits_sync(now)

    def expected_end(self) -> float:
        """When the rest should be in, at the pace of the frames before."""
        left = 1 - len(self.arrivals) / max(self._last_size, 1)
        return self.heard + left * min(self._lasted)

    def deadline(self) -> float:
        """When to stop waiting for more."""
        wait = self._wait
        if len(self.arrivals) == self._last_size and self._is_the_usual_part():
            wait = min(wait, 2 * max(self._pauses, default=(0.0,))[0])
        return max(self.heard + max(wait, SHORTEST_WAIT), self._runs_free_from())

    def end(self) -> Index:
        """Take everything."""
        return self._take(len(self.arrivals))

    def end_complete(self) -> Index:
        """Take the frame from a burst that has every universe."""
        end, pauses, outer = self._end, self._pauses, self._pause_before
        if end.is_plain(pauses, outer):
            return self.end()
        in_step = self.gap_since == math.inf and self._parts.count(0) == len(self._parts)
        count = end.find(self.arrivals, self._rows, pauses, outer, in_step)
        return self._take(count or len(self.arrivals))

    def end_repeated(self, again: int, now: float) -> Index:
        """Take the frame that holds the previous packet of cell `again`."""
        first, outer = self.arrivals.index(again), now - self.heard
        pauses = [(seconds, at - first) for seconds, at in self._pauses if at > first]
        if self._end.is_plain(pauses, outer):
            return self.end()
        cells = self.arrivals[first:]
        count = self._end.find(cells, self._rows, pauses, outer, in_step=False)
        return self._take(first + count if count else len(self.arrivals))

    def _runs_free_from(self) -> float:
        return math.inf if self.freezes and self.synced_until > -math.inf else self.synced_until

    def _is_the_usual_part(self) -> bool:
        """A sender that keeps sending the same few of its universes need not be waited for."""
        return not self.grew and self._parts.count(_mark(self.arrivals)) == len(self._parts)

    def _take(self, count: int) -> Index:
        frame, self.arrivals = self.arrivals[:count], self.arrivals[count:]
        self._parts.append(0 if count >= self.size else _mark(frame))
        if count >= self.size:
            self._end.learn(frame)
        self._last_size, self._lasted = count, (self._lasted[1], self.heard - self._began)
        if self.arrivals:
            self._pause_before = next((pause for pause, at in self._pauses if at == count), 0.0)
            self._pauses = [(pause, at - count) for pause, at in self._pauses if at > count]
            self._began = self.heard - sum(pause for pause, _ in self._pauses)
        else:
            self._pauses.clear()
            self.grew = False
        self.frames += 1
        return np.frombuffer(frame, np.intp)


def _mark(cells: "array[int]") -> int:
    """The same for the same cells in any order, and never 0."""
    return len(cells) + (sum(cells) << 16)
