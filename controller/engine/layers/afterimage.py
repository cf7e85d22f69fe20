"""When a reload rearranges what is playing, its last picture fades into the new one."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from controller.engine.layers.console import Console
from controller.engine.layers.layer import Layer
from controller.engine.playback.player import Player, Scope
from controller.engine.wall_clock import WallClock
from controller.patch.area import Area
from controller.patch.board import BoardPlan
from controller.patch.colour import line_order
from controller.patch.plan import Plan
from controller.patch.render import Values
from controller.venue.programme import FADE_SECONDS


class Afterimage(Layer):
    def __init__(self, console: Console, clock: WallClock) -> None:
        self._console, self._clock = console, clock
        self._pictures: dict[str, Values] = {}
        """By chain: R, G, B and W for each LED."""
        self._taken = -math.inf

    def take(
        self, chains: set[str], plan: Plan, shown: Callable[[BoardPlan], Values], now: float
    ) -> None:
        """Just before the change to `plan`, while the layers beneath can paint as they were."""
        moved = chains | self._pictures.keys()
        by_name, by_port = {}, {}
        for board in self._plan.boards.values():
            values = shown(board)
            for each in board.chains:
                chain = each.chain
                picture = np.zeros((chain.pixels, 4), np.uint16)
                leds = values[each.lit[chain.port]].reshape(chain.pixels, -1)
                picture[:, line_order(chain.order)] = leds
                by_name[chain.name] = by_port[board.spec.identity, chain.port] = picture
        self._pictures, self._taken = {}, now
        for name in moved & plan.chains.keys():
            chain = plan.chains[name].chain
            # A chain that was renamed is still on its port. LEDs that are new were dark.
            self._pictures[name] = picture = np.zeros((chain.pixels, 4), np.uint16)
            port = plan.boards[chain.board].spec.identity, chain.port
            if (before := by_name.get(name, by_port.get(port))) is not None:
                picture[: len(before)] = before[: chain.pixels]

    def change(self, plan: Plan, now: float) -> None:
        self._plan = plan
        fitting = {(name, each.chain.pixels) for name, each in plan.chains.items()}
        self._pictures = {
            n: each for n, each in self._pictures.items() if (n, len(each)) in fitting
        }

    def advance(self, now: float) -> Iterable[str]:
        chains = (self._plan.chains[name] for name in self._pictures)
        self.boards = boards = {each.chain.board for each in chains if not self._console.has(each)}
        if now >= self._taken + FADE_SECONDS or not self._pictures:
            self._pictures, self.boards, self.due = {}, (), math.inf
        elif now < self.due < math.inf:
            return ()
        else:
            scope = Scope(self._plan, self._plan.everywhere, self._clock.epoch)
            self.due = scope.after(scope.tick(now))
        return boards

    def paint(self, board: BoardPlan, values: Values, now: float) -> float:
        console, left = self._console, max(0.0, 1 - (now - self._taken) / FADE_SECONDS)
        for each in board.chains:
            if (picture := self._pictures.get(each.chain.name)) is not None:
                before = picture[:, line_order(each.chain.order)] * np.float32(left)
                # What a console has had since then fades from the console's levels instead.
                ours = console.lost_at(board, each, console.lost.rows) <= self._taken
                for span in each.lit.values():
                    leds = values[span].reshape(before.shape)
                    blend = before + leds * np.float32(1 - left) + 0.5
                    np.copyto(leds, blend, casting="unsafe", where=ours)
        return math.inf


def rearranged(old: Plan, new: Plan) -> set[str]:
    """The chains that are not in the very same zone as before."""
    moved = {n for plan in (old, new) for area in plan.zones.values() for n in _chains(area)}
    for name in old.zones.keys() & new.zones.keys():
        if _alike(old.zones[name], new.zones[name]):
            moved -= _chains(old.zones[name])
    return moved


def disturbs(plan: Plan, player: Player) -> bool:
    """Whether a look or playlist on the whole venue would jump at the change to this plan."""
    if player.definition is None:
        return False
    edited = player.definition != plan.venue.programme.definition(player.name)
    return edited or not _alike(player.scope.area, plan.everywhere)


def _chains(area: Area) -> set[str]:
    return {each.chain.name for part in area.parts.values() for each in part.chains}


def _alike(old: Area, new: Area) -> bool:
    strips = [{board: part.strips for board, part in area.parts.items()} for area in (old, new)]
    if strips[0] != strips[1] or _chains(old) != _chains(new):
        return False
    if old.places is None:
        return True
    return new.places is not None and np.array_equal(old.places.points, new.places.points)
