"""Decides which show is on which LEDs. It never waits: reels do the reading.

console ─► on_loss or start-up show ─► the operator's show ─► patterns, master, blackout
"""

import logging
import math
from collections import defaultdict

import numpy as np

from controller.engine.layers.coverage import Layer, Mask, layer_of
from controller.engine.playback.player import Player
from controller.patch.plan import BoardPlan, ChainPlan, Plan
from controller.shows.channels import Target
from controller.venue import show_names as names
from controller.venue.model import Venue
from protocols.receiving.merge import Merger

log = logging.getLogger(__name__)

_RETRY = 5.0
"""How often a show that cannot be played is looked for again."""


class Deck:
    def __init__(self) -> None:
        self.active = False
        """False while there is nothing for `advance` to do."""
        self.due = math.inf
        self.layers: dict[str, list[Layer]] = {}
        """For each board that has any, from the bottom up."""
        self.playing: Player | None = None
        self.over_console = False
        self.standing_in: dict[str, Player] = {}
        """By chain."""
        self.problems: dict[str, str] = {}
        """By the key of the show's name; the operator's show is under ""."""
        self._tracks: dict[str, Player] = {}
        self._patched_at: dict[int, float] = {}
        self._seen: object = None
        self._retry_at = self._start_at = math.inf

    def change(self, venue: Venue, plan: Plan) -> None:
        self.folder = venue.path.parent / names.FOLDER
        self.target = Target(plan.universes + plan.pages, venue.shows.spans)
        self._plan, self._wait = plan, venue.shows.start_wait
        self.wanted = {
            names.key(name): name
            for chain in venue.chains
            for name in (chain.loss_show, chain.start_show)
            if name
        }
        """The shows that the venue names."""
        for track in {*self._tracks.values(), *self.standing_in.values(), self.playing}:
            if track:
                track.aim(self.target)
        for key, track in list(self._tracks.items()):
            # One that is not showing is read again, in case its file has been replaced.
            if key not in self.wanted or track.started is None or track.reel.still:
                self.forget(key)
        self.problems = {k: v for k, v in self.problems.items() if not k or k in self.wanted}
        self._ready_at: np.ndarray | None = None
        self._stir()

    def cue_up(self, name: str, loop: bool) -> Player:
        return Player(self.folder, name, self.target, loop)

    def play(self, track: Player | None, over_console: bool = False) -> None:
        if self.playing:
            self.playing.reel.close()
        if track:
            self.problems.pop("", None)
        self.playing, self.over_console = track, over_console
        self._stir()

    def forget(self, key: str) -> None:
        """Have a show that the venue names read again. Its LEDs keep their levels till then."""
        if track := self._tracks.pop(key, None):
            track.reel.close()
            self._stir()

    def close(self) -> None:
        self.play(None)
        for key in list(self._tracks):
            self.forget(key)
        self.active, self.due = False, math.inf

    def advance(self, merger: Merger, now: float) -> set[str]:
        """Returns the boards that must be drawn again."""
        self._load(now)
        moved = self._move(now)
        if self.playing and self.playing.ended(now):
            self._note("", self.playing.problem)
            self.play(None)
        boards: set[str] = set()
        # The layers depend on these alone, so they are not worked out for every frame.
        tracks = [track for track in (*self._tracks.values(), self.playing) if track]
        seen = [merger.live.tobytes(), merger.fed.tobytes()]
        seen += [track.covered.tobytes() + bytes([track.loading]) for track in tracks]
        if seen != self._seen or self._start_at <= now:
            boards.update(self.layers)
            self._arrange(merger, now)
            self._seen = seen
            boards.update(self.layers)
            moved |= self._move(now)
        for board, layers in self.layers.items() if moved else ():
            if any(layer.track in moved for layer in layers):
                boards.add(board)
        self._review(now)
        return boards & self._plan.boards.keys()

    def _stir(self) -> None:
        self._seen, self.active, self.due = None, True, -math.inf

    def _load(self, now: float) -> None:
        if self._ready_at is None:
            # A console that is there has not yet been heard on a universe that was just patched.
            known = self._patched_at
            self._patched_at = {each: known.get(each, now) for each in self.target.universes}
            self._ready_at = np.array(list(self._patched_at.values())) + self._wait
        if self._retry_at <= now:
            self._retry_at = math.inf
            for key, track in list(self._tracks.items()):
                if track.reel.spent and track.problem:
                    self.forget(key)
        for key in self.wanted.keys() - self._tracks.keys():
            self._tracks[key] = self.cue_up(self.wanted[key], loop=True)

    def _move(self, now: float) -> set[Player]:
        running = {*self.standing_in.values(), self.playing}
        tracks = filter(None, (*self._tracks.values(), self.playing))
        return {t for t in tracks if (t.advance(now) if t in running else t.load(now))}

    def _arrange(self, merger: Merger, now: float) -> None:
        before, self.standing_in, self.layers = self.standing_in, {}, {}
        self._start_at = math.inf
        offered = np.ones_like(merger.live) if self.over_console else ~merger.live
        for name, board in self._plan.boards.items():
            layers = self._stand_ins(board, merger, before, now)
            if self.playing:
                layers.append(layer_of(self.playing, board, ((c, offered) for c in board.chains)))
            if any(layers):
                self.layers[name] = [layer for layer in layers if layer]
        running = set(self.standing_in.values())
        for key, track in list(self._tracks.items()):
            if track.started is not None and track not in running and not track.reel.still:
                # Back to its beginning, ready for the next time.
                track.reel.close()
                self._tracks[key] = self.cue_up(track.name, loop=True)

    def _stand_ins(
        self, board: BoardPlan, merger: Merger, before: dict[str, Player], now: float
    ) -> list[Layer | None]:
        offers: dict[Player, list[tuple[ChainPlan, Mask]]] = defaultdict(list)
        for plan in board.chains:
            if need := self._need(plan, merger, now):
                track = self._tracks[names.key(need[0])]
                if track.loading:
                    track = before.get(plan.chain.name, track)
                offers[track].append((plan, need[1]))
        layers = [layer_of(track, board, each) for track, each in offers.items()]
        for layer in filter(None, layers):
            self.standing_in |= dict.fromkeys(layer.chains, layer.track)
        return layers

    def _need(self, plan: ChainPlan, merger: Merger, now: float) -> tuple[str, Mask] | None:
        """The show that a chain asks for now, and on which rows."""
        chain, rows = plan.chain, plan.rows
        if not (chain.loss_show or chain.start_show):
            return None
        if merger.fed[rows].any():
            if not chain.loss_show:
                return None
            return chain.loss_show, ~merger.live & (merger.fed | ~merger.live[rows].any())
        if not chain.start_show or self._ready_at is None:
            return None
        # The earliest, so that lengthening a chain does not interrupt its show.
        if now < (ready_at := float(self._ready_at[rows].min())):
            self._start_at = min(self._start_at, ready_at)
            return None
        return chain.start_show, ~merger.live

    def _review(self, now: float) -> None:
        tracks = dict(self._tracks)
        if any(track.reel.spent and track.problem for track in tracks.values()):
            self._retry_at = min(self._retry_at, now + _RETRY)
        if self.playing:
            tracks[""] = self.playing
        for key, track in tracks.items():
            if track.problem or not track.loading:
                self._note(key, track.problem)
        self.active = bool(tracks)
        self.due = min([self._retry_at, self._start_at, *(track.due for track in tracks.values())])

    def _note(self, key: str, problem: str | None) -> None:
        if problem is None:
            self.problems.pop(key, None)
        elif problem != self.problems.get(key):
            self.problems[key] = problem
            log.warning("%s", problem)
