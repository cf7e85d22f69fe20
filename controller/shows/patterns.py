"""Test patterns, which override the console on a chain."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from controller.patch.colour import FULL
from controller.patch.render import Values

PATTERN_SECONDS = 300.0
"""So that a forgotten test does not outlast the installer's visit."""

_COLOURS = {
    "red": (FULL, 0, 0, 0),
    "green": (0, FULL, 0, 0),
    "blue": (0, 0, FULL, 0),
    "white": (FULL, FULL, FULL, FULL),
    "black": (0, 0, 0, 0),
}
_CHASE_SPACING = 10
_CHASE_STEPS_PER_SECOND = 10


class Pattern(NamedTuple):
    name: str
    since: float
    until: float


def _chase(pixels: int, seconds: float) -> Values:
    """Dots with a short tail, moving away from the board."""
    behind = (int(seconds * _CHASE_STEPS_PER_SECOND) - np.arange(pixels)) % _CHASE_SPACING
    return _grey(np.where(behind < 3, FULL >> 2 * behind, 0))


def _count(pixels: int, _seconds: float) -> Values:
    """The first green, every tenth blue, every hundredth white, the last red; the rest dim."""
    picture = _grey(np.full(pixels, FULL // 8))
    picture[9::10] = _COLOURS["blue"]
    picture[99::100] = _COLOURS["white"]
    picture[0] = _COLOURS["green"]
    picture[-1] = _COLOURS["red"]
    return picture


def _ramp(pixels: int, _seconds: float) -> Values:
    """From dark to full along the chain, in equal 16-bit steps."""
    return _grey(np.rint(np.linspace(FULL, 0, pixels)[::-1]))


def _identify(_pixels: int, seconds: float) -> Values:
    """A blink slow enough to be safe to look at."""
    return _grey(np.array([FULL // 2 if seconds % 1 < 0.5 else 0]))


def _grey(levels: np.ndarray) -> Values:
    return levels.astype(np.uint16)[:, None].repeat(4, axis=1)


_DRAWN: dict[str, Callable[[int, float], Values]] = {
    "chase": _chase,
    "count": _count,
    "ramp": _ramp,
    "identify": _identify,
}

PATTERNS = (*_COLOURS, *_DRAWN)
STEP_SECONDS = {"chase": 1 / _CHASE_STEPS_PER_SECOND, "identify": 0.5}
"""How often each moving pattern changes."""


def draw(pattern: str, pixels: int, seconds: float) -> Values:
    """R, G, B, W: one row, or one for each LED."""
    if pattern in _COLOURS:
        return np.array([_COLOURS[pattern]], np.uint16)
    return _DRAWN[pattern](pixels, seconds)
