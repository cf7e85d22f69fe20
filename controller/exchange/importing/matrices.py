"""Find the keys of a [[matrix]] that lays pixels out as a grid has them."""

from itertools import product
from typing import NamedTuple, get_args

import numpy as np

from controller.exchange.importing.patch import Grid, Line
from controller.exchange.importing.placing import outlet
from controller.exchange.importing.segments import Keys, first_run
from controller.venue.schema import Corner, Direction, WalkTable
from controller.venue.slots import Indices, walk

_WALKS = [
    WalkTable(start=start, direction=direction, snake=snake)
    for snake, direction, start in product((False, True), get_args(Direction), get_args(Corner))
]


class Area(NamedTuple):
    x: int
    y: int
    width: int
    height: int
    order: WalkTable


class MatrixKeys(NamedTuple):
    layout: Keys
    panels: list[Keys]


def area_of(cells: Indices) -> Area | None:
    """The rectangle that `cells` fill, if they visit it in an order that the venue file knows."""
    corner = cells.min(axis=0)
    width, height = (int(side) + 1 for side in cells.max(axis=0) - corner)
    if width * height == len(cells):
        for order in _WALKS:
            if np.array_equal(walk(width, height, order), cells - corner):
                return Area(int(corner[0]), int(corner[1]), width, height, order)
    return None


def matrix_keys(grid: Grid, ports: dict[Line, int]) -> MatrixKeys | None:
    stretches = [stretch for line in grid.lines for stretch in line.stretches]
    if (
        len(stretches) != len(grid.lines)
        or any(line not in ports for line in grid.lines)
        or any(each.reverse or each.zigzag or each.group > 1 for each in stretches)
    ):
        return None
    cells = grid.cells - grid.cells.min(axis=0)
    whole = area_of(cells)
    run = first_run(np.concatenate([stretch.slots for stretch in stretches]))
    ends = np.cumsum([stretch.leds for stretch in stretches])[:-1]
    parts = [area for part in np.split(cells, ends) if (area := area_of(part))]
    if not whole or run.pixels < len(cells) or not run.address or len(parts) != len(stretches):
        return None

    layout = {"width": whole.width, "height": whole.height} | whole.order.model_dump() | run.address
    taken = [ports[line] for line in grid.lines]
    if len(parts) == 1:
        return MatrixKeys(layout | outlet(taken[0]), [])
    if taken == list(range(taken[0], taken[0] + len(taken))) and _are_tiles(whole, cells, parts):
        tiles: Keys = {"panel_width": parts[0].width, "panel_height": parts[0].height}
        tiles["tiling"] = {"start": whole.order.start}
        return MatrixKeys(layout | outlet(taken[0]) | tiles, [])
    panels = [
        dict(zip(Area._fields[:4], part, strict=False)) | part.order.model_dump() | outlet(port)
        for part, port in zip(parts, taken, strict=True)
    ]
    return MatrixKeys(layout, panels)


def _are_tiles(whole: Area, cells: Indices, parts: list[Area]) -> bool:
    """Whether like panels, each wired as the whole is sent, give these cells."""
    size = parts[0].width, parts[0].height
    if whole.width % size[0] or whole.height % size[1]:
        return False
    tiling = WalkTable(start=whole.order.start)
    corners = walk(whole.width // size[0], whole.height // size[1], tiling) * size
    tiled = corners[:, None] + walk(*size, whole.order)
    return len(corners) == len(parts) and np.array_equal(tiled.reshape(-1, 2), cells)
