"""From a show's name to its player. A playlist is here too, because it opens other shows."""

import math
from functools import partial

from controller.engine.playback.changeover import Changeover, Wanted
from controller.engine.playback.look import LookPlayer
from controller.engine.playback.player import Player, Scope
from controller.engine.playback.stored import StoredPlayer
from controller.patch.board import BoardPlan
from controller.patch.render import Values
from controller.shows.playlist import Cue, cue_at
from controller.venue.programme import FADE_SECONDS, Look, Playlist

_JUST_BEFORE = 1e-3


def open_show(
    scope: Scope, name: str, now: float, started: float | None = None, loop: bool = True
) -> Player:
    """With `started`, it keeps to the clock from then on. Otherwise it starts when first shown."""
    match scope.plan.venue.programme.definition(name):
        case Look() as look:
            return LookPlayer(scope, look)
        case Playlist() as playlist:
            return PlaylistPlayer(scope, playlist, started)
    return StoredPlayer(scope, name, loop, now, started)


class PlaylistPlayer(Player):
    def __init__(self, scope: Scope, playlist: Playlist, started: float | None) -> None:
        self.name, self.definition, self._playlist = playlist.name, playlist, playlist
        self.started, self.loop = started, playlist.loop
        self._entries = Changeover(scope)
        self._cue_start: float | None = None
        super().__init__(scope)

    @property
    def loading(self) -> bool:
        return self._entries.coming is not None and not self._entries.mix.weights

    @property
    def problem(self) -> str | None:
        return self._entries.problem

    @property
    def still(self) -> bool:
        return False

    @property
    def seconds(self) -> float:
        return sum(entry.seconds for entry in self._playlist.entries)

    def aim(self, scope: Scope) -> None:
        super().aim(scope)
        self._entries.aim(scope)
        self.covered.fill(not self.loading)

    def load(self, now: float) -> bool:
        if self.started is not None:
            return self._show(now, self.started)
        if self._cue_start is None and (cue := cue_at(self._playlist, 0.0)):
            self._entries.want(self._wanted(cue, now), now, 0.0)
            self._cue_start = cue.start
        came = self._entries.load(now)
        self.covered.fill(not self.loading)
        self.due = self._entries.due if self.loading else math.inf
        return came

    def advance(self, now: float) -> bool:
        if self.started is None:
            self.started = now
        return self._show(now, self.started)

    def wait(self, seconds: float) -> bool:
        return self._entries.wait(seconds)

    def values(self, board: BoardPlan) -> Values:
        return self._entries.mix.values(board)

    def ended(self, now: float) -> bool:
        return not self.loop and self.started is not None and now >= self.started + self.seconds

    def close(self) -> None:
        self._entries.close()

    def _show(self, now: float, started: float) -> bool:
        entries, end = self._entries, math.inf
        if cue := cue_at(self._playlist, max(0.0, now - started)):
            start, end, fade = started + cue.start, started + cue.end, cue.entry.fade
            wanted = self._wanted(cue, now)
            if self._cue_start is not None:
                # Within an entry, only an edit of its look changes anything.
                entries.want(wanted, now, FADE_SECONDS if cue.start == self._cue_start else fade)
            elif cue.start and now < start + fade:
                before = cue_at(self._playlist, cue.start - _JUST_BEFORE) or cue
                entries.join(self._wanted(before, now), wanted, now, start, fade)
            else:
                entries.want(wanted, now, 0.0)
            self._cue_start = cue.start
        else:
            entries.want(Wanted("the end", lambda: None, 1.0), now, FADE_SECONDS)
        changed = entries.advance(now)
        self.covered.fill(not self.loading)
        self.due = min(entries.due, max(end, now + 1e-4))
        return changed

    def _wanted(self, cue: Cue, now: float) -> Wanted:
        show, start = cue.entry.show, None if self.started is None else self.started + cue.start
        identity = cue.start, show, self.scope.plan.venue.programme.definition(show)
        return Wanted(identity, partial(open_show, self.scope, show, now, start), 1.0)
