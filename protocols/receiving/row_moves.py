"""Where rows and cells go when the patch changes under a running receiver."""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")


class RowMoves:
    def __init__(self, before: Mapping[int, int], after: Mapping[int, int]) -> None:
        """Each gives the row of every universe."""
        self.rows = len(after)
        self._rows_before = len(before)
        self._row = {row: after[universe] for universe, row in before.items() if universe in after}
        self._old, self._new = np.array(list(self._row.items()), np.intp).reshape(-1, 2).T

    def keeps(self, cell: int) -> bool:
        return cell % self._rows_before in self._row

    def cell(self, cell: int) -> int:
        """A row is also the number of its first cell."""
        layer, row = divmod(cell, self._rows_before)
        return layer * self.rows + self._row[row]

    def rekey(self, by_cell: Mapping[int, T]) -> dict[int, T]:
        return {self.cell(cell): value for cell, value in by_cell.items() if self.keeps(cell)}

    def copy(self, old: NDArray[Any], new: NDArray[Any], layers: int = 1) -> None:
        for layer in range(layers):
            new[self._new + layer * self.rows] = old[self._old + layer * self._rows_before]
