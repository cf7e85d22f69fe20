"""What the demo's sender plays.

An effect takes the x and y of some LEDs, in pixels, and the time in seconds. It returns their
R, G, B from 0 to 1.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Effect = Callable[[Floats, Floats, float], Floats]


def _rgb(red: float, green: float, blue: float) -> Floats:
    return np.array([red, green, blue])


def _wave(turns: Floats) -> Floats:
    """From 1 down to 0 and back in each whole turn."""
    return 0.5 + 0.5 * np.cos(2 * np.pi * turns)


def _hue(turns: Floats) -> Floats:
    return _wave(turns[:, None] - _rgb(0, 1 / 3, 2 / 3))


def ripples(x: Floats, y: Floats, time: float) -> Floats:
    radius = np.hypot(x - x.mean(), y - y.mean())
    return _hue(radius / 30 - time / 9) * (0.08 + 0.92 * _wave(radius / 6 - time / 2)[:, None] ** 2)


def aurora(x: Floats, y: Floats, time: float) -> Floats:
    crest = 4.5 + 2.2 * np.sin(x / 7 + time * 0.9) + 1.3 * np.sin(x / 3.7 - time * 1.4)
    glow = 0.06 + 0.94 * np.exp(-(((y - crest) / 2.8) ** 2))
    return _hue(x / 110 + (y - crest) / 28 + time / 14) * glow[:, None]


EFFECTS: dict[str, Effect] = {
    "panel": ripples,
    "banner": aurora,
}
"""For each surface of the demo's venue file that the sender drives."""
