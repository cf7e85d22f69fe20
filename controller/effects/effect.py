"""What an effect is, and what it is given."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from controller.effects.canvas import Canvas

Setting = Literal["colours", "speed", "size", "direction"]
SETTINGS: tuple[Setting, ...] = ("colours", "speed", "size", "direction")

Paint = Callable[[float], NDArray[np.uint16]]


class Painter(NamedTuple):
    paint: Paint
    """From a phase (speed x seconds) to R, G, B for each LED, and W if a colour has any.

    There is one row if all LEDs are alike. The array is valid until the next call.
    """
    still: bool
    """The phase makes no difference."""


@dataclass(frozen=True)
class Effect:
    name: str
    summary: str
    colours: tuple[tuple[int, int, int, int], ...]
    """The default ones, as 16-bit inputs."""
    prepare: Callable[[Canvas], Paint]
    settings: tuple[Setting, ...] = SETTINGS
    """Those that it uses."""
