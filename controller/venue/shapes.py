"""Shapes that LEDs hang in. Each gives the places of the LEDs asked for, numbered from 0."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Point = tuple[float, float]
Numbers = NDArray[np.int32]
Places = NDArray[np.float64]
"""With shape (LED, x and y). x runs to the right, and y down."""


@dataclass(frozen=True, slots=True)
class Line:
    """LEDs spread evenly from each point to the next."""

    points: tuple[Point, ...]
    numbers: tuple[float, ...]
    """Of the LED at each point; a fraction where the point lies between two."""

    @classmethod
    def even(cls, points: tuple[Point, ...], leds: int) -> "Line":
        along = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
        # Where the line ends at its start, the last LED must not sit on the first.
        gaps = leds if points[0] == points[-1] else leds - 1
        numbers = along / (along[-1] or 1)
        return cls(points, tuple((numbers * gaps if gaps else numbers - 0.5).tolist()))

    def places(self, leds: Numbers) -> Places:
        sides = zip(*self.points, strict=True)
        return np.stack([np.interp(leds, self.numbers, side) for side in sides], axis=1)


@dataclass(frozen=True, slots=True)
class Arc:
    centre: Point
    radius: Point
    start: float
    """Degrees clockwise from the top."""
    sweep: float
    gaps: int
    """Between LEDs, over the whole sweep."""

    def places(self, leds: Numbers) -> Places:
        # On an oval, even angles would crowd the LEDs at its ends.
        fine = np.radians(self.start + np.linspace(0, self.sweep, 361))
        along = np.append(0, np.hypot(*np.diff(self._at(fine), axis=0).T).cumsum())
        return self._at(np.interp(leds * (along[-1] / self.gaps), along, fine))

    def _at(self, angles: NDArray[np.float64]) -> Places:
        circle: Places = np.stack([np.sin(angles), -np.cos(angles)], axis=1)
        return circle * np.array(self.radius, np.float64) + np.array(self.centre, np.float64)


@dataclass(frozen=True, slots=True)
class Points:
    points: tuple[Point, ...]

    def places(self, leds: Numbers) -> Places:
        return np.array([self.points[led] for led in leds.tolist()]).reshape(-1, 2)


class Corners(NamedTuple):
    """Named as the picture between them sees them, however it is turned or mirrored."""

    top_left: Point
    top_right: Point
    bottom_right: Point
    bottom_left: Point

    @classmethod
    def upright(cls, left: float, top: float, right: float, bottom: float) -> "Corners":
        return cls((left, top), (right, top), (right, bottom), (left, bottom))

    def within(self, across: Places, down: Places) -> Places:
        """`across` and `down` run from 0 to 1."""
        a, b, c, d = np.array(self, np.float64)[:, :, None]
        top, bottom = a + (b - a) * across, d + (c - d) * across
        places: Places = (top + (bottom - top) * down).T
        return places


class Walk(NamedTuple):
    """A rectangle of cells, and the order in which they are visited."""

    width: int
    height: int
    start: str = "top-left"
    direction: str = "rows"
    snake: bool = False

    def cells(self, steps: Numbers) -> tuple[Numbers, Numbers]:
        """x and y, from the top left."""
        by_rows = self.direction == "rows"
        length = self.width if by_rows else self.height
        across, along = np.divmod(steps, length)
        if self.snake:
            along = np.where(across % 2, length - 1 - along, along)
        x, y = (along, across) if by_rows else (across, along)
        if self.start.endswith("right"):
            x = self.width - 1 - x
        if self.start.startswith("bottom"):
            y = self.height - 1 - y
        return x, y


class Panels(NamedTuple):
    """Like panels side by side, the top left one at cell (x, y)."""

    wiring: Walk
    tiling: Walk = Walk(1, 1)
    x: int = 0
    y: int = 0

    def cells(self, leds: Numbers) -> tuple[Numbers, Numbers]:
        width, height = self.wiring.width, self.wiring.height
        panels, steps = np.divmod(leds, width * height)
        (x, y), (column, row) = self.wiring.cells(steps), self.tiling.cells(panels)
        return self.x + column * width + x, self.y + row * height + y


@dataclass(frozen=True, slots=True, eq=False)
class Grid:
    """Cells with an LED in the middle of each. A strip that has no place is a grid of one row."""

    width: int
    height: int
    where: Corners | Points | None = None
    """Points go row by row. None leaves it to be laid out."""


@dataclass(frozen=True, slots=True)
class Cells:
    """LEDs that are wired through a grid."""

    grid: Grid
    panels: Panels

    def places(self, leds: Numbers, where: Corners | Points) -> Places:
        x, y = self.panels.cells(leds)
        if isinstance(where, Points):
            return where.places(y * self.grid.width + x)
        return where.within((x + 0.5) / self.grid.width, (y + 0.5) / self.grid.height)


Shape = Line | Arc | Points | Cells


class Run(NamedTuple):
    """Successive LEDs of a chain that take successive places of one shape."""

    shape: Shape
    first: int
    leds: int
    reverse: bool = False
    shift: Point = (0.0, 0.0)

    @property
    def unplaced(self) -> Grid | None:
        if isinstance(self.shape, Cells) and self.shape.grid.where is None:
            return self.shape.grid
        return None
