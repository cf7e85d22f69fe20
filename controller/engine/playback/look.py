"""Plays a look: a colour, or an effect as a function of place and time."""

import math

from controller.engine.playback.player import Player, Scope
from controller.patch.board import BoardPlan
from controller.patch.render import Values
from controller.shows.looks import painter_of
from controller.venue.programme import Look


class LookPlayer(Player):
    def __init__(self, scope: Scope, look: Look) -> None:
        self.name, self.definition, self._look = look.name, look, look
        self._epoch = scope.epoch
        super().__init__(scope)

    def aim(self, scope: Scope) -> None:
        # It keeps the clock that it began with, so a step of that cannot make it jump later.
        super().aim(scope._replace(epoch=self._epoch))
        self._painter = painter_of(self._look, scope.area.places)
        self._tick: int | None = None
        self._picture: Values | None = None

    def advance(self, now: float) -> bool:
        moves = self._look.speed and not self._painter.still
        tick = self.scope.tick(now) if moves else 0
        self.due = self.scope.after(tick) if moves else math.inf
        if changed := tick != self._tick:
            self._tick, self._picture = tick, None
        return changed

    def values(self, board: BoardPlan) -> Values:
        # Only now, so that an effect which a console hides costs nothing.
        if self._picture is None:
            seconds = (self._tick or 0) / self.scope.plan.venue.fps
            self._picture = self._painter.paint(self._phase(seconds))
        return self.scope.area.parts[board.spec.name].spread(self._picture)

    def _phase(self, seconds: float) -> float:
        return seconds * self._look.speed
