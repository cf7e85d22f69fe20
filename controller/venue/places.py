"""The `place` key of chains, segments and matrices: from what it says to runs of LEDs on shapes."""

import math
from collections.abc import Callable, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from controller.venue.faults import Place
from controller.venue.schema import ChainTable, MatrixTable, PlaceTable, SegmentTable
from controller.venue.shapes import (
    Arc,
    Cells,
    Corners,
    Grid,
    Line,
    Panels,
    Point,
    Points,
    Run,
    Shape,
    Walk,
)
from controller.venue.tables import read, require

_SHAPES = {
    "line": ("leds",),
    "centre": ("radius", "start_deg", "sweep_deg"),
    "rectangle": (),
    "corners": (),
    "points": (),
}
"""The key that makes each shape, and the keys that go only with it."""


class _Stated(NamedTuple):
    given: PlaceTable
    at: Place


def chain_runs(
    given: ChainTable, at: Place, segments: Sequence[tuple[SegmentTable, Place]]
) -> Callable[[int], tuple[Run, ...]]:
    """Checks the places, and returns what gives the runs of each counted chain, from 0."""
    count = given.count or 1
    whole = _read(given, at, count)
    own = [_read(*each, count) if given.segment else None for each in segments]
    tables = [segment for segment, _ in segments]
    if at.failed("count") or not all(table.pixels for table in tables):
        return lambda _: ()
    rest = [table for table, stated in zip(tables, own, strict=True) if not stated]
    if whole and not rest:
        at.warn("place", "place does nothing, as every segment has its own", "Remove it")
    zigzags = {table.zigzag for table in rest}
    shared = None
    if whole and rest:
        shared = _spread(whole, _leds(rest), max(zigzags) if len(zigzags) == 1 else 0, count)
    spreads = [
        _spread(stated, _leds([table]), table.zigzag, count) if stated else None
        for table, stated in zip(tables, own, strict=True)
    ]

    def runs_of(index: int) -> tuple[Run, ...]:
        # One wire runs through the chain's shape, so a segment's `reverse` does not turn it.
        others = iter(_cut(shared(index), rest) if shared else _unplaced(rest, bool(given.segment)))
        runs = [
            spread(index)._replace(reverse=table.reverse) if spread else next(others)
            for table, spread in zip(tables, spreads, strict=True)
        ]
        if given.reverse:
            runs = [run._replace(reverse=not run.reverse) for run in reversed(runs)]
        return tuple(runs)

    return runs_of


def matrix_grid(given: MatrixTable, at: Place) -> Grid:
    width, height = given.width or 1, given.height or 1
    stated = _read(given, at, 1)
    if stated is None or not (given.width and given.height):
        return Grid(width, height)
    if stated.given.points:
        return Grid(width, height, _listed(stated, width * height))
    corners = _corners(stated.given)
    if corners is None:
        key = "line" if stated.given.line else "centre"
        stated.at.fault(key, f"a matrix cannot take {key}", "Use rectangle, corners or points")
    return Grid(width, height, corners)


def _read(table: SegmentTable | MatrixTable, at: Place, count: int) -> _Stated | None:
    """None if there is no place, or it has a fault."""
    if "place" not in table.model_fields_set:
        return None
    at, faults = at.inside(("place",), "place"), len(at.report.faults)
    given = read(PlaceTable, table.place, at)
    shapes = [key for key in _SHAPES if key in table.place]
    if len(shapes) > 1:
        at.fault(shapes[1], f"{shapes[1]} does not go with {shapes[0]}", "Keep one of them")
    elif shapes:
        for shape, keys in _SHAPES.items():
            for key in keys:
                if key in table.place and shape not in shapes:
                    at.fault(key, f"{key} goes only with {shape}", "Remove it")
    elif len(at.report.faults) == faults:
        remedy = "Add line, centre and radius, rectangle, corners or points"
        at.fault("line", "it has no shape", remedy)
    if shapes == ["centre"]:
        require(given, at, "radius")
    if given.step and count == 1:
        at.warn("step", "step does nothing without several chains", "Remove it, or add count")
    return _Stated(given, at) if len(at.report.faults) == faults else None


