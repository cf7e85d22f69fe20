"""Recording: the event loop hands frames over and never waits, and a thread writes them."""

import logging
import os
import queue
import threading
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

import numpy as np

from controller.errors import ShowError
from controller.link.playback import Recording
from controller.shows import folder, limits, own_format
from controller.shows.frame import FormatError, Numbers, ShowFrame
from controller.text import counted
from protocols.receiving.merge import Merger

log = logging.getLogger(__name__)

_FLUSH_EVERY = 1.0
_POLL = 0.1
_FRAME_BYTES = 1000
"""What a frame takes in the queue besides its levels."""


class Recorder:
    """The file's time starts with its first frame. `seconds` counts from now."""

    def __init__(
        self, name: str, new: folder.NewShow, seconds: float, clock: Callable[[], float]
    ) -> None:
        self.name = name
        self.path: Path | None = None
        """None until the first frame is on the disk."""
        self.finished = False
        self._new, self._clock = new, clock
        self._ends = clock() + seconds
        self._began: float | None = None
        self._failure: str | None = None
        self._queue: queue.SimpleQueue[ShowFrame | None] = queue.SimpleQueue()
        self._missed = False
        self._dropped = self._queued = 0  # changed by the event loop only
        self._frames = self._size = self._taken = 0  # by the thread only
        self._thread = threading.Thread(target=self._run, name="pixelgate-recorder", daemon=True)
        self._thread.start()

    @property
    def state(self) -> Recording:
        seconds = 0.0 if self._began is None else min(self._clock(), self._ends) - self._began
        return Recording(self.name, seconds, self._frames, self._dropped, self._size)

    @property
    def problem(self) -> str | None:
        problems = [self._failure] if self._failure else []
        if self._dropped:
            problems.append(
                f'The recording "{self.name}" lacks {counted(self._dropped, "frame")}, as the '
                "disk was too slow. Use a faster one."
            )
        return " ".join(problems) or None

    def offer(self, universes: Numbers, merger: Merger, rows: np.ndarray, now: float) -> None:
        """These rows of the levels have a new frame."""
        # After a drop every universe goes in, as one that changed then may not change again.
        rows = np.flatnonzero(merger.fed) if self._missed else rows[merger.fed[rows]]
        if not rows.size or now > self._ends or self.finished:
            return
        self._missed = self._queued - self._taken >= limits.QUEUE_BYTES
        if self._missed:
            self._dropped += 1
            return
        if self._began is None:
            self._began = now
        frame = ShowFrame(max(0.0, now - self._began), universes[rows], merger.levels[rows])
        self._queued += frame.slots.nbytes + _FRAME_BYTES
        self._queue.put(frame)

    def stop(self) -> None:
        self._ends = min(self._ends, self._clock())
        self._queue.put(None)

    def join(self, seconds: float) -> None:
        self._thread.join(seconds)

    def _run(self) -> None:
        try:
            with folder.writing():
                self._record()
        except (ShowError, FormatError) as error:
            kept = "and is kept up to there" if self.path else "before its first frame"
            self._failure = f'The recording "{self.name}" ended early, {kept}. {error}'
        finally:
            self._new.discard()
            self.finished = True
            while not self._queue.empty():
                self._queue.get()
        if self.problem:
            log.warning("%s", self.problem)

    def _record(self) -> None:
        latest, frame = own_format.LatestLevels(), self._next()
        if frame is None:
            self._failure = f'Nothing arrived to record as "{self.name}". Start the console first.'
            return
        start = own_format.header("recording") + own_format.encode(latest.update(frame))
        self._new.write(start)
        self.path = self._new.commit()
        self._frames, self._size, flushed = 1, len(start), self._clock()
        with self.path.open("ab") as file:
            while following := self._next(lambda: _flush(file)):
                frame = latest.update(following._replace(at=max(frame.at, following.at)))
                self._write(file, frame)
                self._frames += 1
                if self._clock() - flushed >= _FLUSH_EVERY:
                    _flush(file)
                    flushed = self._clock()
            # An empty frame, so that the last picture lasts as long as it did.
            self._write(
                file, ShowFrame(max(frame.at, self.state.seconds), frame[1][:0], frame[2][:0])
            )
            _flush(file)

    def _next(self, when_idle: Callable[[], None] | None = None) -> ShowFrame | None:
        """None at the end."""
        while True:
            try:
                frame = self._queue.get(timeout=_POLL)
            except queue.Empty:
                if self._clock() > self._ends and self._queue.empty():
                    return None
                if when_idle:
                    when_idle()
                    when_idle = None
                continue
            if frame:
                self._taken += frame.slots.nbytes + _FRAME_BYTES
            return frame

    def _write(self, file: BinaryIO, frame: ShowFrame) -> None:
        data = own_format.encode(frame)
        folder.check_room(Path(file.name).parent, self._size, len(data))
        self._size += file.write(data)
        file.flush()


def _flush(file: BinaryIO) -> None:
    os.fsync(file.fileno())
