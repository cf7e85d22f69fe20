"""The slots of live universes that per-address priority leaves to nobody, and since when."""

import numpy as np
from numpy.typing import NDArray

from protocols.receiving.merge import Merger
from protocols.wire.packets import SLOTS


class UndrivenSlots:
    def __init__(self) -> None:
        self.rows = np.zeros(0, np.intp)
        """Those that have any."""
        self._universes: list[int] = []
        self._since = np.full((1, SLOTS), np.inf)
        """For each of those rows, and then for all others. Infinity for a slot that is driven."""

    @staticmethod
    def state(merger: Merger) -> bytes:
        """Changes when they do. It costs next to nothing while there are none."""
        flags = merger.partly_driven.tobytes()
        return (
            flags + merger.driven(merger.partly_driven.nonzero()[0]).tobytes()
            if 1 in flags
            else b""
        )

    def follow(self, merger: Merger, universes: tuple[int, ...], now: float) -> None:
        before = dict(zip(self._universes, self._since, strict=False))
        self.rows = np.flatnonzero(merger.partly_driven)
        self._universes = [universes[row] for row in self.rows.tolist()]
        driven = self._since[-1]
        since = np.minimum([*(before.get(each, driven) for each in self._universes), driven], now)
        since[:-1][merger.driven(self.rows)] = since[-1] = np.inf
        self._since = since

    def since(self, places: NDArray[np.intp]) -> NDArray[np.float64]:
        """For each value, from the places of its halves."""
        rows, slots = np.divmod(places, SLOTS)
        at = np.where(np.isin(rows, self.rows), np.searchsorted(self.rows, rows), -1)
        return np.asarray(self._since[at, slots].min(axis=1))
