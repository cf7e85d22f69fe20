"""A chain's `on_loss` of black, a colour or a fade.

Only a universe that has had a source can be lost. So a restart, when none has, changes nothing.
"""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from controller.engine.layers.console import Console
from controller.engine.layers.layer import FADE_PERIOD, Layer
from controller.patch.board import BoardPlan
from controller.patch.plan import Plan
from controller.patch.render import Values, paint


class Losses(Layer):
    def __init__(self, console: Console) -> None:
        self._console = console
        self._lost_at: dict[str, NDArray[np.float64]] = {}

    def change(self, plan: Plan, now: float) -> None:
        self._plan, self._version = plan, -1

    def advance(self, now: float) -> Iterable[str]:
        if self._version != self._console.version:
            self._version = self._console.version
            times = self._console.lost
            self._rows = np.where(self._console.merger.fed, times.rows, np.inf)
            lost = np.union1d(np.flatnonzero(self._rows < np.inf), times.split)
            self.boards, self._lost_at = set(self._plan.boards_reading(lost)), {}
        return ()

    def paint(self, board: BoardPlan, values: Values, now: float) -> float:
        fading = False
        for plan in board.chains:
            if not (loss := plan.chain.loss):
                continue
            if (lost_at := self._lost_at.get(plan.chain.name)) is None:
                lost_at = self._console.lost_at(board, plan, self._rows).min(axis=1)
                self._lost_at[plan.chain.name] = lost_at
            if not loss.fade:
                paint(values, plan, np.array([loss.colour], np.uint16), lost_at <= now)
                continue
            remaining = np.clip(1 - (now - lost_at) / loss.fade, 0, 1)
            fading |= bool(remaining[lost_at <= now].any())
            for span in plan.lit.values():
                leds = values[span].reshape(plan.chain.pixels, -1)
                leds[:] = np.rint(leds * remaining[:, None])
        return now + FADE_PERIOD if fading else math.inf
