"""The console has an LED while every universe that the LED reads has a source.

Within those it has only the slots that a source drives.
"""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from controller.engine.layers.layer import Layer
from controller.engine.layers.lost import LossTimes, Times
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
        self.lost = LossTimes()
        self._awaited: dict[int, float] = {}
        """Until when, for each universe."""
        self._masks: dict[str, NDArray[np.bool_]] = {}

    def change(self, plan: Plan, now: float) -> None:
        self._plan, self._universes = plan, plan.rows
        self._seen: bytes | None = None
        self.follow(now)

    def expect(self, universes: Iterable[int], until: float) -> None:
        """A console may be there, unheard as yet. Nothing beneath it takes their LEDs meanwhile."""
        self._await(self._awaited | dict.fromkeys(universes, until))

    def expected(self, now: float) -> tuple[int, ...]:
        """The universes that a restart should `expect`."""
        recent = self._rows | (self.lost.rows > now - _STILL_EXPECTED)
        return tuple(np.array(self._universes)[recent].tolist())

    def follow(self, now: float) -> bool:
        """Keep up with the sources. Returns whether any has come or gone."""
        merger = self.merger
        if self.due <= now:
            # A source that has been heard is held back for a while, in case it is only a backup.
            sampled = set(np.array(self._universes)[merger.held].tolist())
            later = dict.fromkeys(sampled & self._awaited.keys(), now + LISTENING)
            self._await(later | {u: until for u, until in self._awaited.items() if until > now})
        seen = merger.fed.tobytes() + self.lost.state(merger)
        if seen == self._seen:
            return False
        self._seen, self._masks = seen, {}
        self.version += 1
        self.lost.follow(merger, self._universes, now)
        self._rows = merger.live.copy()
        if self._awaited:
            self._rows |= np.isin(self._universes, list(self._awaited)) & ~merger.fed
        some, others = (
            set(self._plan.boards_reading(np.flatnonzero(rows)))
            for rows in (self._rows, ~self._rows | merger.partly_driven)
        )
        self.whole_boards, self.boards = some - others, some & others
        return True

    def awaits(self, rows: int | NDArray[np.intp]) -> bool:
        """Whether it is expected on any of them, and has not been heard there."""
        return bool(self._awaited and (self._rows[rows] & ~self.merger.fed[rows]).any())

    def has(self, chain: ChainPlan) -> bool:
        """Whether it has all of a chain."""
        if chain.chain.board in self.whole_boards:
            return True
        return bool((self._rows & ~self.merger.partly_driven)[chain.rows].all())

    def lost_at(self, board: BoardPlan, chain: ChainPlan, of_row: Times) -> Times:
        """For each colour of each LED. It goes with its slot, or the first of the LED's rows."""
        lost_at = board.least(chain, of_row, np.inf).repeat(chain.chain.chip.colours)
        if self.lost.split.size:
            places = board.gather.places(chain.lit[chain.chain.port])
            lost_at = np.minimum(lost_at, self.lost.of_slots(places))
        return np.asarray(lost_at).reshape(chain.chain.pixels, -1)

    def values(self, board: BoardPlan) -> Values:
        return board.gather.values(self.merger.levels)

    def paint(self, board: BoardPlan, values: Values, now: float) -> float:
        if (mask := self._masks.get(board.spec.name)) is None:
            mask = self._masks[board.spec.name] = np.zeros(len(values), np.bool_)
            for chain in board.chains:
                chain.fill(mask, board.least(chain, self._rows, True))
                for span in chain.lit.values() if self.lost.split.size else ():
                    mask[span] &= self.lost.of_slots(board.gather.places(span)) == np.inf
        np.copyto(values, self.values(board), where=mask)
        return math.inf

    def _await(self, times: dict[int, float]) -> None:
        self._awaited, self.due, self._seen = times, min(times.values(), default=math.inf), None
