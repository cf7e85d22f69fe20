"""What the chains of a board show where their sources have gone.

Only a universe that has had a source can be lost. So a restart, when none has, changes nothing.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from controller.patch.plan import BoardPlan, ChainPlan
from controller.patch.render import Values, paint
from protocols.receiving.merge import Merger


class Losses:
    def __init__(self, board: BoardPlan, universes: Sequence[int]) -> None:
        self._board = board
        self._chains = [(plan, plan.chain.loss) for plan in board.chains if plan.chain.loss]
        rows = {row for plan, _ in self._chains for row in plan.rows.tolist()}
        self._rows = np.array(sorted(rows), np.intp)
        self._universes = [universes[row] for row in sorted(rows)]
        self._lost_at = np.full(len(rows), np.inf)

    def inherit(self, before: "Losses") -> None:
        """So that a fade which has ended does not begin again."""
        times = dict(zip(before._universes, before._lost_at.tolist(), strict=True))
        self._lost_at[:] = [times.get(universe, np.inf) for universe in self._universes]

    def cover(self, values: Values, merger: Merger, now: float) -> bool:
        """Paint over the lost LEDs. Returns whether a fade is still under way."""
        if not self._chains:
            return False
        lost = merger.fed[self._rows] & ~merger.live[self._rows]
        self._lost_at = np.where(lost, np.minimum(self._lost_at, now), np.inf)
        fading = False
        for plan, loss in self._chains if lost.any() else ():
            lost_at = self._led_lost_at(plan)
            if not loss.fade:
                paint(values, plan, np.array([loss.colour], np.uint16), lost_at <= now)
                continue
            remaining = np.clip(1 - (now - lost_at) / loss.fade, 0, 1)
            fading |= bool(remaining[lost_at <= now].any())
            for span in plan.lit.values():
                leds = values[span].reshape(plan.chain.pixels, -1)
                leds[:] = np.rint(leds * remaining[:, None])
        return fading

    def _led_lost_at(self, plan: ChainPlan) -> NDArray[np.float64]:
        """An LED that straddles two universes goes with the first to be lost."""
        reads = self._board.gather.rows(plan.lit[plan.chain.port])
        # An extracted white reads the dark row, which comes after all others and is never lost.
        times = np.append(self._lost_at, np.inf)[np.searchsorted(self._rows, reads)]
        return np.asarray(times.reshape(plan.chain.pixels, -1).min(axis=1))
