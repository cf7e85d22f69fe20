"""From each LED's colour to the slots in which a console would have sent it."""

from collections.abc import Sequence

import numpy as np

from controller.exchange.media.footprints import Floats
from controller.shows.frame import ShowFrame
from controller.venue.model import Chain
from protocols.wire.packets import SLOTS


class Slots:
    """Grouped LEDs get their mean. Of chains that read the same slots, the first decides."""

    def __init__(self, chains: Sequence[Chain]) -> None:
        coarse, fine = np.concatenate([chain.slots[:, :3].reshape(-1, 2) for chain in chains]).T
        owner = np.repeat(np.arange(len(chains)), [3 * len(chain.slots) for chain in chains])
        _, first, slot = np.unique(coarse, return_index=True, return_inverse=True)
        self._counted = np.flatnonzero(owner == owner[first][slot])
        self._slot = slot[self._counted]
        self._shares = np.bincount(self._slot)
        self._wide = coarse[first] != fine[first]

        # With the universes of whites too, which stay dark.
        rows = np.unique(np.concatenate([chain.slots.ravel() // SLOTS for chain in chains]))
        self._universes = rows.astype(np.int64) + 1
        self._coarse, self._fine = (
            np.searchsorted(rows, each // SLOTS) * SLOTS + each % SLOTS
            for each in (coarse[first], fine[first][self._wide])
        )

    def frame(self, at: float, colours: Floats) -> ShowFrame:
        """`colours` has R, G and B from 0 to 1 for each LED, chain after chain."""
        means = np.bincount(self._slot, colours.ravel()[self._counted]) / self._shares
        values = np.rint(means.clip(0, 1) * np.where(self._wide, 0xFFFF, 0xFF)).astype(np.uint16)
        slots = np.zeros(len(self._universes) * SLOTS, np.uint8)
        slots[self._coarse] = np.where(self._wide, values >> 8, values)
        slots[self._fine] = values[self._wide] & 0xFF
        return ShowFrame(at, self._universes, slots.reshape(-1, SLOTS))
