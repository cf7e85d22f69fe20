"""A show that the operator plays on the whole venue."""

import logging
import math
from collections.abc import Iterable

import numpy as np

from controller.engine.layers.console import Console
from controller.engine.layers.coverage import Coverage, coverage_of
from controller.engine.layers.layer import Layer
from controller.engine.playback.opening import open_show
from controller.engine.playback.player import Player, Scope
from controller.engine.wall_clock import WallClock
from controller.patch.board import BoardPlan
from controller.patch.plan import Plan
from controller.patch.render import Values

log = logging.getLogger(__name__)


class PlayedShow(Layer):
    def __init__(self, clock: WallClock, under: Console | None) -> None:
        self.player: Player | None = None
        self.problem: str | None = None
        """What is wrong with the show, or ended it."""
        self.chains: frozenset[str] = frozenset()
        self.since = -math.inf
        """When the show began, by the wall clock."""
        self._clock, self._console = clock, under
        self._coverage: dict[str, Coverage] = {}
        self._seen: object = None

    def change(self, plan: Plan, now: float) -> None:
        self._plan, self._seen = plan, None
        if not (player := self.player):
            return
        scope = Scope(plan, plan.everywhere, self._clock.epoch)
        if player.definition == plan.venue.programme.definition(player.name):
            player.aim(scope)
        else:
            self.play(open_show(scope, player.name, now, player.started, player.loop), self.since)

    def play(self, player: Player | None, since: float = -math.inf) -> None:
        self.close()
        self.player, self.since, self.problem, self._seen = player, since, None, None

    def advance(self, now: float) -> Iterable[str]:
        player, moved = self.player, False
        if player:
            moved = player.advance(now)
            if player.problem and player.problem != self.problem:
                log.warning("%s", player.problem)
            self.problem = player.problem
            if player.ended(now):
                self.close()
                player = None
        self.due = player.due if player else math.inf
        seen = player and (player.covered.tobytes(), self._console and self._console.version)
        if [seen] == self._seen:
            return self._coverage.keys() if moved else ()
        before, self._seen = self._coverage, [seen]
        self.boards = self._coverage = dict(self._cover(player)) if player else {}
        self.chains = frozenset().union(*(each.chains for each in self._coverage.values()))
        return (before.keys() | self._coverage.keys()) & self._plan.boards.keys()

    def paint(self, board: BoardPlan, values: Values, now: float) -> float:
        self._coverage[board.spec.name].paint(board, values)
        return math.inf

    def lights(self, chain: str) -> bool:
        return chain in self.chains

    def close(self) -> None:
        if self.player:
            self.player.close()
        self.player = None

    def _cover(self, player: Player) -> Iterable[tuple[str, Coverage]]:
        # Chains that the console hides are left out, so that they cause no needless frame.
        console, everything = self._console, np.ones_like(player.covered)
        for name, board in self._plan.boards.items():
            seen = [chain for chain in board.chains if not (console and console.has(chain))]
            if coverage := coverage_of(player, board, ((chain, everything) for chain in seen)):
                yield name, coverage
