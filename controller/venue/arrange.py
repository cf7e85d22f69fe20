"""Lay out what has no place.

In a zone, grids stand side by side, and strips lie under them, each across the zone's whole width,
so that an effect from left to right passes along all of them together. Very many strips
lie end to end in rows. Sizes are in LEDs until a block is scaled to suit what has a place.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from controller.venue.shapes import Corners, Grid

_GAP = 2
_MOST_IN_ONE_COLUMN = 32
_ASPECT = 1.6
"""Width to height, as of a screen."""


class Bounds(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, parts: Iterable["Bounds"]) -> "Bounds | None":
        sides = list(zip(*parts, strict=True))
        return cls(min(sides[0]), min(sides[1]), max(sides[2]), max(sides[3])) if sides else None

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top


class Group(NamedTuple):
    """One zone."""

    unplaced: list[Grid]
    placed: Bounds | None


class _Block(NamedTuple):
    width: float
    height: float
    grids: dict[Grid, Bounds]

    def moved(self, x: float, y: float, scale: float = 1) -> dict[Grid, Bounds]:
        return {
            grid: Bounds(x + left * scale, y + top * scale, x + right * scale, y + bottom * scale)
            for grid, (left, top, right, bottom) in self.grids.items()
        }


def arrange(groups: Sequence[Group]) -> dict[Grid, Corners]:
    apart = [_zone(group.unplaced) for group in groups if group.unplaced and not group.placed]
    rest = _side_by_side(apart, 3 * _GAP)
    found = rest.grids
    if placed := Bounds.around(group.placed for group in groups if group.placed):
        size = max(placed.width, placed.height) or 1.0
        # Under the zone's own chains where it has some, so that its width stays theirs.
        blocks = [(_zone(grids), above) for grids, above in groups if grids and above]
        y, found = placed.bottom, {}
        for block, above in [*blocks, (rest, placed)] if apart else blocks:
            width = max(above.width, size / 4)
            scale = min(width / block.width, size / 2 / block.height)
            y += size / 16
            found |= block.moved((above.left + above.right - block.width * scale) / 2, y, scale)
            y += block.height * scale
    return {grid: Corners.upright(*bounds) for grid, bounds in found.items()}


def _zone(grids: list[Grid]) -> _Block:
    strips = [grid for grid in grids if grid.height == 1]
    pictures = [
        _Block(grid.width, grid.height, {grid: Bounds(0, 0, grid.width, grid.height)})
        for grid in grids
        if grid.height > 1
    ]
    longest = max((strip.width for strip in strips), default=0)
    above = _side_by_side(pictures, _GAP, longest)
    if not strips:
        return above
    columns = 1
    if len(strips) > _MOST_IN_ONE_COLUMN:
        columns = max(1, round(math.sqrt(len(strips) * _ASPECT / longest)))
    width = max(above.width, longest * columns)
    # A few long strips stand apart, and many close up into a picture.
    pitch = max(1.0, min(max(_GAP, width / 24), width / _ASPECT * columns / len(strips)))
    top = above.height + max(_GAP, pitch) if pictures else 0
    found = above.moved((width - above.width) / 2, 0)
    for index, strip in enumerate(strips):
        row, column = divmod(index, columns)
        x, y = width * column / columns, top + row * pitch
        found[strip] = Bounds(x, y, x + width / columns, y + 1)
    return _Block(width, found[strips[-1]].bottom, found)


def _side_by_side(blocks: list[_Block], gap: float, room: float = 0) -> _Block:
    """In order, like words on a page. `room` is a width that is there to be used."""
    gap = max(gap, max((min(block.width, block.height) for block in blocks), default=0) / 16)
    area = sum((block.width + gap) * (block.height + gap) for block in blocks)
    room = max(room, math.sqrt(area * _ASPECT) * 1.2, *(block.width for block in blocks), 0)
    grids: dict[Grid, Bounds] = {}
    x = y = width = height = 0.0
    for block in blocks:
        if x + block.width > room:
            x, y = 0, height + gap
        grids |= block.moved(x, y)
        width, height = max(width, x + block.width), max(height, y + block.height)
        x += block.width + gap
    return _Block(width, height, grids)
