"""The shows that chains name for `on_loss` and `start_show`."""

import logging
import math
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from controller.engine.layers.console import Console
from controller.engine.layers.coverage import Coverage, Mask, coverage_of
from controller.engine.layers.layer import Layer
from controller.engine.playback.opening import open_show
from controller.engine.playback.player import Player, Scope
from controller.engine.wall_clock import WallClock
from controller.patch.board import BoardPlan, ChainPlan
from controller.patch.plan import Plan
from controller.patch.render import Values
from controller.venue import show_names as names

log = logging.getLogger(__name__)

_RETRY = 5.0
"""How often a show that cannot be played is looked for again."""


class FallbackShows(Layer):
    def __init__(self, console: Console, clock: WallClock) -> None:
        self.standing_in: dict[str, Player] = {}
        """By chain."""
        self.problems: dict[str, str] = {}
        """This and the players are by the key of the show's name."""
        self.players: dict[str, Player] = {}
        self._console, self._clock = console, clock
        self._coverage: dict[str, list[Coverage]] = {}
        self._patched_at: dict[int, float] = {}
        self._retry_at = self._start_at = math.inf

    def change(self, plan: Plan, now: float) -> None:
        self._plan, self._scope = plan, Scope(plan, plan.everywhere, self._clock.epoch)
        self._wanted = plan.venue.fallback_shows
        for player in {*self.players.values(), *self.standing_in.values()}:
            player.aim(self._scope)
        for key, player in list(self.players.items()):
            # One that is not showing is read again, in case its file has been replaced.
            edited = player.definition != plan.venue.programme.definition(key)
            if edited or key not in self._wanted or player.started is None or player.still:
                self.forget(key)
        self.problems = {key: text for key, text in self.problems.items() if key in self._wanted}
        # A console that is there has not yet been heard on a universe that was just patched.
        if tuple(self._patched_at) != plan.rows:
            self._patched_at = {each: self._patched_at.get(each, now) for each in plan.rows}
        self._ready_at = np.fromiter(self._patched_at.values(), float) + plan.venue.shows.start_wait
        self._seen: object = None

    def forget(self, key: str) -> None:
        """Have a show read again. Its LEDs keep their levels till then."""
        if player := self.players.pop(key, None):
            player.close()
            self._seen = None

    def close(self) -> None:
        self._wanted = {}
        for key in list(self.players):
            self.forget(key)

    def advance(self, now: float) -> Iterable[str]:
        if not (self._wanted or self._coverage):
            self.due = math.inf
            return ()
        self._load(now)
        moved = self._move(now)
        boards: set[str] = set()
        # Who has which LED depends on these alone, so it is not worked out for every frame.
        seen = (
            self._console.version,
            [(p.covered.tobytes(), p.loading) for p in self.players.values()],
        )
        if seen != self._seen or self._start_at <= now:
            boards.update(self._coverage)
            self._arrange(now)
            self._seen = seen
            boards.update(self._coverage)
            moved |= self._move(now)
        for board, shows in self._coverage.items() if moved else ():
            if any(each.player in moved for each in shows):
                boards.add(board)
        self._review(now)
        return boards & self._plan.boards.keys()

    def paint(self, board: BoardPlan, values: Values, now: float) -> float:
        for coverage in self._coverage[board.spec.name]:
            coverage.paint(board, values)
        return math.inf

    def lights(self, chain: str) -> bool:
        return chain in self.standing_in

    def _load(self, now: float) -> None:
        if self._retry_at <= now:
            self._retry_at = math.inf
            for key, player in list(self.players.items()):
                if player.failed:
                    self.forget(key)
        for key in self._wanted.keys() - self.players.keys():
            self._rewind(key, now)

    def _rewind(self, key: str, now: float) -> None:
        self.players[key] = open_show(self._scope, self._wanted[key], now)

    def _move(self, now: float) -> set[Player]:
        running = set(self.standing_in.values())
        return {p for p in self.players.values() if (p.advance if p in running else p.load)(now)}

    def _arrange(self, now: float) -> None:
        before, self.standing_in, self._start_at = self.standing_in, {}, math.inf
        found = {n: self._stand_ins(board, before, now) for n, board in self._plan.boards.items()}
        self.boards = self._coverage = {name: shows for name, shows in found.items() if shows}
        running = set(self.standing_in.values())
        for key, player in list(self.players.items()):
            if player.started is not None and player not in running and not player.still:
                player.close()
                self._rewind(key, now)

    def _stand_ins(self, board: BoardPlan, before: dict[str, Player], now: float) -> list[Coverage]:
        offers: dict[Player, list[tuple[ChainPlan, Mask]]] = defaultdict(list)
        for plan in board.chains:
            if need := self._need(board, plan, now):
                player = self.players[names.key(need[0])]
                if player.loading:
                    player = before.get(plan.chain.name, player)
                offers[player].append((plan, need[1]))
        shows = list(filter(None, (coverage_of(p, board, each) for p, each in offers.items())))
        for coverage in shows:
            self.standing_in |= dict.fromkeys(coverage.chains, coverage.player)
        return shows

    def _need(self, board: BoardPlan, plan: ChainPlan, now: float) -> tuple[str, Mask] | None:
        """The show that a chain asks for now, and on which rows."""
        chain, rows, merger = plan.chain, plan.rows, self._console.merger
        if not (chain.loss_show or chain.start_show):
            return None
        if merger.fed[rows].any():
            if not chain.loss_show:
                return None
            of_row = np.where(merger.fed, self._console.lost.rows, np.inf)
            if (self._console.lost_at(board, plan, of_row) == np.inf).all():
                return None
            # The console lies over the show, and so keeps the slots that it drives.
            lost = ~merger.live & (merger.fed | ~merger.live[rows].any())
            return chain.loss_show, lost | merger.partly_driven
        if not chain.start_show:
            return None
        # The earliest, so that lengthening a chain does not interrupt its show.
        if now < (ready_at := float(self._ready_at[rows].min())):
            self._start_at = min(self._start_at, ready_at)
            return None
        return chain.start_show, ~merger.live

    def _review(self, now: float) -> None:
        for key, player in self.players.items():
            if player.failed:
                self._retry_at = min(self._retry_at, now + _RETRY)
            if player.problem and player.problem != self.problems.get(key):
                self.problems[key] = player.problem
                log.warning("%s", player.problem)
            elif not (player.problem or player.loading):
                self.problems.pop(key, None)
        self.due = min([self._retry_at, self._start_at, *(p.due for p in self.players.values())])
