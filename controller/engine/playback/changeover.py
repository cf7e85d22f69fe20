"""Changes from one show to the next, but only once the next has a frame to show."""

import math
from collections.abc import Callable
from typing import NamedTuple

from controller.engine.playback.mix import Mix
from controller.engine.playback.player import Player, Scope

_RETRY = 5.0
"""How often a show that cannot be played is looked for again."""


class Wanted(NamedTuple):
    identity: object
    """Equal for as long as the same player will do."""
    open: Callable[[], Player | None]
    level: float


class Changeover:
    """While a show loads, or if it cannot be played, the one before goes on."""

    def __init__(self, scope: Scope, first: Player | None = None) -> None:
        self.mix = Mix(scope, first)
        self.due = math.inf
        self.failure: str | None = None
        """Why the show that is wanted cannot be played."""
        self.coming: Player | None = None
        self._wanted: Wanted | None = None
        self._showing: object = None
        self._fade = 0.0
        self._retry_at = math.inf

    @property
    def problem(self) -> str | None:
        return self.failure or (self.mix.target.problem if self.mix.target else None)

    def aim(self, scope: Scope) -> None:
        self.mix.aim(scope)
        if self.coming:
            self.coming.aim(scope)

    def want(self, wanted: Wanted, now: float, fade: float) -> None:
        before, self._wanted = self._wanted, wanted
        if before and before.identity == wanted.identity:
            if before.level != wanted.level and self._showing == wanted.identity:
                self.mix.go(self.mix.target, wanted.level, now, fade)
            return
        self._drop_coming()
        self.failure, self._fade, self._retry_at = None, fade, math.inf
        if self._showing == wanted.identity:
            self.mix.go(self.mix.target, wanted.level, now, fade)
        else:
            self._open(wanted, now)

    def advance(self, now: float) -> bool:
        """Returns whether the picture has changed."""
        if self._wanted and self._retry_at <= now:
            self._retry_at = math.inf
            self._open(self._wanted, now)
        elif self._wanted and self.coming:
            self._begin_if_ready(self._wanted, now)
        changed = self.mix.advance(now)
        self.due = min(self.mix.due, self._retry_at, self.coming.due if self.coming else math.inf)
        return changed

    def close(self) -> None:
        self._drop_coming()
        self.mix.close()

    def _open(self, wanted: Wanted, now: float) -> None:
        self.coming = wanted.open()
        self._begin_if_ready(wanted, now)

    def _begin_if_ready(self, wanted: Wanted, now: float) -> None:
        if player := self.coming:
            player.load(now)
            if player.loading:
                return
            if player.failed:
                self.failure, self._retry_at = player.problem, now + _RETRY
                self._drop_coming()
                return
        self.coming, self.failure, self._showing = None, None, wanted.identity
        self.mix.go(player, wanted.level, now, self._fade)

    def _drop_coming(self) -> None:
        if self.coming:
            self.coming.close()
        self.coming = None
