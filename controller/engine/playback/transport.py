"""Shows without a console, as the operator works them. Call everything on the event loop."""

import asyncio
from collections.abc import AsyncIterable, AsyncIterator
from pathlib import Path

import numpy as np

from controller.engine.pipeline import Pipeline
from controller.engine.playback.recorder import Recorder
from controller.show_errors import ConflictError, ShowError
from controller.shows import folder, limits, own_format
from controller.shows.frame import Numbers, ShowFrame
from controller.shows.state import Entry, Playing, State
from controller.venue import show_names as names
from protocols.receiving.receiver import Update

_DISK_PATIENCE = 10.0


class Playback:
    """Every method may raise `ShowError`, whose message is for the operator.

    `names.RULE` says what a name is. It has no suffix, and letter case is ignored.
    """

    def __init__(self, show: Pipeline) -> None:
        self._show = show
        self._deck = show.deck
        self._recorder: Recorder | None = None
        """The latest, which is kept after its end for what it has to tell."""
        self._writing: set[str] = set()
        self._starting = asyncio.Lock()
        self._orders = 0
        self._numbers: tuple[int, Numbers] | None = None

    def state(self) -> State:
        """Touches no disk."""
        deck, recorder, playing = self._deck, self._recorder, None
        if track := deck.playing:
            position = track.position(self._show.now)
            playing = Playing(
                track.name, position, track.reel.seconds, track.loop, deck.over_console
            )
        problems = [*deck.problems.values(), recorder.problem if recorder else None]
        layers = (layer for board in deck.layers.values() for layer in board)
        return State(
            playing=playing,
            recording=recorder.state if recorder and not recorder.finished else None,
            played=frozenset(
                chain for layer in layers if layer.track is track for chain in layer.chains
            ),
            standing_in={chain: track.name for chain, track in deck.standing_in.items()},
            problems=tuple(dict.fromkeys(filter(None, problems))),
        )

    async def entries(self) -> list[Entry]:
        """The shows in the folder, by name."""
        return await asyncio.to_thread(folder.entries, self._deck.folder)

    async def capture(self, name: str, *, replace: bool = False) -> Entry:
        """Keep the console's present levels as a scene."""
        name, merger = names.clean(name), self._show.receiver.merger
        rows = np.flatnonzero(merger.fed)
        if not rows.size:
            raise ConflictError("No console has sent anything to capture. Send a look first.")
        cue = ShowFrame(0.0, self._universes()[rows], merger.levels[rows])

        async def data() -> AsyncIterator[bytes]:
            yield own_format.header("scene") + await asyncio.to_thread(own_format.encode, cue)

        return await self.add(name, data(), replace=replace)

    async def record(
        self, name: str, *, seconds: float | None = None, replace: bool = False
    ) -> None:
        """Start recording the input. It ends by itself after `seconds`, or at a limit."""
        name = names.clean(name)
        if seconds is not None and not 0 < seconds <= limits.SECONDS:
            raise ShowError(f"A recording lasts more than 0 and up to {limits.SECONDS:,} s.")
        async with self._starting:
            if self._recorder and not self._recorder.finished:
                raise ConflictError(f'"{self._recorder.name}" is being recorded. Stop that first.')
            self._check_not_written(name)
            draft = await asyncio.to_thread(folder.NewShow, self._deck.folder, name, replace)
            show = self._show
            self._recorder = Recorder(name, draft, seconds or limits.SECONDS, lambda: show.now)
            show.tap = self._tap
            self._tap(Update(np.flatnonzero(show.receiver.merger.live), None), show.now)

    async def stop_recording(self) -> Entry:
        """Raises `ConflictError` if nothing is being recorded."""
        recorder = self._recorder
        if recorder is None or recorder.finished:
            raise ConflictError("Nothing is being recorded.")
        self._show.tap = None
        recorder.stop()
        await asyncio.to_thread(recorder.join, _DISK_PATIENCE)
        if not recorder.finished:
            raise ConflictError("The disk is still writing the recording. Wait for it to end.")
        if recorder.path is None:
            self._recorder = None
            raise ConflictError(recorder.problem)
        return await self._stored(recorder.path)

    async def play(self, name: str, *, loop: bool = False, over_console: bool = False) -> None:
        """In place of what was playing. A live console keeps its LEDs, unless `over_console`.

        A scene stays until it is stopped.
        """
        self._orders += 1
        order, path = self._orders, await self.path(name)
        self._check_not_written(path.stem)
        track = self._deck.cue_up(path.stem, loop)
        try:
            if not await asyncio.to_thread(track.reel.wait, _DISK_PATIENCE):
                raise ShowError(f'The show "{track.name}" does not load. Check its disk.')
            track.aim(self._deck.target)
            track.load(self._show.now)
            if not track.covered.any() and not (track.reel.grows and not track.reel.error):
                raise ShowError(track.problem)
            # Otherwise a later order has overtaken this one while it loaded.
            if order == self._orders:
                self._deck.play(track, over_console)
                self._show.wake()
        finally:
            if self._deck.playing is not track:
                track.reel.close()

    def stop(self) -> None:
        """End what `play` started, if anything."""
        self._orders += 1
        self._deck.problems.pop("", None)
        self._deck.play(None)
        self._show.wake()

    async def delete(self, name: str) -> None:
        """Raises `ConflictError` if it is playing, being recorded or named by the venue file."""
        name = names.clean(name)
        self._check_not_written(name)
        if self._deck.playing and names.key(self._deck.playing.name) == names.key(name):
            raise ConflictError(f'"{name}" is playing. Stop it first.')
        if names.key(name) in self._deck.wanted:
            raise ConflictError(f'The venue file names "{name}". Remove it there first.')
        await asyncio.to_thread(folder.delete, self._deck.folder, name)
        if self._recorder and names.key(self._recorder.name) == names.key(name):
            self._recorder = None

    async def add(self, name: str, data: AsyncIterable[bytes], *, replace: bool = False) -> Entry:
        """Store an uploaded file, if it can be played. Its content tells its kind.

        `name` may end in .fseq, .scene or .recording, which is dropped.
        """
        name = names.clean(name)
        self._check_not_written(name)
        self._writing.add(names.key(name))
        try:
            draft = await asyncio.to_thread(folder.NewShow, self._deck.folder, name, replace)
            try:
                async for chunk in data:
                    await asyncio.to_thread(draft.write, chunk)
                path = await asyncio.to_thread(draft.commit)
            finally:
                await asyncio.to_thread(draft.discard)
        finally:
            self._writing.remove(names.key(name))
        return await self._stored(path)

    async def path(self, name: str) -> Path:
        """The show's file, for a download."""
        return await asyncio.to_thread(names.find, self._deck.folder, names.clean(name))

    async def close(self) -> None:
        self._deck.close()
        if self._recorder and not self._recorder.finished:
            self._recorder.stop()
            await asyncio.to_thread(self._recorder.join, _DISK_PATIENCE)

    async def _stored(self, path: Path) -> Entry:
        self._deck.forget(names.key(path.stem))
        self._show.wake()
        with folder.writing():
            return await asyncio.to_thread(folder.entry, path)

    def _check_not_written(self, name: str) -> None:
        recorder, key = self._recorder, names.key(name)
        if recorder and not recorder.finished and names.key(recorder.name) == key:
            raise ConflictError(f'"{name}" is being recorded. Stop that first.')
        if key in self._writing:
            raise ConflictError(f'"{name}" is being stored. Wait for that to end.')

    def _tap(self, update: Update, now: float) -> None:
        if self._recorder is None or self._recorder.finished:
            self._show.tap = None
        else:
            self._recorder.offer(self._universes(), self._show.receiver.merger, update.rows, now)

    def _universes(self) -> Numbers:
        """Of each row of the levels."""
        if self._numbers is None or self._numbers[0] != self._show.generation:
            self._numbers = self._show.generation, np.array(self._deck.target.universes, np.int64)
        return self._numbers[1]
