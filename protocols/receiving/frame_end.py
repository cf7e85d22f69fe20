"""Where a frame ends, for a sender that sends no sync.

A frame has each universe once at most. So when all the sender's universes are in, or one comes
again, a frame has ended somewhere among the packets that wait. It ended at the sender's break:

    the pause that stands out from the others or, failing that, where its universes start over.

One late packet must not move the frames of a sender that is in step, so for such a sender a break
in a new place is believed only the second time. Nothing else is carried from frame to frame but
the sender's usual order, so a wrong guess does not last.
"""

from array import array
from collections.abc import Sequence

import numpy as np

from protocols.receiving.cells import Index

_CLEAR = 2.5
"""A pause stands out when it is this many times as long as another. A lost packet makes it 2."""
A_FEW = 3
"""Frames that make a habit."""


Pause = tuple[float, int]
"""Its length, and how many packets came before it."""


class FrameEnd:
    def __init__(self) -> None:
        self._order = b""
        """The sender's cells, as they usually come."""
        self._other_orders = A_FEW
        self._searched = b"", b""
        self._found: tuple[int | None, bool] = None, False
        """Kept because a paced sender asks the same question with every frame."""
        self._pause_before: int | None = None
        self._break_before: int | None = None
        """The cells before which the last search found its clear pause, and its break."""

    def is_plain(self, pauses: Sequence[Pause], outer: float) -> bool:
        """Whether the pause that borders the packets stands out from all those among them."""
        if pauses and outer < _CLEAR * max(pauses)[0]:
            return False
        self._pause_before = self._break_before = None
        return True

    def find(
        self, cells: "array[int]", rows: int, pauses: Sequence[Pause], outer: float, in_step: bool
    ) -> int:
        """How many of `cells` come before a break among them; 0 if they are all one frame."""
        *others, (seconds, at) = sorted(pauses)
        # One nearly as long as the outer pause is the same pause, a frame away.
        clear = seconds > _CLEAR * (others[-1][0] if others else 0) and seconds > 0.75 * outer
        pause_before = cells[at] if clear else None
        dwarfs_outer = seconds > _CLEAR * outer
        always_there = clear and dwarfs_outer and pause_before == self._pause_before
        self._pause_before = pause_before
        if always_there:
            return at
        if (both := (cells.tobytes(), self._order)) != self._searched:
            now, usual = (np.frombuffer(each, np.intp) % rows for each in both)
            self._searched, self._found = both, (_start_over(now, usual), _is_sorted(usual))
        start, keeps_order = self._found
        # A sender that keeps its universes in order pauses for other reasons too.
        if start is None or (clear and (start or dwarfs_outer) and not keeps_order):
            start = at if clear else 0
        seen_before, self._break_before = self._break_before, cells[start]
        return 0 if in_step and seen_before != self._break_before else start

    def learn(self, frame: "array[int]") -> None:
        """From a frame that has every universe, unless its break was found elsewhere."""
        if self._break_before in (None, frame[0]):
            order = frame.tobytes()
            self._other_orders = 0 if order == self._order else self._other_orders + 1
            if self._other_orders > A_FEW:
                self._order, self._other_orders = order, 0


def _start_over(rows: Index, last_order: Index) -> int | None:
    """Where rising or falling universes turn back, or else where the last order begins again."""
    steps = np.concatenate((rows[:1] - rows[-1:], rows[1:] - rows[:-1]))
    for turns in (steps < 0, steps > 0):
        if np.count_nonzero(turns) == 1:
            return int(turns.argmax())
    if len(rows) == len(last_order):
        start = int((rows == last_order[0]).argmax())
        if np.array_equal(np.roll(rows, -start), last_order):
            return start
    return None


def _is_sorted(rows: Index) -> bool:
    return len(rows) > 1 and np.count_nonzero(rows[1:] > rows[:-1]) in (0, len(rows) - 1)
