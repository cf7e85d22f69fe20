"""Effects that never repeat."""

import numpy as np
from numpy.typing import NDArray

from controller.effects.canvas import Canvas
from controller.effects.chance import chance, wander
from controller.effects.effect import Paint
from controller.effects.field import HILLS, landscape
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
    sways, draughts, flutters = HILLS, HILLS + len(HILLS), HILLS + 2 * len(HILLS)

    def dimness(phase: float) -> Floats:
        draught = wander(draughts, phase / 2.5) ** 3
        sway, flutter = wander(sways, phase * 1.3), wander(flutters, phase * 5)
        dimmed: Floats = 0.7 * sway + 0.9 * draught * flutter
        return dimmed - 0.05

    return landscape(canvas, 14, dimness, canvas.palette.ramp)


def noise(canvas: Canvas) -> Paint:
    return landscape(canvas, 6, lambda phase: _rolling(phase / 12), canvas.palette.ramp, 0.12)


def water(canvas: Canvas) -> Paint:
    def veins(height: Floats) -> Floats:
        off_centre = np.abs(2 * height - 1)
        return canvas.palette.ramp(1 - (1 - off_centre) ** 3)

    return landscape(canvas, 12, lambda phase: _rolling(phase / 4), veins, 0.2)


def _rolling(steps: float) -> Floats:
    """Blurring flattens heights, so these reach beyond 0 and 1."""
    return 2 * wander(HILLS, steps) - 0.5
