"""Changes from one show to the next, but only once the next has a frame to show."""

import math
from collections.abc import Callable
from typing import NamedTuple

from controller.engine.playback.mix import Beneath, Mix
from controller.engine.playback.player import Player, Scope

_RETRY = 5.0
"""How often a show that cannot be played is looked for again."""


class Wanted(NamedTuple):
    identity: object
    """Equal for as long as the same player will do."""
    open: Callable[[], Player | None]
    level: float


class _Joining(NamedTuple):
    """The show that is fading out, in a fade that began before we did."""

    player: Player | None
    level: float
    began: float


class Changeover:
    """While a show loads, or if it cannot be played, the one before goes on."""

    def __init__(self, scope: Scope, first: Player | None = None) -> None:
        self.mix = Mix(scope, first)
        self.due = math.inf
        self.failure: str | None = None
        """Why the show that is wanted cannot be played."""
        self.coming: Player | None = None
        self._joining: _Joining | None = None
        self._wanted: Wanted | None = None
        self._showing: object = None
        self._fade = 0.0
        self._retry_at = math.inf

    @property
    def problem(self) -> str | None:
        return self.failure or (self.mix.target.problem if self.mix.target else None)

    def aim(self, scope: Scope) -> None:
        self.mix.aim(scope)
        for player in self._loading():
            player.aim(scope)

    def want(self, wanted: Wanted, now: float, fade: float) -> None:
        before, self._wanted = self._wanted, wanted
        if before and before.identity == wanted.identity:
            # A show that goes on in place of a missing one can be dimmed and switched off too.
            lit = self.mix.target and not isinstance(self.mix.target, Beneath)
            dims = self._showing == wanted.identity or lit or not wanted.level
            if before.level != wanted.level and dims:
                self.mix.go(self.mix.target, wanted.level, now, fade)
            return
        self._drop_coming()
        self.failure, self._fade, self._retry_at = None, fade, math.inf
        if self._showing == wanted.identity:
            self.mix.go(self.mix.target, wanted.level, now, fade)
        else:
            self._open(wanted, now)

    def join(self, before: Wanted, wanted: Wanted, now: float, began: float, fade: float) -> None:
        """Start in the middle of a fade, as a host that was already running would show it."""
        self._wanted, self._fade = wanted, fade
        self._joining = _Joining(before.open(), before.level, began)
        self._open(wanted, now)

    def wait(self, seconds: float) -> bool:
        """Block until what is coming has loaded."""
        return all(player.wait(seconds) for player in self._loading())

    def load(self, now: float) -> bool:
        """Get on with what is coming, and start nothing. Returns whether it has just come."""
        loading = bool(self._loading())
        if self._wanted and self._retry_at <= now:
            self._retry_at = math.inf
            self._open(self._wanted, now)
        elif self._wanted and loading:
            self._begin_if_ready(self._wanted, now)
        self.due = min([self._retry_at, *(each.due for each in self._loading())])
        return loading and not self._loading()

    def advance(self, now: float) -> bool:
        """Returns whether the picture has changed."""
        self.load(now)
        changed = self.mix.advance(now)
        self.due = min(self.due, self.mix.due)
        return changed

    def close(self) -> None:
        self._drop_coming()
        self.mix.close()

    def _open(self, wanted: Wanted, now: float) -> None:
        self.coming = wanted.open()
        self._begin_if_ready(wanted, now)

    def _begin_if_ready(self, wanted: Wanted, now: float) -> None:
        for each in self._loading():
            each.load(now)
        if any(each.loading for each in self._loading()):
            return
        began = now
        if joining := self._joining:
            self._joining, began = None, joining.began
            self.mix.go(joining.player, joining.level, began, 0.0)
        player, self.coming = self.coming, None
        if player and player.failed:
            self.failure, self._retry_at = player.problem, now + _RETRY
            player.close()
        else:
            self.failure, self._showing = None, wanted.identity
            self.mix.go(player, wanted.level, began, self._fade)

    def _loading(self) -> list[Player]:
        return [each for each in (self.coming, self._joining and self._joining.player) if each]

    def _drop_coming(self) -> None:
        for player in self._loading():
            player.close()
        self.coming = self._joining = None
