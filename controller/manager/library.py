"""Shows of every kind, as the operator works them. The engine plays and records."""

import asyncio
from collections.abc import AsyncIterable, AsyncIterator, Callable
from pathlib import Path

from controller.errors import ConflictError, ShowError
from controller.link import messages as m
from controller.link.channel import Channel
from controller.link.playback import PlaybackState
from controller.shows import folder, limits, own_format
from controller.shows.folder import Entry
from controller.venue import show_names as names
from controller.venue.model import Venue


class ShowLibrary:
    """Every method may raise `ShowError`, whose message is for the operator.

    `names.RULE` says what a name is. It has no suffix, and letter case is ignored.
    """

    def __init__(self, engine: Channel, venue: Callable[[], Venue]) -> None:
        self._engine, self._venue = engine, venue
        self._folder = venue().shows_folder
        self._writing: set[str] = set()

    async def state(self) -> PlaybackState:
        return await self._engine.ask(m.GetPlayback())

    async def entries(self) -> list[Entry]:
        """The venue file's looks and playlists, then the shows in the folder."""
        programme = self._venue().programme
        looks = [Entry(look.name, "look", 0.0, 0, None) for look in programme.looks.values()]
        playlists = [
            Entry(each.name, "playlist", sum(entry.seconds for entry in each.entries), 0, None)
            for each in programme.playlists.values()
        ]
        stored = await asyncio.to_thread(folder.entries, self._folder)
        return [*looks, *playlists, *(e for e in stored if not programme.definition(e.name))]

    async def playable(self, name: str) -> str:
        """A show's name as it is spelled where it is kept."""
        if defined := self._venue().programme.definition(names.clean(name)):
            return defined.name
        name = (await self.path(name)).stem
        await self._check_not_written(name)
        return name

    async def capture(self, name: str, *, replace: bool = False) -> Entry:
        """Keep the console's present levels as a scene."""
        name, frame = names.clean(name), await self._engine.ask(m.GetLevels())
        if not frame.universes.size:
            raise ConflictError("No console has sent anything to capture. Send some levels first.")

        async def data() -> AsyncIterator[bytes]:
            yield own_format.header("scene") + await asyncio.to_thread(own_format.encode, frame)

        return await self.add(name, data(), replace=replace)

    async def record(
        self, name: str, *, seconds: float | None = None, replace: bool = False
    ) -> None:
        """Start recording the input. It ends by itself after `seconds`, or at a limit."""
        name = names.clean(name)
        if seconds is not None and not 0 < seconds <= limits.SECONDS:
            raise ShowError(f"A recording lasts more than 0 and up to {limits.SECONDS:,} s.")
        await self._check_not_written(name)
        await self._engine.ask(m.StartRecording(name, seconds or limits.SECONDS, replace))

    async def stop_recording(self) -> Entry:
        """Raises `ConflictError` if nothing is being recorded."""
        return await _entry(await self._engine.ask(m.StopRecording()))

    async def play(self, name: str, *, loop: bool = False, over_console: bool = False) -> None:
        """In place of what was playing. A live console keeps its LEDs, unless `over_console`."""
        await self._engine.ask(m.Play(await self.playable(name), loop, over_console))

    async def stop(self) -> None:
        """End what `play` started, if anything."""
        await self._engine.ask(m.Stop())

    async def delete(self, name: str) -> None:
        """Raises `ConflictError` if it is playing, being recorded or named by the venue file."""
        name = names.clean(name)
        playing = (await self._check_not_written(name)).playing
        if playing and names.key(playing.name) == names.key(name):
            raise ConflictError(f'"{name}" is playing. Stop it first.')
        for zone, state in (await self._engine.ask(m.GetZones())).states.items():
            if isinstance(state.content, str) and names.key(state.content) == names.key(name):
                raise ConflictError(f'"{name}" is playing in zone "{zone}". Choose another first.')
        venue = self._venue()
        if names.key(name) in {*venue.fallback_shows, *venue.programme.named_shows}:
            raise ConflictError(f'The venue file names "{name}". Remove it there first.')
        await asyncio.to_thread(folder.delete, self._folder, name)
        await self._engine.ask(m.ShowChanged(name))

    async def add(self, name: str, data: AsyncIterable[bytes], *, replace: bool = False) -> Entry:
        """Store an uploaded file, if it can be played. Its content tells its kind.

        `name` may end in .fseq, .scene or .recording, which is dropped.
        """
        name = names.clean(name)
        await self._check_not_written(name)
        self._writing.add(names.key(name))
        try:
            new = await asyncio.to_thread(folder.NewShow, self._folder, name, replace)
            try:
                async for chunk in data:
                    await asyncio.to_thread(new.write, chunk)
                path = await asyncio.to_thread(new.commit)
            finally:
                await asyncio.to_thread(new.discard)
        finally:
            self._writing.remove(names.key(name))
        await self._engine.ask(m.ShowChanged(name))
        return await _entry(path)

    async def path(self, name: str) -> Path:
        """The show's file, for a download."""
        self._check_not_defined(name := names.clean(name))
        return await asyncio.to_thread(names.find, self._folder, name)

    def _check_not_defined(self, name: str) -> None:
        if defined := self._venue().programme.definition(name):
            kind = type(defined).__name__.lower()
            raise ConflictError(f'"{name}" is a {kind}, which is kept in the venue file.')

    async def _check_not_written(self, name: str) -> PlaybackState:
        self._check_not_defined(name)
        state, key = await self.state(), names.key(name)
        if state.recording and names.key(state.recording.name) == key:
            raise ConflictError(f'"{name}" is being recorded. Stop that first.')
        if key in self._writing:
            raise ConflictError(f'"{name}" is being stored. Wait for that to end.')
        return state


async def _entry(path: Path) -> Entry:
    with folder.writing():
        return await asyncio.to_thread(folder.entry, path)
