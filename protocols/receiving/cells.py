"""The slots and state of every stream, in arrays, so that a frame needs no loop over universes.

Each patched universe is a row, each row has `MOST_SOURCES` layers, and a stream holds one layer of
its row: its cell, `layer * rows + row`. Packets are written to `arriving`. When their frame is
whole it is copied to `settled`, and only that is merged, so a frame from one source never exposes
half a frame from another. Layers that are never used are never touched, and take no memory.
"""

from enum import IntFlag
from typing import Any

import numpy as np
from numpy.typing import NDArray

from protocols.receiving.row_moves import RowMoves
from protocols.receiving.sparse import sparse_zeros
from protocols.wire.packets import SLOTS
from protocols.wire.sacn import HIGHEST_PRIORITY

MOST_SOURCES = 8
"""On one universe."""
ABSENT = -1

Index = NDArray[np.intp]

_CHANGE_BITS = 48


class Hidden(IntFlag):
    """Why a cell is received, but left out of the merge."""

    NEW = 1
    COPY = 2


def span(index: Index) -> Index | slice:
    """For an ascending index, a slice if there is one, which numpy copies faster."""
    if len(index) and index.item(-1) - index.item(0) == len(index) - 1:
        return slice(index.item(0), index.item(-1) + 1)
    return index


