"""The console has an LED while every universe that the LED reads has a source.

Within those it has only the slots that a source drives.
"""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from controller.engine.layers.layer import Layer
from controller.engine.layers.undriven import UndrivenSlots
from controller.patch.board import BoardPlan, ChainPlan
from controller.patch.plan import Plan
from controller.patch.render import Values
from protocols.receiving.merge import Merger

LISTENING = 0.25
"""In this time a console that sends all the time has been heard."""
_STILL_EXPECTED = 10.0
"""For so long after it went, so that a source which comes and goes is not news each time."""


class Console(Layer):
    def __init__(self, merger: Merger) -> None:
        self.merger = merger
        self.version = 0
        """Changes whenever a universe or a slot gets or loses its source."""
        self.whole_boards: set[str] = set()
        self.lost_at = np.zeros(0)
        """For each row that had a source and has none now, when it went; otherwise infinity."""
        self.undriven = UndrivenSlots()
        self._universes: tuple[int, ...] = ()
        self._awaited: dict[int, float] = {}
        """Until when, for each universe."""
        self._masks: dict[str, NDArray[np.bool_]] = {}

    def change(self, plan: Plan, now: float) -> None:
        if plan.rows != self._universes:
            # Carried over, so that a fade which has ended does not begin again.
            times = dict(zip(self._universes, self.lost_at.tolist(), strict=True))
            self.lost_at = np.array([times.get(universe, np.inf) for universe in plan.rows])
        self._plan, self._universes = plan, plan.rows
        self._seen: bytes | None = None
        self.follow(now)

    def expect(self, universes: Iterable[int], until: float) -> None:
        """A console may be there, unheard as yet. Nothing beneath it takes their LEDs meanwhile."""
        self._await(self._awaited | dict.fromkeys(universes, until))

    def expected(self, now: float) -> tuple[int, ...]:
        """The universes that a restart should `expect`."""
        recent = self._rows | np.isfinite(self.lost_at) & (self.lost_at > now - _STILL_EXPECTED)
        return tuple(np.array(self._universes)[recent].tolist())

    def follow(self, now: float) -> bool:
        """Keep up with the sources. Returns whether any has come or gone."""
        merger = self.merger
        if self.due <= now:
            # A source that has been heard is held back for a while, in case it is only a backup.
            sampled = set(np.array(self._universes)[merger.held].tolist())
            later = dict.fromkeys(sampled & self._awaited.keys(), now + LISTENING)
            self._await(later | {u: until for u, until in self._awaited.items() if until > now})
        seen = merger.live.tobytes() + merger.fed.tobytes() + self.undriven.state(merger)
        if seen == self._seen:
            return False
        self._seen, self._masks = seen, {}
        self.version += 1
        self.lost_at = np.where(merger.fed & ~merger.live, np.minimum(self.lost_at, now), np.inf)
        self.undriven.follow(merger, self._universes, now)
        self._rows = merger.live.copy()
        if self._awaited:
            self._rows |= np.isin(self._universes, list(self._awaited)) & ~merger.fed
        some, others = (
            set(self._plan.boards_reading(np.flatnonzero(rows)))
            for rows in (self._rows, ~self._rows | merger.partly_driven)
        )
        self.whole_boards, self.boards = some - others, some & others
        return True

    def awaits(self, row: int) -> bool:
        """Whether it is expected there, and has not been heard."""
        return bool(self._rows[row] and not self.merger.fed[row])

    def has(self, chain: ChainPlan) -> bool:
        """Whether it has all of a chain."""
        if chain.chain.board in self.whole_boards:
            return True
        return bool((self._rows & ~self.merger.partly_driven)[chain.rows].all())

    def led_lost_at(self, board: BoardPlan, chain: ChainPlan) -> NDArray[np.float64]:
        """An LED goes with the first of its universes or slots to be lost."""
        lost_at = board.least(chain, self.lost_at, np.inf)
        if self.undriven.rows.size:
            since = self.undriven.since(board.gather.places(chain.lit[chain.chain.port]))
            lost_at = np.minimum(lost_at, since.reshape(len(lost_at), -1).min(axis=1))
        return lost_at

    def values(self, board: BoardPlan) -> Values:
        return board.gather.values(self.merger.levels)

    def paint(self, board: BoardPlan, values: Values, now: float) -> float:
        if (mask := self._masks.get(board.spec.name)) is None:
            mask = self._masks[board.spec.name] = np.zeros(len(values), np.bool_)
            for chain in board.chains:
                chain.fill(mask, board.least(chain, self._rows, True))
                for span in chain.lit.values() if self.undriven.rows.size else ():
                    mask[span] &= np.isinf(self.undriven.since(board.gather.places(span)))
        np.copyto(values, self.values(board), where=mask)
        return math.inf

    def _await(self, times: dict[int, float]) -> None:
        self._awaited, self.due, self._seen = times, min(times.values(), default=math.inf), None
