"""One show against the clock, as levels in the rows of the venue's own."""

import math
from pathlib import Path

import numpy as np

from controller.engine.playback.reader import ShowReader
from controller.shows.channels import Target
from controller.shows.frame import ShowFrame
from protocols.wire.packets import SLOTS

_POLL = 0.01
"""How soon to look again when the disk has not kept up."""
_MOST_LAG = 1.0
"""After a longer stall the show goes on from where it was, and does not race to catch up."""
_JUST_AFTER = 1e-6


class Player:
    def __init__(
        self, folder: Path, name: str, target: Target, loop: bool, since: float = 0.0
    ) -> None:
        """It starts `since` seconds into the show."""
        self.name, self.loop, self._since = name, loop, since
        self.reader = ShowReader(folder, name, target, loop, since)
        self.started: float | None = None
        self.due = math.inf
        self._frame: ShowFrame | None = None
        self.aim(target)

    @property
    def loading(self) -> bool:
        return self._frame is None and not self.reader.spent

    @property
    def failed(self) -> bool:
        return self.reader.spent and self.problem is not None

    @property
    def problem(self) -> str | None:
        if self.reader.error:
            return str(self.reader.error)
        if self._frame is None or self.covered.any():
            return None
        return (
            f'The show "{self.name}" has nothing for the universes or DDP bytes of this venue. '
            "Check the patch, or for a sequence [[shows.map]]."
        )

    def aim(self, target: Target) -> None:
        """Go on under this patch."""
        self.reader.target = target
        self._universes = np.array(target.universes, np.int64)
        self.levels = np.zeros((len(self._universes) + 1, SLOTS), np.uint8)
        self.covered = np.zeros(len(self._universes), np.bool_)
        """The rows for which the show has levels."""
        frame, self._frame = self._frame, None
        if frame:
            self._place(frame)

    def load(self, now: float) -> bool:
        """Make the first frame ready, without starting. Returns whether it has just come."""
        frame = self.reader.take(self.reader.next_at or 0.0) if self._frame is None else None
        if frame:
            self._place(frame)
        self.due = now + _POLL if self.loading else math.inf
        return frame is not None

    def advance(self, now: float) -> bool:
        """Start if need be. Returns whether the levels have changed."""
        changed = self.load(now)
        if self._frame is None:
            return False
        if self.started is None:
            self.started = now - self._since
        if frame := self.reader.take(now - self.started + _JUST_AFTER):
            self._place(frame)
            if now - self.started - frame.at > _MOST_LAG:
                self.started = now - frame.at
        if (at := self.reader.next_at) is not None:
            self.due = max(self.started + at, now + _JUST_AFTER)
        elif not self.reader.spent:
            self.due = now + _POLL
        elif not self.reader.still and not self.ended(now):
            self.due = self.started + self.reader.seconds
        return changed or frame is not None

    def ended(self, now: float) -> bool:
        if not self.reader.spent or (self.reader.still and self._frame):
            return False
        if self.reader.error or self.started is None:
            return bool(self.reader.error)
        return now >= self.started + self.reader.seconds

    def position(self, now: float) -> float:
        seconds = self.reader.seconds
        elapsed = 0.0 if self.started is None or not seconds else now - self.started
        return elapsed % seconds if self.loop and seconds else min(elapsed, seconds)

    def _place(self, frame: ShowFrame) -> None:
        if self._frame is None or frame.universes is not self._frame.universes:
            _, self._rows, self._from = np.intersect1d(
                self._universes, frame.universes, assume_unique=True, return_indices=True
            )
            self.covered.fill(False)
            self.covered[self._rows] = True
        self.levels[self._rows] = frame.slots[self._from]
        self._frame = frame
