"""Effects that fill the zone with blends of colour."""

import numpy as np

from controller.effects.canvas import Canvas
from controller.effects.effect import Paint
from controller.effects.palette import Floats, swell, whole
from controller.effects.sampling import travelling


def gradient(canvas: Canvas) -> Paint:
    # There and back, so that the last colour never meets the first.
    cycles = canvas.along() / (2 * canvas.size)
    return travelling(cycles, 60, lambda at: canvas.palette.ramp(1 - np.abs(1 - 2 * at)))


def rainbow(canvas: Canvas) -> Paint:
    hues = canvas.palette
    return travelling(canvas.along() / canvas.size, 20, lambda at: hues.ring(-at * hues.count))


def cycle(canvas: Canvas) -> Paint:
    palette = canvas.palette
    return lambda phase: whole(palette.ring(np.array([phase / 8 % palette.count])))


def breathe(canvas: Canvas) -> Paint:
    def paint(phase: float) -> Floats:
        breath, part = np.divmod(np.array([phase / 6 + 0.5]), 1)
        return canvas.palette.over_background(breath, swell(part))

    return lambda phase: whole(paint(phase))


def wipe(canvas: Canvas) -> Paint:
    palette = canvas.palette
    # The edge crosses the zone in half of a colour's time, and the colour rests for the remainder.
    cycles = canvas.along() / (2 * palette.count) - 0.25 / palette.count
    edge = min(0.12 * canvas.size, 1.0)
    return travelling(cycles, 8 * palette.count, lambda at: palette.ring(at * palette.count, edge))
