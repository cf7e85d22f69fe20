"""Who has an LED: one list decides."""

import math
from dataclasses import replace

import numpy as np

from controller.engine.layers.afterimage import Afterimage, disturbs, rearranged
from controller.engine.layers.console import Console
from controller.engine.layers.control import ControlChannels
from controller.engine.layers.fallback import FallbackShows
from controller.engine.layers.layer import Layer
from controller.engine.layers.loss import Losses
from controller.engine.layers.patterns import Patterns
from controller.engine.layers.played import PlayedShow
from controller.engine.layers.zones import Zones
from controller.engine.wall_clock import WallClock
from controller.link.zones import ZoneState
from controller.patch.board import BoardPlan, ChainPlan
from controller.patch.plan import Plan
from controller.patch.render import Values
from protocols.receiving.merge import Merger


class Stack:
    def __init__(self, merger: Merger, clock: WallClock) -> None:
        self.console = Console(merger)
        self.patterns = Patterns()
        self.played_over = PlayedShow(clock, under=None)
        self.played_under = PlayedShow(clock, under=self.console)
        self.fallback = FallbackShows(self.console, clock)
        self.control = ControlChannels(self.console, clock)
        self.zones = Zones(self.console, self.played_under, clock)
        self._afterimage = Afterimage(self.console, clock)
        from_the_top: list[Layer] = [
            self.patterns,
            self.played_over,
            self.control,
            self.console,
            self._afterimage,
            self.zones,  # Each gives way to a show that is played later than its own.
            self.played_under,
            self.fallback,
            Losses(self.console),
        ]
        self._layers = from_the_top[::-1]
        console = self._layers.index(self.console)
        self._below_console = self._layers[:console]
        self._above_console = self._layers[console + 1 :]
        self.master = 1.0
        self.blackout = False
        self.due = -math.inf

    @property
    def waits_under_console(self) -> bool:
        """Whether something would show at once if the console were not there."""
        return bool(self.played_under.player or self.zones.in_use or self.control.fixtures)

    def zone_states(self) -> dict[str, ZoneState]:
        states = self.zones.states()
        for name, fixture in self.control.fixtures.items():
            problem = fixture.shows.problem or states[name].problem
            states[name] = replace(states[name], console=True, runs_itself=True, problem=problem)
        return states

    def prepare_for(self, plan: Plan, now: float) -> None:
        """Before the merger's rows are moved for that plan."""

        def shown(board: BoardPlan) -> Values:
            return self._paint(self._below_console, board, now)[0]

        chains = {n for n, player in self.fallback.standing_in.items() if disturbs(plan, player)}
        if (player := self.played_under.player) and disturbs(plan, player):
            chains.update(plan.chains)
        if self.zones.in_use or plan.venue.programme.schedule:
            chains |= rearranged(self._plan, plan)
        if chains:
            self.advance(now, heard=False)
            self._afterimage.take(chains, plan, shown, now)

    def change(self, plan: Plan, now: float) -> None:
        self._plan = plan
        for layer in self._layers:
            layer.change(plan, now)
        self.stir()

    def stir(self) -> None:
        """A layer was told something, and all must look again."""
        self.due = -math.inf

    def advance(self, now: float, heard: bool) -> set[str]:
        """Returns the boards to paint again. `heard` says that the console has sent something."""
        boards: set[str] = set()
        if heard and self.control.listen():
            self.stir()
        if (heard or self.due <= now) and (self.console.follow(now) or self.due <= now):
            for layer in self._layers:
                boards.update(layer.advance(now))
            self.due = min(layer.due for layer in self._layers)
        return boards

    def paint(self, board: BoardPlan, now: float) -> tuple[Values, float]:
        """A board's values, and when they next change by themselves.

        Where no layer has an LED, it holds the console's last levels.
        """
        hidden = board.spec.name in self.console.whole_boards
        values, due = self._paint(self._above_console if hidden else self._layers, board, now)
        if self.blackout:
            values.fill(0)
        elif self.master < 1:
            np.copyto(values, np.rint(values * self.master), casting="unsafe")
        return values, due

    def awaits(self, chain: ChainPlan) -> bool:
        """Whether a chain's first frame must wait, as it is not yet known who has all of it."""
        unheard = self.console.awaits(chain.rows) and self.waits_under_console
        if unheard or self.control.awaits(chain.chain.name):
            return not self._lights(self._above_console, chain)
        return False

    def lights(self, chain: ChainPlan) -> bool:
        return self._lights(self._layers, chain)

    def close(self) -> None:
        for layer in self._layers:
            layer.close()

    def _paint(self, layers: list[Layer], board: BoardPlan, now: float) -> tuple[Values, float]:
        values, due = self.console.values(board), math.inf
        for layer in layers:
            if board.spec.name in layer.boards:
                due = min(due, layer.paint(board, values, now))
        return values, due

    def _lights(self, layers: list[Layer], plan: ChainPlan) -> bool:
        painting = (layer for layer in layers if plan.chain.board in layer.boards)
        return self.blackout or any(layer.lights(plan.chain.name) for layer in painting)
