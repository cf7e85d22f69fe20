"""A cross-fade. Each change starts from the weights that the last one had reached."""

import math

import numpy as np

from controller.engine.playback.player import Player, Scope
from controller.patch.board import BoardPlan
from controller.patch.render import Values

_MOST_LEAVING = 3
"""More than these are frozen into one, so that a run of quick changes has a bounded cost."""


class Beneath(Player):
    """Stands for whatever the lower layers show."""


class _Frozen(Player):
    def __init__(self, scope: Scope, boards: dict[str, Values]) -> None:
        super().__init__(scope)
        self._boards = boards

    def values(self, board: BoardPlan) -> Values:
        span = self.scope.area.parts[board.spec.name].span
        values = self._boards.get(board.spec.name, ())
        fits = len(values) == span.stop - span.start
        return np.asarray(values) if fits else np.zeros(span.stop - span.start, np.uint16)


class Mix:
    """It closes each player that has faded out. Weights add up to 1 at most; the rest is dark."""

    def __init__(self, scope: Scope, first: Player | None = None) -> None:
        self._scope = scope
        self.due = math.inf
        self.target = first
        self.weights: dict[Player, float] = {first: 1.0} if first else {}
        self._from: dict[Player, float] = {}
        self._to = dict(self.weights)
        self._began, self._seconds = -math.inf, 0.0
        self._tick: int | None = None

    def aim(self, scope: Scope) -> None:
        self._scope = scope
        for player in self._players():
            player.aim(scope)

    def go(self, player: Player | None, level: float, began: float, seconds: float) -> None:
        """Fade to a player at a level, or to dark."""
        self._from, self._to = self._weights_at(began), {player: level} if player else {}
        for gone in self.weights.keys() - self._from.keys() - self._to.keys():
            gone.close()
        self.target, self._began, self._seconds, self._tick = player, began, seconds, None
        self._freeze_the_faintest()
        self.weights = dict.fromkeys(self._to, 0.0) | self._from

    def advance(self, now: float) -> bool:
        """Returns whether the picture has changed."""
        changed = False
        if self._began > -math.inf and (tick := self._scope.tick(now)) != self._tick:
            before, self.weights = self.weights, self._weights_at(now)
            self._tick, changed = tick, True
            for gone in before.keys() - self.weights.keys():
                gone.close()
            if now >= self._began + self._seconds:
                self._from, self._began = {}, -math.inf
        self.due = self._scope.after(self._scope.tick(now)) if self._began > -math.inf else math.inf
        for player in self.weights:
            shown = player.advance(now) and self.weights[player] > 0
            changed, self.due = changed or shown, min(self.due, player.due)
        return changed

    def values(self, board: BoardPlan, beneath: Values | None = None) -> Values:
        return self._blend(self.weights, board, beneath)

    def close(self) -> None:
        for player in self._players():
            player.close()

    def _players(self) -> set[Player]:
        return {*self.weights, *self._from, *self._to}

    def _weights_at(self, now: float) -> dict[Player, float]:
        if now >= self._began + self._seconds:
            return dict(self._to)
        done = max(0.0, now - self._began) / self._seconds if self._seconds else 0.0
        weights = {player: weight * (1 - done) for player, weight in self._from.items()}
        for player, weight in self._to.items():
            weights[player] = weights.get(player, 0.0) + weight * done
        return weights

    def _blend(
        self, weights: dict[Player, float], board: BoardPlan, beneath: Values | None
    ) -> Values:
        span = self._scope.area.parts[board.spec.name].span
        total = np.full(span.stop - span.start, 0.5, np.float32)
        for player, weight in weights.items():
            if weight:
                values = beneath if isinstance(player, Beneath) else player.values(board)
                assert values is not None
                if weight == 1:
                    return values
                total += np.multiply(values, np.float32(weight))
        return total.astype(np.uint16)

    def _freeze_the_faintest(self) -> None:
        leaving = [p for p in self._from if p is not self.target and not isinstance(p, Beneath)]
        if len(leaving) <= _MOST_LEAVING:
            return
        leaving.sort(key=self._from.__getitem__)
        faintest = {player: self._from.pop(player) for player in leaving[:2]}
        if weight := sum(faintest.values()):
            shares, plan = {p: each / weight for p, each in faintest.items()}, self._scope.plan
            boards = {n: self._blend(shares, plan.boards[n], None) for n in self._scope.area.parts}
            self._from[_Frozen(self._scope, boards)] = weight
        for player in faintest:
            player.close()
