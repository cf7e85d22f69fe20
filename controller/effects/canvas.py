"""The LEDs that an effect paints, and ways to measure across them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from controller.effects.palette import Palette

_THIN = 0.01


@dataclass(frozen=True)
class Canvas:
    places: NDArray[np.float32]
    """Of each LED: x right, y down. The zone's box is centred on 0, and its longer side is 1."""
    seeds: NDArray[np.uint32]
    extent: tuple[float, float]
    """The width and height of that box. Other hosts may have the LEDs at its edges."""
    palette: Palette
    size: float
    direction: float

    @property
    def heading(self) -> float:
        """The direction, unless that is straight across a strip, where there is nowhere to go."""
        return self.direction + (90 if self._depth(self.direction) < _THIN else 0)

    def towards(self, degrees: float, scale: float = 1.0) -> NDArray[np.float32]:
        """How far each LED is from the centre, in a direction."""
        angle = math.radians(degrees)
        distance = self.places[:, 0] * np.float32(scale * math.cos(angle))
        distance += self.places[:, 1] * np.float32(scale * math.sin(angle))
        return distance

    def along(self) -> NDArray[np.float32]:
        """From 0 where the direction enters the zone's box to 1 where it leaves."""
        distance = self.towards(self.heading, 1 / max(self._depth(self.heading), _THIN))
        distance += 0.5
        return distance

    def _depth(self, degrees: float) -> float:
        angle = math.radians(degrees)
        return abs(self.extent[0] * math.cos(angle)) + abs(self.extent[1] * math.sin(angle))
