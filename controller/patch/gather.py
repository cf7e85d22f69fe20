"""Reads a board's 16-bit values from the levels, in a few numpy calls whatever the patch."""

import sys
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from protocols.wire.packets import SLOTS

Index = NDArray[np.intp]


class Gather:
    def __init__(self, places: Index, dark: int) -> None:
        """`places` has each value's coarse and fine place in the levels. `dark` starts zeros."""
        # Counted from the board's first row, so that like boards share an index, and it stays in
        # the processor's cache.
        self._first_row = int(places.min(initial=dark)) // SLOTS
        lit = places[places[:, 0] != dark]
        places = places - self._first_row * SLOTS
        self._narrow = bool((lit[:, 0] == lit[:, 1]).all())
        self._words = bool((lit[:, 0] % 2 == 0).all() and (lit[:, 1] == lit[:, 0] + 1).all())
        self._block = None
        if self._words:
            index = places[:, 0] // 2
            self._block = _as_block(index, SLOTS // 2)
        elif self._narrow:
            index = places[:, 0]
            self._block = _as_block(index, SLOTS)
        else:
            index = places[:, ::-1] if sys.byteorder == "little" else places
        self._index = _shared(index.tobytes())
        self.size = len(places)

    def values(self, levels: NDArray[np.uint8]) -> NDArray[np.uint16]:
        block, source = self._block, levels[self._first_row :].view(">u2" if self._words else "u1")
        # Indexes are in range by construction; "wrap" spares numpy the check and a copy.
        read = source[block.where] if block else source.take(self._index, mode="wrap")
        if self._words:
            values = read.astype(np.uint16)
        else:
            values = read * np.uint16(257) if self._narrow else read.view(np.uint16)
        return block.in_line_order(values.ravel()) if block else values

    def rows(self, values: slice) -> Index:
        """The rows that each of these values reads: one, or one for each half."""
        return self.places(values) // SLOTS

    def places(self, values: slice) -> Index:
        """As `rows`, but each is `row * SLOTS + slot`."""
        places = self._index.reshape(self.size, -1)[values].astype(np.intp)
        return places * (2 if self._words else 1) + self._first_row * SLOTS


class _Block(NamedTuple):
    """Like LEDs on the same slots of successive rows. Slices read them in a third of the time."""

    where: tuple[slice, slice]
    order: list[int]
    """Which of an LED's colours goes first on the line, which second, and so on."""

    def in_line_order(self, values: NDArray[np.uint16]) -> NDArray[np.uint16]:
        ordered, colours = values.copy(), len(self.order)
        for place, colour in enumerate(self.order):
            if place != colour:
                ordered[place::colours] = values[colour::colours]
        return ordered


def _as_block(index: Index, row_length: int) -> _Block | None:
    start, width = int(index.min(initial=row_length)), int(np.count_nonzero(index < row_length))
    if not width or start + width > row_length:
        return None
    rows = len(index) // width
    for colours in (n for n in (3, 4) if not width % n):
        order = index[:colours] - start
        leds = np.arange(rows)[:, None] * row_length + np.arange(start, start + width, colours)
        if order.max() < colours and np.array_equal((leds[..., None] + order).ravel(), index):
            return _Block((slice(rows), slice(start, start + width)), order.tolist())
    return None


@lru_cache(maxsize=8)
def _shared(index: bytes) -> Index:
    return np.frombuffer(index, np.intp).copy()
