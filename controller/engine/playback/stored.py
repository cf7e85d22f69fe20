"""A scene, recording or sequence against the clock, as levels in the rows of the venue's own."""

import math

import numpy as np

from controller.engine.playback.player import Player, Scope
from controller.engine.playback.reader import ShowReader
from controller.patch.board import BoardPlan
from controller.patch.render import Values
from controller.shows.channels import Target
from controller.shows.frame import ShowFrame
from protocols.wire.packets import SLOTS

_POLL = 0.01
"""How soon to look again when the disk has not kept up."""
_MOST_LAG = 1.0
"""After a longer stall the show goes on from where it was, and does not race to catch up,
unless it keeps to the clock with other hosts."""
_JUST_AFTER = 1e-6


class StoredPlayer(Player):
    def __init__(
        self, scope: Scope, name: str, loop: bool, now: float, started: float | None
    ) -> None:
        self.name, self.loop, self.started = name, loop, started
        self._keeps_time = started is not None
        folder, since = scope.plan.venue.shows_folder, 0.0 if started is None else now - started
        self.reader = ShowReader(folder, name, Target.of(scope.plan), loop, since)
        self._frame: ShowFrame | None = None
        super().__init__(scope)

    @property
    def still(self) -> bool:
        return self.reader.still

    @property
    def seconds(self) -> float:
        return self.reader.seconds

    @property
    def loading(self) -> bool:
        return self._frame is None and not self.reader.spent

    @property
    def failed(self) -> bool:
        # A recording may yet reach these LEDs.
        hopeless = self.reader.spent or not (self.reader.grows or self.reader.error)
        return hopeless and self.problem is not None

    @property
    def problem(self) -> str | None:
        if self.reader.error:
            return str(self.reader.error)
        if self._frame is None or self.covered[self.scope.area.rows].any():
            return None
        return (
            f'The show "{self.name}" has nothing for the universes or DDP bytes of these LEDs. '
            "Check the patch, or for a sequence [[shows.map]]."
        )

    def aim(self, scope: Scope) -> None:
        self.scope = scope
        self.reader.target = target = Target.of(scope.plan)
        self._universes = np.array(target.universes, np.int64)
        self.levels = np.zeros((len(self._universes) + 1, SLOTS), np.uint8)
        self.covered = np.zeros(len(self._universes), np.bool_)
        frame, self._frame = self._frame, None
        if frame:
            self._place(frame)

    def load(self, now: float) -> bool:
        frame = self.reader.take(self.reader.next_at or 0.0) if self._frame is None else None
        if frame:
            self._place(frame)
        self.due = now + _POLL if self.loading else math.inf
        return frame is not None

    def advance(self, now: float) -> bool:
        changed = self.load(now)
        if self._frame is None:
            return False
        if self.started is None:
            self.started = now
        if frame := self.reader.take(now - self.started + _JUST_AFTER):
            self._place(frame)
            if now - self.started - frame.at > _MOST_LAG and not self._keeps_time:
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

    def values(self, board: BoardPlan) -> Values:
        return board.gather.values(self.levels)[self.scope.area.parts[board.spec.name].span]

    def wait(self, seconds: float) -> bool:
        return self._frame is not None or self.reader.wait(seconds)

    def close(self) -> None:
        self.reader.close()

    def _place(self, frame: ShowFrame) -> None:
        if self._frame is None or frame.universes is not self._frame.universes:
            _, self._rows, self._from = np.intersect1d(
                self._universes, frame.universes, assume_unique=True, return_indices=True
            )
            self.covered.fill(False)
            self.covered[self._rows] = True
        self.levels[self._rows] = frame.slots[self._from]
        self._frame = frame
