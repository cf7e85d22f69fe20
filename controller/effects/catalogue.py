"""Every effect, and how to get one painted."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from controller.effects import movers, textures, washes
from controller.effects.canvas import Canvas
from controller.effects.effect import Effect, Painter
from controller.effects.palette import Palette, written

# Consoles choose an effect by its position here, so a new one goes at the end.
_ROWS = (
    Effect(
        "gradient",
        "The colours from one side to the other, sliding slowly.",
        written("#ff7a14", "#e6143c", "#3c14b4"),
        washes.gradient,
    ),
    Effect(
        "rainbow",
        "Every hue, moving along.",
        written("#ff0000", "#ffff00", "#00ff00", "#00ffff", "#0000ff", "#ff00ff"),
        washes.rainbow,
        ("speed", "size", "direction"),
    ),
    Effect(
        "cycle",
        "The whole zone fades from each colour to the next.",
        written("#ff7a14", "#e6143c", "#5014c8", "#0082b4"),
        washes.cycle,
        ("colours", "speed"),
    ),
    Effect(
        "breathe",
        "The whole zone swells and sinks.",
        written("#ff8723", "#1e0700"),
        washes.breathe,
        ("colours", "speed"),
    ),
    Effect(
        "wipe",
        "Each colour sweeps over the one before, and rests.",
        written("#ff8c1e", "#c80a50", "#1428b4"),
        washes.wipe,
    ),
    Effect("wave", "Soft bands roll along.", written("#00c8dc", "#000a50"), movers.wave),
    Effect("ripple", "Rings spread from the middle.", written("#ff3c64", "#14023c"), movers.ripple),
    Effect(
        "spin",
        "Beams turn about the middle.",
        written("#ffa028", "#00a0c8", "#020214"),
        movers.spin,
    ),
    Effect(
        "chase",
        "Blocks of light follow one another, as on a theatre's sign.",
        written("#ffa032", "#140200"),
        movers.chase,
    ),
    Effect(
        "comet",
        "A bright head crosses the zone, with a fading tail.",
        written("#b4dcff", "#00010f"),
        movers.comet,
    ),
    Effect(
        "twinkle",
        "Single LEDs glint and fade, like stars.",
        written("#ffdca0", "#ffa03c", "#00010a"),
        textures.twinkle,
        ("colours", "speed", "size"),
    ),
    Effect(
        "candle",
        "Pools of flame waver, and gutter now and then.",
        written("#ff821e", "#460c00"),
        textures.candle,
        ("colours", "speed", "size"),
    ),
    Effect(
        "noise",
        "Clouds of the colours drift and change shape.",
        written("#00c8a0", "#0050b4", "#280a78", "#c81e8c"),
        textures.noise,
    ),
    Effect(
        "water",
        "Veins of light shift, as on the floor of a pool.",
        written("#96f0ff", "#0078c8", "#001450"),
        textures.water,
    ),
)
EFFECTS = {effect.name: effect for effect in _ROWS}


def painter(
    effect: str | None,
    colours: Sequence[Sequence[int]],
    size: float,
    direction: float,
    places: NDArray[np.float32],
    seeds: NDArray[np.uint32],
    extent: tuple[float, float],
) -> Painter:
    """With no effect, the first colour. With no colours, the effect's own.

    `Canvas` explains the last three. An LED gets the same whichever others are painted with it.
    """
    row = None if effect is None else EFFECTS[effect]
    if row and not (colours and "colours" in row.settings):
        colours = row.colours
    palette = Palette(colours if row else colours[:1])
    if row is None or palette.plain:
        colour = palette.colour(0)
        return Painter(lambda phase: colour, still=True)
    direction = direction if "direction" in row.settings else 0.0
    canvas = Canvas(places, seeds, extent, palette, size, direction)
    return Painter(row.prepare(canvas), still=False)
