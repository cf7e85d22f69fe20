"""A show's frames, read ahead by a thread so that the event loop never waits for a disk."""

import logging
import threading
from collections import deque
from collections.abc import Iterator
from pathlib import Path

from controller.errors import ShowError
from controller.shows import limits
from controller.shows.channels import Target
from controller.shows.frame import FormatError, ShowFrame
from controller.shows.show_file import ShowFile, opened
from controller.venue import show_names as names

log = logging.getLogger(__name__)

_AHEAD = 32
_SHORTEST_PASS = 0.02


class ShowReader:
    """A loop is one endless show: its times go on counting."""

    def __init__(self, folder: Path, name: str, target: Target, loop: bool, since: float) -> None:
        self.target = target
        self.seconds = 0.0
        self.still = False
        """A scene, which has no end."""
        self.grows = False
        """A recording, in which more universes may appear later."""
        self.error: ShowError | None = None
        self._folder, self._name, self._loop = folder, name, loop
        self._since = since
        self._frames: deque[ShowFrame] = deque()
        self._changed = threading.Condition()
        self._closed = self._finished = False
        threading.Thread(target=self._run, name="show reader", daemon=True).start()

    @property
    def spent(self) -> bool:
        return self._finished and not self._frames

    @property
    def next_at(self) -> float | None:
        return self._frames[0].at if self._frames else None

    def take(self, until: float) -> ShowFrame | None:
        """The latest frame that is due. Earlier ones are passed over."""
        frame = None
        with self._changed:
            while self._frames and self._frames[0].at <= until:
                frame = self._frames.popleft()
                self._changed.notify_all()
        return frame

    def wait(self, seconds: float) -> bool:
        """Block until there is a frame, or never will be."""
        with self._changed:
            return self._changed.wait_for(lambda: bool(self._frames) or self._finished, seconds)

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._frames.clear()
            self._changed.notify_all()

    def _run(self) -> None:
        try:
            start: float | None = 0.0
            while start is not None:
                path = names.find(self._folder, self._name)
                with opened(path, self._name) as show:
                    self.seconds, self.still = show.seconds, show.kind == "scene"
                    self.grows, self.error = show.kind == "recording", None
                    start = self._play(show, path, start)
        except ShowError as error:
            self.error = error
        except Exception:
            log.exception("reading the show %r failed", self._name)
            self.error = ShowError(f'The show "{self._name}" cannot be read. See the log.')
        finally:
            with self._changed:
                self._finished = True
                self._changed.notify_all()

    def _play(self, show: ShowFile, path: Path, start: float) -> float | None:
        """Returns the time from which to go on, if the file was replaced during a loop."""
        version = _version(path)
        if self._loop and self._since:
            start = self._since - self._since % max(self.seconds, _SHORTEST_PASS)
        while _version(path) == version:
            reached = None
            try:
                for frame in self._from_start(show, start):
                    reached = frame.at
                    if not self._put(frame._replace(at=0.0 if self.still else start + frame.at)):
                        return None
            except FormatError as error:
                if reached is None or not self._loop:
                    raise
                # The part that can be read is better than a frozen picture.
                self.error, self.seconds = error.about(self._name), reached
            if self.still or not self._loop or reached is None:
                return None
            start += max(self.seconds, reached, _SHORTEST_PASS)
        return start

    def _from_start(self, show: ShowFile, start: float) -> Iterator[ShowFrame]:
        """The first time, without the frames that were over by `since`."""
        since, self._since = self._since - start, 0.0
        return show.frames(lambda: self.target, since)

    def _put(self, frame: ShowFrame) -> bool:
        room = max(1, min(_AHEAD, limits.QUEUE_BYTES // (frame.slots.nbytes + 1)))
        with self._changed:
            self._changed.wait_for(lambda: self._closed or len(self._frames) < room)
            if not self._closed:
                self._frames.append(frame)
                self._changed.notify_all()
            return not self._closed


def _version(path: Path) -> tuple[int, ...] | None:
    try:
        stat = path.stat()
    except FileNotFoundError:
        return None
    return stat.st_ino, stat.st_size, stat.st_mtime_ns
