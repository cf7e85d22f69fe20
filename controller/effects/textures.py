"""Effects that never repeat."""

import numpy as np
from numpy.typing import NDArray

from controller.effects.canvas import Canvas
from controller.effects.chance import chance, wander
from controller.effects.effect import Paint
from controller.effects.landscape import HILLS, landscape
from controller.effects.palette import Floats, ease, whole
from controller.effects.sampling import POINTS, Samples


def twinkle(canvas: Canvas) -> Paint:
    # In a large zone, LEDs scattered far apart are the same star.
    samples = Samples(chance(canvas.seeds.astype(np.uint64), 0))
    stars = (samples.at * POINTS).astype(np.uint64)
    seconds, offset = 2.5 + 3 * chance(stars, -1), chance(stars, -2)
    share = canvas.size / (canvas.size + 1.5)

    def paint(phase: float) -> NDArray[np.uint16]:
        own = phase / seconds + offset
        glint = np.floor(own)
        part, luck = own - glint, chance(stars, glint) / share
        strength = ease(np.minimum(part / 0.3, (1 - part) / 0.7)) ** 2
        strength *= (1 - 0.75 * luck) * (luck < 1)
        return samples.spread(whole(canvas.palette.over_background(luck * 65536, strength)))

    return paint


def candle(canvas: Canvas) -> Paint:
    return landscape(canvas, 12, _dimness, canvas.palette.ramp)


def noise(canvas: Canvas) -> Paint:
    return landscape(canvas, 6, _clouds, canvas.palette.ramp, drift=0.12)


def water(canvas: Canvas) -> Paint:
    def veins(height: Floats) -> Floats:
        return canvas.palette.ramp(1 - (1 - np.abs(2 * height - 1)) ** 2)

    return landscape(canvas, 9, _waves, veins, drift=0.2)


def _dimness(phase: float) -> Floats:
    """A flame always sways, but flutters only in a draught."""
    sway = wander(HILLS, phase * 1.1)
    draught = wander(HILLS + len(HILLS), phase / 2.5) ** 3
    flutter = wander(HILLS + 2 * len(HILLS), phase * 4)
    dimness: Floats = 0.75 * sway + 0.8 * draught * flutter
    return dimness


# Blurring flattens heights, so these reach beyond 0 and 1.
def _clouds(phase: float) -> Floats:
    return 0.5 + 1.6 * (wander(HILLS, phase / 12) - 0.5)


def _waves(phase: float) -> Floats:
    return 0.5 + 2.4 * (wander(HILLS, phase / 4) - 0.5)
