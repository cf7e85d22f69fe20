"""Check, apply and save a change to the venue file: all three, or none.

The new file is first written beside the old, which finds a full or read-only disk. It takes the
old one's place only once the show runs with it. Parsing and the disk stay off the event loop.
"""

import asyncio
import errno
import os
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple, Protocol

from controller.decoding import plain
from controller.disk import Replacement
from controller.manager.editing.confine import parse_confined
from controller.manager.editing.errors import EditError, StaleError
from controller.manager.editing.version import Version
from controller.venue import limits
from controller.venue.load import parse_venue
from controller.venue.model import Venue
from controller.venue.secrets import unmasked


class Running(Protocol):
    @property
    def venue(self) -> Venue: ...

    async def apply(self, venue: Venue) -> list[str]: ...

    async def reload(self) -> list[str]: ...


class Saved(NamedTuple):
    version: Version
    venue: Venue
    notes: list[str]


class Editor:
    """Raises `EditError`, `VenueError`, or the `StartError` of a venue that cannot be applied."""

    def __init__(self, running: Running) -> None:
        self._running = running
        self.path = running.venue.path
        self._turn = asyncio.Lock()

    async def read(self) -> Version:
        return await asyncio.to_thread(Version.read, self.path)

    async def has_previous(self) -> bool:
        return await asyncio.to_thread(lambda: self._previous().is_file())

    async def validate(self, text: str) -> Venue:
        async with self._turn:
            old = await self.read()
            return await asyncio.to_thread(lambda: parse_confined(text, self.path, old.text))

    async def change(self, etag: str, edit: Callable[[str], str]) -> Saved:
        """`edit` is given the text with its passwords masked, and may leave them so."""

        def prepare(old: Version) -> tuple[Version, Venue]:
            text = plain(edit(old.masked_text))
            venue = parse_confined(text, self.path, old.text)
            new = old.rewritten(unmasked(text, old.text))
            if len(new.data) > limits.FILE_BYTES:
                raise EditError(f"The file would exceed {limits.FILE_BYTES:,} bytes. Shorten it.")
            return new, venue

        return await self._replace(etag, prepare)

    async def revert(self, etag: str) -> Saved:
        def prepare(_: Version) -> tuple[Version, Venue]:
            if not self._previous().is_file():
                raise EditError("There is no previous version: nothing has been saved from here.")
            previous = Version.read(self._previous())
            return previous, parse_venue(previous.text, self.path)

        return await self._replace(etag, prepare)

    async def reload(self) -> Saved:
        async with self._turn:
            notes = await self._running.reload()
            return Saved(await self.read(), self._running.venue, notes)

    def _previous(self) -> Path:
        target = self.path.resolve()
        return target.with_name(f"{target.name}.previous")

    async def _replace(
        self, etag: str, prepare: Callable[[Version], tuple[Version, Venue]]
    ) -> Saved:
        async with self._turn:
            old = await self.read()
            if etag != await asyncio.to_thread(lambda: old.etag):
                raise StaleError
            new, venue = await asyncio.to_thread(prepare, old)
            if new == old:
                return Saved(new, venue, await self._running.apply(venue))
            try:
                return Saved(new, venue, await self._apply_and_save(old, new, venue))
            except OSError as error:
                raise EditError(
                    f"{self.path.name} cannot be saved: {error.strerror}. The controller needs "
                    "free space, and leave to write to the file and its folder."
                ) from None

    async def _apply_and_save(self, old: Version, new: Version, venue: Venue) -> list[str]:
        with ExitStack() as cleanup:
            files = await asyncio.to_thread(self._write_beside, old, new, cleanup)
            before = self._running.venue
            notes = await self._running.apply(venue)
            try:
                await asyncio.to_thread(self._commit, old, files)
            except (OSError, EditError):
                await self._running.apply(before)
                raise
            return notes

    def _write_beside(self, old: Version, new: Version, cleanup: ExitStack) -> list[Replacement]:
        target = self.path.resolve()
        if not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "it is read-only")
        files = []
        for path, version in ((self._previous(), old), (target, new)):
            files.append(Replacement(path, version.data, like=target))
            cleanup.callback(files[-1].discard)
        return files

    def _commit(self, old: Version, files: list[Replacement]) -> None:
        # Applying can take seconds, which is time enough for a text editor to save.
        if Version.read(self.path) != old:
            raise StaleError
        for file in files:
            file.commit()
