"""The slots that chains read as the coarse and fine halves of one 16-bit value."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from protocols.receiving.cells import Index, span
from protocols.wire.packets import SLOTS

Mask = NDArray[np.bool_]
_SIDES = {1: (slice(None, -1), slice(1, None)), -1: (slice(1, None), slice(None, -1))}
"""For a fine slot after or before its coarse one, slices that line the two up."""


class Pairs:
    def __init__(self, rows: int) -> None:
        self.straddling: set[tuple[int, int]] = set()
        """The pairs that lie across two universes."""
        self._rows = rows
        self._is_fine: dict[int, Mask] = {}

    def add(self, places: Index) -> None:
        """Each of `places` is a coarse and a fine place, counted as `row * SLOTS + slot`."""
        coarse, fine = places.T
        within = coarse // SLOTS == fine // SLOTS
        self.straddling.update(zip(coarse[~within].tolist(), fine[~within].tolist(), strict=True))
        for step in _SIDES:
            if (slots := fine[within & (fine - coarse == step)]).size:
                if step not in self._is_fine:
                    self._is_fine[step] = np.zeros((self._rows, SLOTS), np.bool_)
                self._is_fine[step].put(slots, True)

    def greater(self, first: NDArray[np.uint8], second: NDArray[np.uint8], rows: Index) -> Mask:
        """`first > second`, except that a fine slot goes with its coarse one if that differs."""
        greater: Mask = first > second
        flat = greater.ravel()
        for is_fine, coarse, fine in self._sides(rows):
            decided = first.ravel()[coarse] != second.ravel()[coarse]
            flat[fine] ^= is_fine & decided & (flat[coarse] ^ flat[fine])
        return greater

    def follow_coarse(self, values: NDArray[Any], rows: Index) -> None:
        flat = values.ravel()
        for is_fine, coarse, fine in self._sides(rows):
            np.copyto(flat[fine], flat[coarse], where=is_fine)

    def share_higher(self, values: NDArray[Any], rows: Index) -> None:
        flat = values.ravel()
        for is_fine, coarse, fine in self._sides(rows):
            higher = np.maximum(flat[coarse], flat[fine])
            np.copyto(flat[coarse], higher, where=is_fine)
            np.copyto(flat[fine], higher, where=is_fine)

    def _sides(self, rows: Index) -> Iterator[tuple[Mask, slice, slice]]:
        for step, is_fine in self._is_fine.items():
            coarse, fine = _SIDES[step]
            yield is_fine[span(rows)].ravel()[fine], coarse, fine
