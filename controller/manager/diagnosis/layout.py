"""What the patch expects of each row of the levels."""

import numpy as np

from controller.patch.board import BoardPlan
from controller.patch.plan import Plan
from protocols.wire.packets import SLOTS


class Layout:
    def __init__(self, plan: Plan) -> None:
        rows = len(plan.universes) + len(plan.pages)
        self.ends = [0] * rows
        """The last channel that is read."""
        self.formats: list[set[tuple[int, int]]] = [set() for _ in range(rows)]
        """The colours and bits of the pixels that are read."""
        self.crossed = [False] * rows
        """A chain runs on from this row into the next."""
        self._numbers = plan.rows
        for board in plan.boards.values():
            self._read(board)

    def _read(self, board: BoardPlan) -> None:
        for plan in board.chains:
            slots = plan.chain.slots
            form = slots.shape[1], 8 if slots[0, 0, 0] == slots[0, 0, 1] else 16
            ordered, rows = np.sort(slots, axis=None), plan.rows.tolist()
            limits = np.searchsorted(ordered, [self._numbers[row] * SLOTS for row in rows])
            for row, last in zip(rows, ordered[limits - 1].tolist(), strict=True):
                self.ends[row] = max(self.ends[row], last % SLOTS + 1)
                self.formats[row].add(form)
                following = self._numbers[row + 1] if row + 1 in rows else None
                self.crossed[row] |= following == self._numbers[row] + 1
