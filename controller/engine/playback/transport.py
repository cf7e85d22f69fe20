"""Play, stop and record, as the operator asks. Call everything on the event loop."""

import asyncio
import logging
from pathlib import Path

import numpy as np

from controller.engine.layers.played import PlayedShow
from controller.engine.pipeline import Pipeline
from controller.engine.playback.opening import open_show
from controller.engine.playback.player import Scope
from controller.engine.playback.recorder import Recorder
from controller.engine.state_file import Played
from controller.errors import ConflictError, ShowError
from controller.link.playback import PlaybackState, Playing
from controller.shows import folder
from controller.shows.frame import Numbers, ShowFrame
from controller.venue import show_names as names
from protocols.receiving.receiver import Update

log = logging.getLogger(__name__)

_DISK_PATIENCE = 10.0


class Transport:
    """Every method may raise `ShowError`, whose message is for the operator."""

    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline = pipeline
        self._over, self._under = pipeline.layers.played_over, pipeline.layers.played_under
        self._played: Played | None = None
        self._recorder: Recorder | None = None
        """The latest, which is kept after its end for what it has to tell."""
        self._starting = asyncio.Lock()
        self._orders = 0
        self._numbers: tuple[int, Numbers] | None = None

    @property
    def played(self) -> Played | None:
        return self._played if self._layer.player else None

    @property
    def _layer(self) -> PlayedShow:
        return self._over if self._played and self._played.over_console else self._under

    def state(self) -> PlaybackState:
        layer, fallback = self._layer, self._pipeline.layers.fallback
        recorder, playing = self._recorder, None
        if player := layer.player:
            position, seconds = player.position(self._pipeline.now), player.seconds
            playing = Playing(player.name, position, seconds, player.loop, layer is self._over)
        problems = [*fallback.problems.values(), layer.problem, recorder and recorder.problem]
        return PlaybackState(
            playing=playing,
            recording=recorder.state if recorder and not recorder.finished else None,
            played=layer.chains,
            standing_in={chain: player.name for chain, player in fallback.standing_in.items()},
            problems=tuple(dict.fromkeys(each for each in problems if isinstance(each, str))),
        )

    def levels(self) -> ShowFrame:
        merger = self._pipeline.receiver.merger
        rows = np.flatnonzero(merger.fed)
        return ShowFrame(0.0, self._universes()[rows], merger.levels[rows])

    async def play(
        self, name: str, loop: bool, over_console: bool, since: float | None = None
    ) -> None:
        """In place of what was playing. With `since`, as if it began then by the wall clock."""
        self._orders += 1
        order, pipeline = self._orders, self._pipeline
        scope = self._scope()
        started = None if since is None else min(pipeline.now, since + scope.epoch)
        player = open_show(scope, name, pipeline.now, started, loop)
        try:
            player.load(pipeline.now)
            if not await asyncio.to_thread(player.wait, _DISK_PATIENCE):
                raise ShowError(f'The show "{name}" does not load. Check its disk.')
            player.aim(self._scope())
            player.load(pipeline.now)
            if player.failed and not player.covered.any():
                raise ShowError(player.problem)
            # Otherwise a later order has overtaken this one while it loaded.
            if order == self._orders:
                self._layer.play(None)
                since = pipeline.now - scope.epoch if since is None else since
                self._played = Played(name, loop, over_console, since)
                self._layer.play(player, since)
                pipeline.stir()
        finally:
            if self._layer.player is not player:
                player.close()

    async def resume(self, played: Played) -> None:
        """From where the show would be by now. Raises nothing."""
        try:
            await self.play(played.name, played.loop, played.over_console, played.started)
        except ShowError as error:
            self._layer.problem = str(error)
            log.warning("%s", error)

    def stop(self) -> None:
        self._orders += 1
        self._layer.play(None)
        self._pipeline.stir()

    async def record(self, name: str, seconds: float, replace: bool) -> None:
        """Start recording the input. It ends by itself after `seconds`, or at a limit."""
        async with self._starting:
            if self._recorder and not self._recorder.finished:
                raise ConflictError(f'"{self._recorder.name}" is being recorded. Stop that first.')
            pipeline = self._pipeline
            new = await asyncio.to_thread(
                folder.NewShow, pipeline.venue.shows_folder, name, replace
            )
            self._recorder = Recorder(name, new, seconds, lambda: pipeline.now)
            pipeline.tap = self._tap
            self._tap(Update(np.flatnonzero(pipeline.receiver.merger.live), None), pipeline.now)

    async def stop_recording(self) -> Path:
        recorder = self._recorder
        if recorder is None or recorder.finished:
            raise ConflictError("Nothing is being recorded.")
        self._pipeline.tap = None
        recorder.stop()
        await asyncio.to_thread(recorder.join, _DISK_PATIENCE)
        if not recorder.finished:
            raise ConflictError("The disk is still writing the recording. Wait for it to end.")
        if recorder.path is None:
            self._recorder = None
            raise ConflictError(recorder.problem)
        self._pipeline.reread(recorder.name)
        return recorder.path

    def note_changed(self, name: str) -> None:
        """A show's file was added, replaced or deleted."""
        recorder = self._recorder
        if recorder and recorder.finished and names.key(recorder.name) == names.key(name):
            self._recorder = None
        self._pipeline.reread(name)

    async def close(self) -> None:
        self._pipeline.layers.close()
        if self._recorder and not self._recorder.finished:
            self._recorder.stop()
            await asyncio.to_thread(self._recorder.join, _DISK_PATIENCE)

    def _scope(self) -> Scope:
        plan = self._pipeline.plan
        return Scope(plan, plan.everywhere, self._pipeline.wall_clock.read())

    def _tap(self, update: Update, now: float) -> None:
        if self._recorder is None or self._recorder.finished:
            self._pipeline.tap = None
        else:
            merger = self._pipeline.receiver.merger
            self._recorder.offer(self._universes(), merger, update.rows, now)

    def _universes(self) -> Numbers:
        """Of each row of the levels."""
        pipeline = self._pipeline
        if self._numbers is None or self._numbers[0] != pipeline.generation:
            self._numbers = pipeline.generation, np.array(pipeline.plan.rows, np.int64)
        return self._numbers[1]