class Cells:
    def __init__(self, rows: int, ltp: bool) -> None:
        self.depth = 1
        """No layer from this one on is in use."""
        self.hidden_count = 0
        self._any_by_slot = False
        self._frames = 0
        self._allocate(rows, ltp)

    def _allocate(self, rows: int, ltp: bool) -> None:
        count = MOST_SOURCES * rows
        self.rows = rows
        self.ltp = ltp
        self.owner = np.zeros(count, np.int64)
        """The same number for the cells of one source; 0 for a free cell."""
        self.heard = np.zeros(count)
        self.timeout = np.full(count, np.inf)
        self.sequence = np.zeros(count, np.uint8)
        self.step = np.zeros(count, np.int8)
        """How its number last changed. This and the next three are explained in `sequence`."""
        self.trust = np.zeros(count, np.int8)
        """Not below 0 while it usually counts by ones."""
        self.excused = np.zeros(count, np.int8)
        """Packets without levels since the last that had some."""
        self.skipped = np.zeros(count, np.int32)
        """Numbers that are missing, and not yet counted as lost."""
        self.wrong_lengths = np.zeros(count, np.bool_)
        self.hidden = np.zeros(count, np.uint8)
        self.burst = np.zeros(count, np.int64)
        """The same number for the cells of one burst."""
        self.length = np.zeros(count, np.int16)
        """Slots in its latest packet."""
        self.usual = np.zeros(count, np.int64)
        """Above 0, and the same for the cells of one burst, while it may take the short path."""
        self.waiting = np.zeros(count, np.bool_)
        """Its latest packet is in a burst."""
        self.arriving = sparse_zeros((count, SLOTS), np.uint8)
        self.arriving_priority = np.full(count, ABSENT, np.int16)
        self.settled = sparse_zeros((count, SLOTS), np.uint8)
        self.priority = np.full(count, ABSENT, np.int16)
        """`ABSENT` until it has settled."""
        self.by_slot = np.zeros(count, np.bool_)
        """It has settled with a priority for each slot."""
        self.arriving_by_slot = np.zeros(count, np.bool_)
        self._arriving_ranks = sparse_zeros((count, SLOTS), np.uint8)
        self._ranks = sparse_zeros((count, SLOTS), np.uint8)
        self._changes = sparse_zeros((count if ltp else 0, SLOTS), np.int64)
        """For each slot, the number of the frame that last changed it."""
        self._headers: dict[int, NDArray[np.uint64]] = {}

    def repatch(self, moves: RowMoves, ltp: bool) -> None:
        old = vars(self).copy()
        self._allocate(moves.rows, ltp)
        for name, array in vars(self).items():
            if isinstance(array, np.ndarray) and len(array) and len(old[name]):
                moves.copy(old[name], array, self.depth)
        for words, table in old["_headers"].items():
            moves.copy(table, self.headers(words), self.depth)

    def headers(self, words: int) -> NDArray[np.uint64]:
        """A header of this size for each cell, which is wiped when the cell is freed."""
        if words not in self._headers:
            self._headers[words] = sparse_zeros((len(self.owner), words), np.uint64)
        return self._headers[words]

    def of_row(self, row: int) -> range:
        return range(row, self.depth * self.rows, self.rows)

    def layered(self, array: NDArray[Any]) -> NDArray[Any]:
        """One of these arrays by layer and row."""
        return array[: self.depth * self.rows].reshape(self.depth, self.rows)

    def is_full(self, row: int) -> bool:
        return self.depth == MOST_SOURCES and 0 not in self.owner[row :: self.rows].tolist()

    def weakest_below(self, row: int, priority: int) -> int | None:
        """The cell of a row with the lowest priority, if that is below this one in every slot."""
        priorities = self.arriving_priority[row :: self.rows].tolist()
        for own, cell in sorted(zip(priorities, self.of_row(row), strict=True)):
            by_slot = self.arriving_by_slot[cell]
            if (int(self._arriving_ranks[cell].max()) - 1 if by_slot else own) < priority:
                return cell
        return None

    def claim(self, row: int, owner: int, timeout: float, now: float) -> int:
        """A cell for a new stream, all zero, in a row that is not full."""
        layer: int = self.owner[row :: self.rows].tolist().index(0)
        cell = layer * self.rows + row
        self.owner[cell], self.timeout[cell], self.heard[cell] = owner, timeout, now
        self.arriving[cell] = self.settled[cell] = self.trust[cell] = self.sequence[cell] = 0
        self.reconsider(row)
        if self.ltp:
            self._changes[cell] = 0
        self.depth = max(self.depth, layer + 1)
        return cell

    def release(self, cell: int) -> None:
        self.owner[cell], self.length[cell], self.timeout[cell] = 0, 0, np.inf
        self.hidden_count -= bool(self.hidden[cell])
        self.hidden[cell] = self.burst[cell] = self.excused[cell] = self.skipped[cell] = 0
        self.reconsider(cell % self.rows)
        for table in self._headers.values():
            table[cell] = 0
        self.arriving_priority[cell] = self.priority[cell] = ABSENT
        self.waiting[cell] = self.arriving_by_slot[cell] = self.by_slot[cell] = False
        if cell // self.rows == self.depth - 1:
            while self.depth > 1 and not self.owner.reshape(-1, self.rows)[self.depth - 1].any():
                self.depth -= 1

    def reconsider(self, row: int) -> None:
        """Have the next packet of each of a row's streams decoded."""
        self.usual[row :: self.rows] = 0

    def holds(self, cell: int, slots: bytes, at: int = 0) -> bool:
        """Whether writing these would change nothing."""
        return bytes(self.arriving[cell].data[at : at + len(slots)]) == slots

    def differ(self, cells: Index) -> bool:
        """Whether settling these would change a level that they had before."""
        cells = cells[self.priority[cells] != ABSENT]
        return not np.array_equal(self.arriving[cells], self.settled[cells])

    def write(self, cell: int, slots: bytes, at: int = 0) -> None:
        self.arriving[cell].data[at : at + len(slots)] = slots

    def set_slot_priorities(self, cell: int, priorities: bytes | None) -> bool:
        """They come into force when the cell next settles. False if nothing changes."""
        had = bool(self.arriving_by_slot[cell])
        self.arriving_by_slot[cell] = priorities is not None
        if priorities is None:
            return had
        given = np.frombuffer(priorities.ljust(SLOTS, b"\0"), np.uint8)
        ranks = np.minimum(given, HIGHEST_PRIORITY) + (given > 0)
        if had and np.array_equal(ranks, self._arriving_ranks[cell]):
            return False
        self._arriving_ranks[cell] = ranks
        self._any_by_slot = True
        return True

    def settle(self, cells: Index) -> None:
        """These cells, in ascending order, hold a whole frame."""
        at = span(cells)
        if self.ltp:
            self._frames += 1
            changed = self.arriving[at] != self.settled[at]
            self._changes[at] = np.where(changed, self._frames, self._changes[at])
        self.settled[at] = self.arriving[at]
        self.priority[at] = self.arriving_priority[at]
        self.waiting[at] = False
        if self._any_by_slot:
            self.by_slot[at] = by_slot = self.arriving_by_slot[at]
            self._ranks[cells[by_slot]] = self._arriving_ranks[cells[by_slot]]

    def settle_priorities(self, cell: int) -> None:
        """Bring its slots' priorities into force without waiting for its next frame."""
        self.by_slot[cell] = self.arriving_by_slot[cell]
        self._ranks[cell] = self._arriving_ranks[cell]

    def shown(self, priorities: NDArray[np.int16], cells: Index) -> NDArray[np.int16]:
        """From one of the arrays of priorities, those of these cells, or `ABSENT` if hidden."""
        chosen = priorities[cells]
        if self.hidden_count:
            chosen[self.hidden[cells] > 0] = ABSENT
        return chosen

    def ranks(self, cells: Index) -> NDArray[np.uint8]:
        """The priority of each slot, plus one; 0 where the cell does not drive it."""
        whole = (self.shown(self.priority, cells) + 1).astype(np.uint8)[:, None]
        return np.where(self.by_slot[cells, None] & (whole > 0), self._ranks[cells], whole)

    def changes(self, cells: Index) -> NDArray[np.int64]:
        return self._changes[cells]

    @staticmethod
    def with_changes(ranks: NDArray[np.uint8], changes: NDArray[np.int64]) -> NDArray[np.int64]:
        """Ranks that put the later change first among equal priorities."""
        return (ranks.astype(np.int64) << _CHANGE_BITS | changes) * (ranks > 0)
