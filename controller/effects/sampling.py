"""Working out a frame at a few thousand points, from which any number of LEDs copy.

Only an LED's place is rounded to a point, once. Time is never rounded, so a fade has no steps.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from controller.effects.effect import Paint
from controller.effects.palette import Floats, whole

POINTS = 8192


class Samples:
    """Points round one cycle of a pattern, and which of them each LED has."""

    def __init__(self, cycles: Floats) -> None:
        points = np.rint(cycles * POINTS).astype(np.intp)
        points &= POINTS - 1
        few = len(points) <= POINTS
        self.at: Floats = (points if few else np.arange(POINTS)) / POINTS
        """From 0 to 1."""
        self._points = None if few else points

    def spread(self, values: NDArray[np.uint16]) -> NDArray[np.uint16]:
        """From a row for each of `at` to a row for each LED."""
        return values if self._points is None else values.take(self._points, axis=0, mode="clip")


def travelling(cycles: Floats, seconds: float, shade: Callable[[Floats], Floats]) -> Paint:
    """A pattern that moves on by one cycle in `seconds`, towards the LEDs with higher `cycles`.

    `shade` gives the colours that an LED passes through in that time, from 0 to 1.
    """
    samples = Samples(cycles)

    def paint(phase: float) -> NDArray[np.uint16]:
        passed = phase / seconds % 1 - samples.at
        return samples.spread(whole(shade(passed - np.floor(passed))))

    return paint
