"""Replacing a file so that a power failure leaves the old or the new one, whole."""

import glob
import os
import stat
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

_ABANDONED = 3600
"""Seconds after which a draft cannot be another process's work in hand."""


class Replacement:
    """The next content of `path`, on the disk beside it. It has the owner and mode of `like`."""

    def __init__(self, path: Path, data: bytes, like: Path, mode: int | None = None) -> None:
        model = like.stat()
        _sweep(path)
        handle, name = tempfile.mkstemp(".tmp", f".{path.name}.", path.parent)
        self._path, self._draft = path, Path(name)
        try:
            with os.fdopen(handle, "wb") as file:
                if sys.platform != "win32":
                    # One at a time: a user who cannot give a file away may still keep its group.
                    for owner in ((-1, model.st_gid), (model.st_uid, -1)):
                        with suppress(OSError):
                            os.fchown(handle, *owner)
                with suppress(PermissionError):  # FAT has no modes
                    self._draft.chmod(stat.S_IMODE(model.st_mode) if mode is None else mode)
                file.write(data)
                file.flush()
                _sync(handle)
        except BaseException:
            self.discard()
            raise

    def commit(self) -> None:
        self._draft.replace(self._path)
        # Windows and some network file systems cannot flush a folder.
        with suppress(OSError):
            folder = os.open(self._path.parent, os.O_RDONLY)
            try:
                _sync(folder)
            finally:
                os.close(folder)

    def discard(self) -> None:
        self._draft.unlink(missing_ok=True)


def _sync(handle: int) -> None:
    os.fsync(handle)
    if sys.platform == "darwin":
        import fcntl

        # There, fsync leaves the data in the drive's cache. Not every file system can do better.
        with suppress(OSError):
            fcntl.fcntl(handle, fcntl.F_FULLFSYNC)


def _sweep(path: Path) -> None:
    """Remove the drafts that power failures have left."""
    for draft in path.parent.glob(f".{glob.escape(path.name)}.{'[a-z0-9_]' * 8}.tmp"):
        with suppress(OSError):
            if abs(time.time() - draft.stat().st_mtime) > _ABANDONED:
                draft.unlink()
