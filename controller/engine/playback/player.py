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
    def __init__(self, folder: Path, name: str, target: Target, loop: bool) -> None:
        self.name, self.loop = name, loop
        self.reel = ShowReader(folder, name, target, loop)
        self.started: float | None = None
        self.due = math.inf
        self._cue: ShowFrame | None = None
        self.aim(target)

    @property
    def loading(self) -> bool:
        return self._cue is None and not self.reel.spent

    @property
    def problem(self) -> str | None:
        if self.reel.error:
            return str(self.reel.error)
        if self._cue is None or self.covered.any():
            return None
        return (
            f'The show "{self.name}" has nothing for the universes or DDP bytes of this venue. '
            "Check the patch, or for a sequence [[shows.map]]."
        )

    def aim(self, target: Target) -> None:
        """Go on under this patch."""
        self.reel.target = target
        self._universes = np.array(target.universes, np.int64)
        self.levels = np.zeros((len(self._universes) + 1, SLOTS), np.uint8)
        self.covered = np.zeros(len(self._universes), np.bool_)
        """The rows for which the show has levels."""
        cue, self._cue = self._cue, None
        if cue:
            self._place(cue)

    def load(self, now: float) -> bool:
        """Make the first frame ready, without starting. Returns whether it has just come."""
        cue = self.reel.take(self.reel.next_at or 0.0) if self._cue is None else None
        if cue:
            self._place(cue)
        self.due = now + _POLL if self.loading else math.inf
        return cue is not None

    def advance(self, now: float) -> bool:
        """Start if need be. Returns whether the levels have changed."""
        changed = self.load(now)
        if self._cue is None:
            return False
        if self.started is None:
            self.started = now
        if cue := self.reel.take(now - self.started + _JUST_AFTER):
            self._place(cue)
            if now - self.started - cue.at > _MOST_LAG:
                self.started = now - cue.at
        if (at := self.reel.next_at) is not None:
            self.due = max(self.started + at, now + _JUST_AFTER)
        elif not self.reel.spent:
            self.due = now + _POLL
        elif not self.reel.still and not self.ended(now):
            self.due = self.started + self.reel.seconds
        return changed or cue is not None

    def ended(self, now: float) -> bool:
        if not self.reel.spent or (self.reel.still and self._cue):
            return False
        if self.reel.error or self.started is None:
            return bool(self.reel.error)
        return now >= self.started + self.reel.seconds

    def position(self, now: float) -> float:
        seconds = self.reel.seconds
        elapsed = 0.0 if self.started is None or not seconds else now - self.started
        return elapsed % seconds if self.loop and seconds else min(elapsed, seconds)

    def _place(self, cue: ShowFrame) -> None:
        if self._cue is None or cue.universes is not self._cue.universes:
            _, self._rows, self._from = np.intersect1d(
                self._universes, cue.universes, assume_unique=True, return_indices=True
            )
            self.covered.fill(False)
            self.covered[self._rows] = True
        self.levels[self._rows] = cue.slots[self._from]
        self._cue = cue
