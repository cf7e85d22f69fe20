"""What every layer provides."""

import math
from collections.abc import Container, Iterable

from controller.patch.board import BoardPlan
from controller.patch.plan import Plan
from controller.patch.render import Values

FADE_PERIOD = 0.02
"""The time between the frames of a fade that we make ourselves."""


class Layer:
    """It paints in the console's terms: 16-bit values, before any curve."""

    boards: Container[str] = ()
    """Those on which it has anything to paint."""
    due = math.inf
    """When `advance` should next be called."""

    def change(self, plan: Plan, now: float) -> None:
        """Go on under this plan, which may be the first."""

    def advance(self, now: float) -> Iterable[str]:
        """Keep up with the clock and the console. Returns the boards that must be painted again."""
        return ()

    def paint(self, board: BoardPlan, values: Values, now: float) -> float:
        """Paint over the layers below. Returns when the board would next look different."""
        raise NotImplementedError

    def lights(self, chain: str) -> bool:
        """Whether it has a picture for a chain that no console has fed."""
        return False

    def close(self) -> None:
        """Let go of threads and files."""
