"""The folder of shows on the disk. Everything here may block."""

import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from controller.errors import ConflictError, NoRoomError, ShowError
from controller.shows import limits
from controller.shows.show_file import opened
from controller.text import printable
from controller.venue import show_names as names
from controller.venue.show_names import Kind

_KINDS = {suffix: kind for kind, suffix in names.SUFFIXES.items()}
_DRAFT = ".draft"
_ABANDONED_AFTER = 3600
_CHECK_SECONDS = 5.0
"""How long an added file is read through for. Damage further in is found when it plays."""


@dataclass(frozen=True)
class Entry:
    """A show in the folder. Its name has no suffix."""

    name: str
    kind: Kind
    seconds: float
    size: int
    """In bytes."""
    problem: str | None
    """Why it cannot be played."""


def entries(folder: Path) -> list[Entry]:
    found: list[Entry] = []
    before = None
    for path in names.listed(folder)[: limits.SHOWS]:
        with suppress(OSError):  # deleted meanwhile
            found.append(entry(path, hidden=names.key(path.stem) == before))
        before = names.key(path.stem)
    return found


def entry(path: Path, hidden: bool = False) -> Entry:
    stat = path.stat()
    return _entry(path, hidden, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns)


@lru_cache(maxsize=limits.SHOWS)
def _entry(path: Path, hidden: bool, size: int, *_changed: int) -> Entry:
    name = names.from_title(path.stem)
    try:
        if hidden or names.key(names.clean(name)) != names.key(path.stem):
            raise ShowError(f"{printable(path.name)} is taken for another show. Rename it.")
        with opened(path, name) as show:
            return Entry(name, show.kind, show.seconds, size, None)
    except ShowError as error:
        return Entry(name, _KINDS[path.suffix.lower()], 0.0, size, str(error))


def check_name(folder: Path, name: str, replace: bool) -> None:
    if names.named(folder, name):
        if not replace:
            raise ConflictError(f'There is a show "{name}" already. Replace it, or rename this.')
    elif len(names.listed(folder)) >= limits.SHOWS:
        raise NoRoomError(f"There are {limits.SHOWS:,} shows, which is the most. Delete some.")


def check_room(folder: Path, size: int, more: int) -> None:
    """Whether a file of `size` bytes may grow by `more`."""
    if size + more > limits.FILE_BYTES:
        most = limits.FILE_BYTES // limits.MB
        raise NoRoomError(f"A show can have {most:,} MB at most. Make it in shorter parts.")
    if shutil.disk_usage(folder).free - more < limits.KEEP_FREE:
        raise NoRoomError(
            f"The disk is down to the {limits.KEEP_FREE // limits.MB} MB that are kept free. "
            "Delete some shows."
        )


@contextmanager
def writing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise NoRoomError(
            f"The folder {names.FOLDER} beside the venue file cannot be written: "
            f"{error.strerror}. Check its disk, and that pixelgate may write there."
        ) from None


def delete(folder: Path, name: str) -> None:
    with writing():
        names.find(folder, name).unlink()


class NewShow:
    """A file that becomes a show only when it is whole and can be played."""

    def __init__(self, folder: Path, name: str, replace: bool) -> None:
        self._folder, self._name, self._replace = folder, name, replace
        self._size = 0
        self._path = folder / f".{secrets.token_hex(8)}{_DRAFT}"
        check_name(folder, name, replace)
        with writing():
            folder.mkdir(exist_ok=True)
            _sweep(folder)
            check_room(folder, 0, 0)
            self._file = self._path.open("xb")

    def write(self, data: bytes) -> None:
        with writing():
            check_room(self._folder, self._size, len(data))
            self._size += self._file.write(data)

    def commit(self) -> Path:
        with writing():
            self._file.flush()
            os.fsync(self._file.fileno())
            self._file.close()
            path = self._folder / (self._name + names.SUFFIXES[self._read_through()])
            check_name(self._folder, self._name, self._replace)
            self._path.replace(path)
            for other in names.named(self._folder, self._name):
                if not other.samefile(path):
                    other.unlink()
        return path

    def discard(self) -> None:
        """Does nothing after `commit`."""
        with suppress(OSError):
            self._file.close()
        with suppress(OSError):
            self._path.unlink()

    def _read_through(self) -> Kind:
        end = time.monotonic() + _CHECK_SECONDS
        with opened(self._path, self._name) as show:
            for _ in show.frames():
                if time.monotonic() > end:
                    break
            return show.kind


def _sweep(folder: Path) -> None:
    """Remove what a crash left."""
    for path in folder.glob(f".*{_DRAFT}"):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _ABANDONED_AFTER:
                path.unlink()
