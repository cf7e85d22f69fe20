"""The arithmetic of patching: which slots a pixel takes, and which pixel an LED shows."""

import numpy as np
from numpy.typing import NDArray

from controller.venue.schema import InputKeys, SegmentTable, WalkTable
from controller.venue.shapes import Walk
from protocols.wire import ddp
from protocols.wire.packets import SLOTS

Indices = NDArray[np.int32]


def first_slot(given: InputKeys) -> int | None:
    """Where a table says that its input starts, if it does."""
    if given.ddp_offset is not None:
        return ddp.FIRST_SLOT + given.ddp_offset
    return (given.universe - 1) * SLOTS + given.channel - 1 if given.universe else None


def universe_of(slot: int) -> int:
    return slot // SLOTS + 1


def pixel_slots(first: int, pixels: int, colours: int, form: InputKeys) -> Indices:
    """The slots of input pixels sent from slot `first` on, shaped as `Chain.slots`."""
    width = colours * form.depth // 8
    base, offset = divmod(first, SLOTS)
    steps = np.arange(pixels * width, dtype=np.int32)
    if size := SLOTS if first >= ddp.FIRST_SLOT else form.universe_size:
        universes, channels = np.divmod(steps + min(offset, size), size)
    else:
        in_first = (SLOTS - offset) // width * width
        universes, channels = np.divmod(steps - in_first, SLOTS // width * width)
        universes += 1
        universes[:in_first] = 0
        channels[:in_first] = steps[:in_first] + offset
    slots: Indices = ((base + universes) * SLOTS + channels).reshape(pixels, colours, -1)
    if form.depth == 8:
        return slots.repeat(2, axis=2)
    return slots[:, :, ::-1] if form.fine_first else slots


def shown_pixels(leds: int, layout: SegmentTable) -> Indices:
    """The input pixel of each LED. As in FPP: group, then zigzag whole runs, then reverse."""
    pixels = np.arange(leds, dtype=np.int32) // layout.group
    if run := layout.zigzag:
        runs = pixels[: leds - leds % run].reshape(-1, run)
        runs[1::2] = runs[1::2, ::-1]
    return pixels[::-1] if layout.reverse else pixels


def walk(width: int, height: int, how: WalkTable) -> Indices:
    """The (x, y) of each cell of a rectangle, from the top left, in the order visited."""
    steps = np.arange(width * height, dtype=np.int32)
    return np.stack(walk_of(width, height, how).cells(steps), axis=1)


def walk_of(width: int, height: int, how: WalkTable) -> Walk:
    return Walk(width, height, how.start, how.direction, how.snake)
