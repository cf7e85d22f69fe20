"""What every kind of show provides while it plays."""

import math
from typing import NamedTuple

import numpy as np

from controller.patch.area import Area
from controller.patch.board import BoardPlan
from controller.patch.plan import Plan
from controller.patch.render import Values

_JUST_AFTER = 1e-4


class Scope(NamedTuple):
    """Where, and by which clock, a show plays."""

    plan: Plan
    area: Area
    epoch: float
    """The start of 1970 by the engine's clock."""

    def tick(self, now: float) -> int:
        """Frames that we make ourselves keep to the wall clock, so that hosts make the same."""
        return math.floor((now - self.epoch) * self.plan.venue.fps)

    def after(self, tick: int) -> float:
        """When the next one is due."""
        return self.epoch + (tick + 1) / self.plan.venue.fps + _JUST_AFTER


class Player:
    name = ""
    definition: object = None
    """The look or playlist that it plays, to tell whether the venue file has changed it."""
    loop = True
    started: float | None = None
    due = math.inf
    """When `advance` should next be called."""

    def __init__(self, scope: Scope) -> None:
        self.aim(scope)

    @property
    def loading(self) -> bool:
        return False

    @property
    def problem(self) -> str | None:
        return None

    @property
    def failed(self) -> bool:
        """It has a problem, and nothing more to show."""
        return False

    @property
    def still(self) -> bool:
        """It has no beginning or end."""
        return True

    @property
    def seconds(self) -> float:
        return 0.0

    def aim(self, scope: Scope) -> None:
        """Go on under this plan."""
        self.scope = scope
        self.covered = np.ones(len(scope.plan.rows), np.bool_)
        """The rows whose LEDs it has something for."""

    def load(self, now: float) -> bool:
        """Make the first frame ready, without starting. Returns whether it has just come."""
        return False

    def advance(self, now: float) -> bool:
        """Start if need be. Returns whether the picture has changed."""
        return False

    def values(self, board: BoardPlan) -> Values:
        """For the span of the board that is in the area. They are not to be written to."""
        raise NotImplementedError

    def ended(self, now: float) -> bool:
        return False

    def position(self, now: float) -> float:
        seconds = self.seconds
        elapsed = 0.0 if self.started is None or not seconds else now - self.started
        return elapsed % seconds if self.loop and seconds else min(elapsed, seconds)

    def wait(self, seconds: float) -> bool:
        """Block until `load` can tell whether there is a first frame."""
        return True

    def close(self) -> None:
        """Let go of threads and files."""
