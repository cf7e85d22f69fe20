"""Effects in which shapes move over a background."""

import math
from collections.abc import Callable

import numpy as np

from controller.effects.canvas import Canvas
from controller.effects.effect import Paint
from controller.effects.palette import Floats, ease, swell
from controller.effects.sampling import travelling


def wave(canvas: Canvas) -> Paint:
    return _procession(canvas, canvas.along() * (2 / canvas.size), 5, swell)


def ripple(canvas: Canvas) -> Paint:
    # Ovals, as on a pond seen from its bank. Circles would light a ring of LEDs all at once.
    length, width = canvas.towards(canvas.heading, 0.7), canvas.towards(canvas.heading + 90)
    distance = np.sqrt(length * length + width * width)
    return _procession(canvas, distance * (5 / canvas.size), 4, swell)


def spin(canvas: Canvas) -> Paint:
    # Whole sets of the colours, or there would be a seam where the circle closes.
    colours = canvas.palette.count - 1
    beams = colours * max(round(2 / canvas.size / colours), 1)
    if min(canvas.extent) < 0.1:
        # A strip has no middle to go round, so it counts as a ring cut open.
        turns: Floats = canvas.along()
    else:
        clockwise = math.cos(math.radians(canvas.direction)) > -1e-9
        turns = np.arctan2(canvas.towards(0 if clockwise else 180), canvas.towards(270)) / math.tau
    return _procession(canvas, turns * beams, 4, swell)


def chase(canvas: Canvas) -> Paint:
    def block(part: Floats) -> Floats:
        return ease((0.3 - np.abs(part - 0.5)) / 0.2)

    return _procession(canvas, canvas.along() * (6 / canvas.size), 1.2, block)


def comet(canvas: Canvas) -> Paint:
    length = 0.7 * canvas.size
    # The next comet arrives as the bright part of this one leaves, so the zone is never empty.
    apart = max(1 + 0.3 * length, length)

    def streak(part: Floats) -> Floats:
        behind = part * (apart / length)
        tail: Floats = ((1 - behind) / 0.94).clip(0, 1)
        return ease(behind / 0.06) * tail * tail * tail

    return _procession(canvas, canvas.along() / apart, 4 * apart, streak, start=0.8 / apart)


def _procession(
    canvas: Canvas,
    shapes: Floats,
    seconds: float,
    strength: Callable[[Floats], Floats],
    start: float = 0.5,
) -> Paint:
    """Shapes in each colour in turn, one passing an LED every `seconds`.

    `shapes` is each LED's place, counted in shapes. `strength` goes from a shape's front at 0 to
    the next one's at 1, and is 0 at both.
    """
    palette = canvas.palette
    turns = palette.count - 1

    def shade(at: Floats) -> Floats:
        at = at * turns
        turn = np.floor(at)
        return palette.over_background(turn, strength(at - turn))

    return travelling((shapes - start) / turns, seconds * turns, shade)