def _spread(stated: _Stated, leds: int, zigzag: int, count: int) -> Callable[[int], Run]:
    """Counted chains share the shape one after another, unless `step` gives each a copy."""
    step = stated.given.step
    sharing = 1 if step else count
    stride = leds
    shape: Shape
    if zigzag and (corners := _corners(stated.given)):
        rows = math.ceil(leds / zigzag)
        panels = Panels(Walk(zigzag, rows, snake=True), Walk(1, sharing))
        shape, stride = Cells(Grid(zigzag, rows * sharing, corners), panels), zigzag * rows
    else:
        shape = _path(stated, leds * sharing)
    if step:
        return lambda index: Run(shape, 0, leds, shift=(step[0] * index, step[1] * index))
    return lambda index: Run(shape, index * stride, leds)


def _path(stated: _Stated, leds: int) -> Shape:
    given = stated.given
    if given.line:
        return _line(stated, _points(given.line), leds)
    if corners := _corners(given):
        return Line.even((*corners, corners[0]), leds)
    if given.centre and given.radius:
        across, down = given.radius if isinstance(given.radius, list) else [given.radius] * 2
        gaps = leds if abs(given.sweep_deg) == 360 else max(leds - 1, 1)
        (centre,) = _points([given.centre])
        return Arc(centre, (across, down), given.start_deg, given.sweep_deg, gaps)
    return _listed(stated, leds)


def _line(stated: _Stated, points: tuple[Point, ...], leds: int) -> Line:
    numbers, at = stated.given.leds, stated.at
    if leds > 1 and len(set(points)) == 1:
        at.warn("line", "the line has no length, so its LEDs are all in one spot", "Move a point")
    if numbers is None:
        return Line.even(points, leds)
    if len(numbers) != len(points):
        problem = f"leds has {len(numbers):,} numbers, but line has {len(points):,} points"
        at.fault("leds", problem, "Give the number of the LED at each point")
    elif numbers[0] != 1 or numbers[-1] != leds or any(a >= b for a, b in pairwise(numbers)):
        problem = f"leds does not rise from 1 to {leds}"
        at.fault("leds", problem, "Correct it, or remove it to spread the LEDs evenly")
    return Line(points, tuple(number - 1 for number in numbers))


def _listed(stated: _Stated, leds: int) -> Points:
    points = _points(stated.given.points or [])
    if len(points) != leds:
        problem = f"points has {len(points):,} places, but there are {leds:,} LEDs"
        stated.at.fault("points", problem, "Give one for each lit LED, or use line")
    return Points(points)


def _corners(given: PlaceTable) -> Corners | None:
    if given.rectangle:
        return Corners.upright(*given.rectangle[0], *given.rectangle[1])
    return Corners(*_points(given.corners)) if given.corners else None


def _cut(whole: Run, tables: list[SegmentTable]) -> list[Run]:
    runs, first = [], whole.first
    for table in tables:
        runs.append(whole._replace(first=first, leds=_leds([table])))
        first += runs[-1].leds
    return runs


def _unplaced(tables: list[SegmentTable], turn: bool) -> list[Run]:
    """A grid for each zigzag, and one row for the segments between them."""
    runs = []
    for zigzag, alike in groupby(tables, lambda table: table.zigzag):
        for row in [[table] for table in alike] if zigzag else [list(alike)]:
            leds = _leds(row)
            width = min(zigzag or leds, leds)
            walk = Walk(width, math.ceil(leds / width), snake=True)
            runs += _cut(Run(Cells(Grid(width, walk.height), Panels(walk)), 0, leds), row)
    return [run._replace(reverse=turn and t.reverse) for run, t in zip(runs, tables, strict=True)]


def _leds(tables: list[SegmentTable]) -> int:
    return sum(table.pixels or 0 for table in tables)


def _points(pairs: list[list[float]]) -> tuple[Point, ...]:
    return tuple((x, y) for x, y in pairs)
