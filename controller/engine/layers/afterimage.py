"""When a reload rearranges zones that are playing, their last picture fades into the new one."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from controller.engine.layers.console import Console
from controller.engine.layers.layer import FADE_PERIOD, Layer
from controller.patch.area import Area
from controller.patch.board import BoardPlan
from controller.patch.colour import line_order
from controller.patch.plan import Plan
from controller.patch.render import Values
from controller.venue.programme import FADE_SECONDS


class Afterimage(Layer):
    def __init__(self, console: Console) -> None:
        self._console = console
        self._pictures: dict[str, Values] = {}
        """By chain: R, G, B and W for each LED."""
        self._until = -math.inf

    def take(self, plan: Plan, shown: Callable[[BoardPlan], Values], now: float) -> None:
        """Just before the change to `plan`, while the layers beneath can paint as they were."""
        old, pictures = self._plan, {}
        if not (moved := _rearranged(old, plan)):
            return
        # A chain that was renamed is still on its port.
        names = {(each.chain.board, each.chain.port): n for n, each in plan.chains.items()}
        for board in old.boards.values():
            values = shown(board)
            for each in board.chains:
                chain = each.chain
                name = chain.name if chain.name in plan.chains else None
                name = name or names.get((chain.board, chain.port))
                if name and (chain.name in moved or chain.name in self._pictures):
                    pictures[name] = picture = np.zeros((chain.pixels, 4), np.uint16)
                    leds = values[each.lit[chain.port]].reshape(chain.pixels, -1)
                    picture[:, line_order(chain.order)] = leds
        self._pictures, self._until = pictures, now + FADE_SECONDS

    def change(self, plan: Plan, now: float) -> None:
        self._plan = plan
        self._pictures = {n: each for n, each in self._pictures.items() if n in plan.chains}

    def advance(self, now: float) -> Iterable[str]:
        chains = (self._plan.chains[name] for name in self._pictures)
        self.boards = boards = {each.chain.board for each in chains if not self._console.has(each)}
        if now >= self._until or not self._pictures:
            self._pictures, self.boards, self.due = {}, (), math.inf
        elif now < self.due < math.inf:
            return ()
        else:
            self.due = now + FADE_PERIOD
        return boards

    def paint(self, board: BoardPlan, values: Values, now: float) -> float:
        left = np.float32(max(0.0, self._until - now) / FADE_SECONDS)
        for each in board.chains:
            if (picture := self._pictures.get(each.chain.name)) is not None:
                before = picture[: each.chain.pixels, line_order(each.chain.order)]
                for span in each.lit.values():
                    leds = values[span].reshape(each.chain.pixels, -1)[: len(before)]
                    leds[:] = np.rint(before * left + leds * (1 - left))
        return math.inf


def _rearranged(old: Plan, new: Plan) -> set[str]:
    """The chains that are not in the very same zone as before."""
    moved = {n for plan in (old, new) for area in plan.zones.values() for n in _chains(area)}
    for name in old.zones.keys() & new.zones.keys():
        if _alike(old.zones[name], new.zones[name]):
            moved -= _chains(old.zones[name])
    return moved


def _chains(area: Area) -> set[str]:
    return {each.chain.name for part in area.parts.values() for each in part.chains}


def _alike(old: Area, new: Area) -> bool:
    strips = [{board: part.strips for board, part in area.parts.items()} for area in (old, new)]
    if strips[0] != strips[1] or _chains(old) != _chains(new):
        return False
    if old.places is None:
        return True
    return new.places is not None and np.array_equal(old.places.points, new.places.points)
