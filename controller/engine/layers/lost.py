"""When the console lost each slot: infinity while it has it, and -infinity if it never had."""

import numpy as np
from numpy.typing import NDArray

from protocols.receiving.merge import Merger
from protocols.wire.packets import SLOTS

Times = NDArray[np.float64]


class LossTimes:
    def __init__(self) -> None:
        self.rows: Times = np.zeros(0)
        """For each row as a whole."""
        self.split = np.zeros(0, np.intp)
        """The rows whose slots have times of their own, because of per-address priority."""
        self._universes: tuple[int, ...] = ()
        self._by_universe: dict[int, Times] = {}
        self._slots = np.full((1, SLOTS), np.inf)
        """For each split row, and then for all others."""

    @staticmethod
    def state(merger: Merger) -> bytes:
        """Changes when a slot gets or loses its source. Cheap while all rows are whole."""
        rows, flags = merger.live.tobytes(), merger.partly_driven.tobytes()
        if 1 not in flags:
            return rows
        return rows + flags + merger.driven(merger.partly_driven.nonzero()[0]).tobytes()

    def follow(self, merger: Merger, universes: tuple[int, ...], now: float) -> None:
        if universes != self._universes:
            # Carried over, so that a fade which has ended does not begin again.
            times = dict(zip(self._universes, self.rows.tolist(), strict=True))
            self.rows = np.array([times.get(universe, -np.inf) for universe in universes])
            self._universes = universes
        split, before = merger.partly_driven, self._by_universe
        if before:
            split = split | np.isin(universes, list(before)) & ~merger.live
        self.split, self._by_universe = np.flatnonzero(split), {}
        for row, driven in zip(self.split.tolist(), merger.driven(self.split), strict=True):
            lost = np.minimum(before.get(universes[row], self.rows[row]), now)
            self._by_universe[universes[row]] = np.where(driven, np.inf, lost)
        self._slots = np.array([*self._by_universe.values(), self._slots[-1]])
        self.rows = np.where(merger.live, np.inf, np.minimum(self.rows, now))

    def latest(self, rows: NDArray[np.intp]) -> float:
        """When the console last lost a slot of these rows."""
        times = np.append(self.rows[rows], self._slots[:-1][np.isin(self.split, rows)])
        return float(times[times < np.inf].max(initial=-np.inf))

    def of_slots(self, places: NDArray[np.intp]) -> Times:
        """For each value, from the places of its halves. Infinity outside the split rows."""
        rows, slots = np.divmod(places, SLOTS)
        at = np.where(np.isin(rows, self.split), np.searchsorted(self.split, rows), -1)
        return np.asarray(self._slots[at, slots].min(axis=1))
