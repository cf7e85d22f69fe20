"""Test patterns, chain by chain."""

import math
from collections.abc import Iterable

import numpy as np

from controller.engine.layers.layer import Layer
from controller.patch.board import BoardPlan
from controller.patch.plan import Plan
from controller.patch.render import Values, paint
from controller.shows.patterns import STEP_SECONDS, Pattern, draw

_EVERYWHERE = np.ones(1, np.bool_)
_JUST_AFTER = 1e-4


class Patterns(Layer):
    def __init__(self) -> None:
        self.running: dict[str, Pattern] = {}
        """By chain."""
        self._changed: set[str] = set()

    def change(self, plan: Plan, now: float) -> None:
        self._chains = plan.chains
        self.running = {c: pattern for c, pattern in self.running.items() if c in plan.chains}
        self._changed = set(self.running)

    def show(self, chains: Iterable[str], pattern: Pattern | None) -> None:
        for chain in self._chains.keys() & chains:
            if self.running.pop(chain, None) or pattern:
                self._changed.add(chain)
            if pattern:
                self.running[chain] = pattern
        self.running = {
            chain: self.running[chain] for chain in self._chains if chain in self.running
        }

    def advance(self, now: float) -> Iterable[str]:
        if self.due <= now:
            self.show([chain for chain, each in self.running.items() if each.until <= now], None)
        elif not self._changed:
            return ()
        changed, self._changed = self._changed, set()
        self.boards = {self._chains[chain].chain.board for chain in self.running}
        self.due = min((pattern.until for pattern in self.running.values()), default=math.inf)
        return {self._chains[chain].chain.board for chain in changed}

    def paint(self, board: BoardPlan, values: Values, now: float) -> float:
        due = math.inf
        for plan in board.chains:
            if pattern := self.running.get(plan.chain.name):
                seconds = now - pattern.since
                paint(values, plan, draw(pattern.name, plan.chain.pixels, seconds), _EVERYWHERE)
                if step := STEP_SECONDS.get(pattern.name):
                    due = min(due, now + step - seconds % step + _JUST_AFTER)
        return due

    def lights(self, chain: str) -> bool:
        return chain in self.running
