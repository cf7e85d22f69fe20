"""Effects that fill the zone with blends of colour."""

import numpy as np
from numpy.typing import NDArray

from controller.effects.canvas import Canvas
from controller.effects.effect import Paint
from controller.effects.palette import Floats, ease, swell, whole
from controller.effects.sampling import travelling


def gradient(canvas: Canvas) -> Paint:
    # There and back, so that the last colour never meets the first.
    cycles = canvas.along() / (2 * canvas.size)
    return travelling(cycles, 60, lambda at: canvas.palette.ramp(2 * at))


def rainbow(canvas: Canvas) -> Paint:
    def hues(at: Floats) -> Floats:
        apart = at + np.array([[0], [1 / 3], [2 / 3]])
        apart = 3 * np.abs(apart - np.rint(apart))
        # Two colours cross below full. At full, yellow, cyan and magenta would be bright bars.
        level: Floats = (1 - apart * apart * apart).clip(0, 1)
        return 65535 * level * np.sqrt(level)

    return travelling(canvas.along() / canvas.size, 20, hues)


def cycle(canvas: Canvas) -> Paint:
    palette = canvas.palette
    return lambda phase: whole(palette.ring(np.array([phase / 8 % palette.count])))


def breathe(canvas: Canvas) -> Paint:
    def paint(phase: float) -> NDArray[np.uint16]:
        breath, part = np.divmod(np.array([phase / 6 + 0.5]), 1)
        return whole(canvas.palette.over_background(breath, swell(part)))

    return paint


def wipe(canvas: Canvas) -> Paint:
    colours = canvas.palette.count
    edge = min(0.15 * canvas.size, 1.0)

    def shade(at: Floats) -> Floats:
        position = at * colours
        before = np.floor(position)
        return canvas.palette.ring(before + ease((position - before - 0.5) / edge + 0.5))

    # The edge crosses the zone in half of a colour's time, and the colour rests for the remainder.
    return travelling((canvas.along() - 0.5) / (2 * colours), 8 * colours, shade)
