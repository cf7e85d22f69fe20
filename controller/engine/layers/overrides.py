"""What the operator has put over the console: test patterns, the master and blackout."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from controller.patch.plan import ChainPlan
from controller.patch.render import Values, paint
from controller.shows import patterns

PATTERN_SECONDS = 300.0
"""So that a forgotten test does not outlast the installer's visit."""

_EVERYWHERE = np.ones(1, np.bool_)
_JUST_AFTER = 1e-4


class Pattern(NamedTuple):
    name: str
    since: float
    until: float


@dataclass
class Overrides:
    patterns: dict[str, Pattern] = field(default_factory=dict)
    """By chain."""
    master: float = 1.0
    blackout: bool = False

    def cover(self, values: Values, chains: Iterable[ChainPlan], now: float) -> float:
        """Paint the patterns of a board and dim it. Returns when that next changes by itself."""
        due = math.inf
        for plan in chains if self.patterns else ():
            name = plan.chain.name
            if (pattern := self.patterns.get(name)) is None:
                continue
            if pattern.until <= now:
                del self.patterns[name]
                continue
            seconds = now - pattern.since
            picture = patterns.draw(pattern.name, plan.chain.pixels, seconds)
            paint(values, plan, picture, _EVERYWHERE)
            due = min(due, pattern.until)
            if step := patterns.STEP_SECONDS.get(pattern.name):
                due = min(due, now + step - seconds % step + _JUST_AFTER)
        if self.blackout:
            values.fill(0)
        elif self.master < 1:
            np.copyto(values, np.rint(values * self.master), casting="unsafe")
        return due
