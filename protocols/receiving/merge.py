"""The settled cells of each universe, merged into one set of levels.

For each slot the highest priority wins; among equals, under LTP, the latest change; and among
those still equal, the highest value. A 16-bit pair is one value, with its coarse slot's priority.
A slot that no source drives keeps its level.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from protocols.receiving.cells import ABSENT, Cells, Hidden, Index, span
from protocols.receiving.pairs import Mask, Pairs
from protocols.receiving.row_moves import RowMoves
from protocols.receiving.sparse import sparse_zeros
from protocols.wire.packets import SLOTS

_ROWS_AT_ONCE = 128
"""Larger temporaries leave the cache, and are mapped afresh from the system every time."""


class Merger:
    def __init__(self, cells: Cells, pairs: Pairs) -> None:
        self._cells = cells
        self._pairs = pairs
        self._changed = False
        self._allocate(cells.rows)

    def _allocate(self, rows: int) -> None:
        self.levels = np.zeros((rows + 1, SLOTS), np.uint8)
        """A row for each universe, then one that stays dark."""
        self.live = np.zeros(rows, np.bool_)
        """Which rows have a source that drives a slot. The others hold their last levels."""
        self.fed = np.zeros(rows, np.bool_)
        """Which rows have ever had a source."""
        self.partly_driven = np.zeros(rows, np.bool_)
        """Live rows in which per-address priority leaves some slots to nobody."""
        self._undriven = sparse_zeros((rows, SLOTS), np.bool_)
        self.held = np.zeros(rows, np.bool_)
        """Rows that are not to be merged yet."""
        self._stale = np.zeros(rows, np.bool_)
        self._unmerged = np.zeros(rows, np.bool_)
        self._steady = np.zeros(rows, np.bool_)
        """Rows that are live, and that no source has left since they were merged."""

    def set_pairs(self, pairs: Pairs) -> None:
        self._pairs = pairs

    def repatch(self, moves: RowMoves, pairs: Pairs) -> None:
        old = vars(self).copy()
        self._allocate(moves.rows)
        for name, array in vars(self).items():
            if isinstance(array, np.ndarray) and (
                array is not self._undriven or _any(old["partly_driven"])
            ):
                moves.copy(old[name], array)
        self._pairs = pairs

    def driven(self, rows: Index) -> Mask:
        """For each slot of these rows, whether a source drives it.

        That is just `live`, except in the rows that are `partly_driven`.
        """
        driven = np.repeat(self.live[rows, None], SLOTS, axis=1)
        partly = self.partly_driven[rows]
        driven[partly] = ~self._undriven[rows[partly]]
        return driven

    def wins(self, cell: int) -> bool:
        """Whether its priority lets it reach any slot."""
        rivals = np.array(self._cells.of_row(cell % self._cells.rows))
        ranks = self._cells.ranks(rivals)
        own = ranks[cell // self._cells.rows]
        return bool(((own == ranks.max(axis=0)) & (own > 0)).any())

    def priority(self, cell: int) -> int:
        return max(0, int(self._cells.arriving_priority[cell]))

    def settle(self, cells: Index) -> None:
        cells.sort(kind="stable")  # The quickest for what is in order already.
        alone = self._cells.depth == 1
        rows = span(cells) if alone else cells[~self._outranked(cells)] % self._cells.rows
        self._cells.settle(cells)
        self._stale[rows] = self._unmerged[rows] = self._changed = True

    def release(self, cell: int) -> None:
        row = cell % self._cells.rows
        if self._unmerged[row] and not self.held[row]:
            # If this was the last source, its last frame is the one to hold.
            self._merge_rows(np.array([row]))
        self._cells.release(cell)
        self._stale[row] = self._changed = True
        self._steady[row] = False

    def hide(self, cell: int, why: Hidden, hidden: bool) -> None:
        cells, row = self._cells, cell % self._cells.rows
        was = cells.hidden.item(cell)
        cells.hidden[cell] = now = was | why if hidden else was & ~why
        cells.hidden_count += bool(now) - bool(was)
        if bool(was) != bool(now) and cells.priority[cell] != ABSENT:
            self._stale[row] = self._changed = True
            self._steady[row] = False

    def unhold(self, row: int) -> None:
        self.held[row], self._changed = False, True

    def merge(self) -> Index | None:
        """Bring `levels` and `live` up to date, and say which rows that touched, if any."""
        if not self._changed:
            return None
        self._changed = False
        touched = (self._stale & ~self.held if _any(self.held) else self._stale).nonzero()[0]
        if not _all(self._steady[span(touched)]):
            touched = touched[self._steady[touched] | ~self._awaits_better(touched)]
        if not touched.size:
            return None
        self._stale[span(touched)] = False
        self._merge_rows(touched)
        return touched

    def _layers(self, rows: Index) -> Index:
        return np.arange(self._cells.depth)[:, None] * self._cells.rows + rows

    def _outranked(self, cells: Index) -> Mask:
        """Which were unseen and stay so, like a backup's: their frames change nothing."""
        state, layers = self._cells, self._layers(cells % self._cells.rows)
        own = np.maximum(state.priority[cells], state.arriving_priority[cells])
        plain = ~(state.by_slot[layers].any(axis=0) | state.arriving_by_slot[cells])
        outranked: Mask = plain & (own < state.shown(state.priority, layers).max(axis=0))
        return outranked | (state.hidden[cells] > 0) if state.hidden_count else outranked

    def _awaits_better(self, rows: Index) -> Mask:
        """Whether the first frame of a higher priority is on its way."""
        cells, layers = self._cells, self._layers(rows)
        coming = cells.shown(cells.arriving_priority, layers).max(axis=0)
        return np.asarray(coming > cells.shown(cells.priority, layers).max(axis=0))

    def _merge_rows(self, rows: Index) -> None:
        cells = self._cells
        at = span(rows)
        self._unmerged[at] = self.partly_driven[at] = False
        plain = cells.depth == 1 and not _any(cells.by_slot[at])
        if plain and ABSENT not in cells.priority[at].tolist():
            self.levels[at] = cells.settled[at]
            self.live[at] = self.fed[at] = self._steady[at] = True
            return
        layers = self._layers(rows)
        priority = cells.shown(cells.priority, layers)
        top = priority.max(axis=0)
        self.live[rows] = self._steady[rows] = top != ABSENT
        self.fed |= self.live
        present = priority != ABSENT
        by_slot = (cells.by_slot[layers] & present).any(axis=0)
        contending = present & ((priority == top) | by_slot)
        alone = (contending.sum(axis=0) == 1) & ~by_slot
        if _all(alone):
            self.levels[at] = cells.settled.take(contending.argmax(0) * cells.rows + rows, axis=0)
        elif _any(alone):
            self.levels[rows[alone]] = cells.settled[layers.T[contending.T & alone[:, None]]]
        for ranked, chosen in ((True, by_slot), (cells.ltp, ~by_slot & ~alone & (top != ABSENT))):
            columns = chosen.nonzero()[0]
            for start in range(0, len(columns), _ROWS_AT_ONCE):
                some = span(columns[start : start + _ROWS_AT_ONCE])
                best, ranks = self._contest(layers[:, some], contending[:, some], ranked)
                if ranks is not None and not ranks.all():
                    self._keep_undriven(best, ranks == 0, rows[some])
                self.levels[span(rows[some])] = best
        if self._pairs.straddling and cells.depth > 1:
            self._mend_straddling(set(rows.tolist()))

    def _keep_undriven(self, best: NDArray[np.uint8], undriven: Mask, rows: Index) -> None:
        at = span(rows)
        best ^= (best ^ self.levels[at]) * undriven.view(np.uint8)
        self._undriven[at] = undriven
        self.live[at] = live = ~undriven.all(axis=1)
        self.partly_driven[at] = live & undriven.any(axis=1)

    def _contest(
        self, layers: Index, contending: Mask, ranked: bool
    ) -> tuple[NDArray[np.uint8], NDArray[Any] | None]:
        """Each layer in turn challenges the best so far. Unless `ranked`, only values count."""
        rows = layers[0]
        best = self._slots(layers[0], contending[0])
        if ranked:
            best_ranks = self._ranks(layers[0], contending[0], rows)
        for cells, present in zip(layers[1:], contending[1:], strict=True):
            slots = self._slots(cells, present)
            wins = self._pairs.greater(slots, best, rows)
            if ranked:
                ranks = self._ranks(cells, present, rows)
                wins = (ranks > best_ranks) | (wins & (ranks == best_ranks) & (ranks > 0))
                best_ranks = np.maximum(ranks, best_ranks)
            # As `np.where(wins, slots, best)`, at a tenth of the cost.
            best ^= (best ^ slots) * wins.view(np.uint8)
        return best, best_ranks if ranked else None

    def _slots(self, cells: Index, present: Mask) -> NDArray[np.uint8]:
        slots = self._cells.settled.take(cells, axis=0)
        slots[~present] = 0
        return slots

    def _ranks(self, cells: Index, present: Mask, rows: Index) -> NDArray[Any]:
        ranks = self._cells.ranks(cells)
        ranks[~present] = 0
        self._pairs.follow_coarse(ranks, rows)
        if not self._cells.ltp:
            return ranks
        changes = self._cells.changes(cells)
        self._pairs.share_higher(changes, rows)
        return self._cells.with_changes(ranks, changes)

    def _mend_straddling(self, touched: set[int]) -> None:
        """Give both halves of a pair to the best of the sources that send both its universes."""
        for places in self._pairs.straddling:
            rows = [place // SLOTS for place in places]
            if touched.intersection(rows) and not self.held[rows].any():
                bids = [self._bid(cell, *places) for cell in self._cells.of_row(rows[0])]
                rank, _, coarse, fine = max(bids)
                if rank and fine >= 0:
                    self.levels.put(places, (coarse, fine))

    def _bid(self, cell: int, coarse: int, fine: int) -> tuple[int, int, int, int]:
        """Rank, change, coarse and fine value; the last is -1 if this source has none."""
        cells = self._cells
        other = next(
            (
                other
                for other in cells.of_row(fine // SLOTS)
                if cells.owner[other] == cells.owner[cell] and cells.priority[other] != ABSENT
            ),
            None,
        )
        halves = [(cell, coarse % SLOTS), *([] if other is None else [(other, fine % SLOTS)])]
        rank = int(cells.ranks(np.array([cell]))[0, coarse % SLOTS])
        change = max(int(cells.changes(np.array(c))[s]) for c, s in halves) if cells.ltp else 0
        values = [int(cells.settled[half]) for half in halves]
        return rank, change, values[0], -1 if other is None else values[1]


def _any(flags: Mask) -> bool:
    """As `flags.any()`, which takes many times as long to start."""
    return 1 in flags.tobytes()


def _all(flags: Mask) -> bool:
    return 0 not in flags.tobytes()
