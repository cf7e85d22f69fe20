"""[[matrix]]: the console's order gives each cell its slots, the wiring gives each LED its cell."""

import math

import numpy as np
from numpy.typing import NDArray

from controller.venue.boards import numbered
from controller.venue.faults import Place
from controller.venue.model import Matrix
from controller.venue.patcher import Outlet, Patcher, check_start, require_start
from controller.venue.places import matrix_grid
from controller.venue.schema import MatrixTable, PanelTable, WalkTable
from controller.venue.shapes import Cells, Panels, Run
from controller.venue.slots import Indices, first_slot, pixel_slots, walk, walk_of
from controller.venue.tables import inherit, read, read_each, require

Size = tuple[int, int]
Wired = list[tuple[Outlet, list[tuple[Panels, range]]]]
"""Each chain's port, and which LEDs of which panels it runs through."""


def add_matrix(given: MatrixTable, at: Place, patcher: Patcher) -> Matrix | None:
    require(given, at, "name", "width", "height", "chip")
    require_start(given, at)
    check_start(given, at)
    name = given.name or at.subject
    patcher.take_name(name, at)
    drive = patcher.drive(given, at)
    wiring = inherit(_read_walk(given, "wiring", at), given, WalkTable.model_fields)
    tiling = _read_walk(given, "tiling", at)
    picture = matrix_grid(given, at)
    panels = list(read_each(PanelTable, given.panel, at, "panel"))
    if not panels and not at.failed("panel"):
        require(given, at, "board", "port")
    if not given.width or not given.height or at.failed("panel_width", "panel_height", "panel"):
        patcher.boards.find(given.board, at)
        return None

    size = given.width, given.height
    panel_size = given.panel_width or given.width, given.panel_height or given.height
    patcher.reserve(at, "width", pixels=math.prod(size))
    if panels:
        placed = [(_complete(panel, given, wiring, panel_size), place) for panel, place in panels]
        wired = _place(given, placed, size, at, patcher)
    else:
        wired = _tile(given, wiring, tiling, size, panel_size, at, patcher)

    grid = None
    if drive:
        first = first_slot(given) or 0
        inputs = pixel_slots(first, math.prod(size), drive.inputs, given)
        patcher.check_reach(first, int(inputs.max()), at)
        grid = np.empty((*size, *inputs.shape[1:]), np.int32)
        x, y = walk(*size, given).T
        grid[x, y] = inputs

    names = numbered(name, len(wired) if len(wired) > 1 else None)
    cells = {}
    for chain, (outlet, parts) in zip(names, wired, strict=False):
        leds = np.concatenate([_cells(*part) for part in parts])
        patcher.take_name(chain, at)
        slots = None if grid is None else grid[leds[:, 0], leds[:, 1]]
        patcher.add(chain, outlet, drive, slots, "panels_per_port")
        patcher.runs[chain] = tuple(
            Run(Cells(picture, tiles), part.start, len(part)) for tiles, part in parts
        )
        cells[chain] = leds
    return Matrix(name, *size, cells)


def _cells(panels: Panels, leds: range) -> Indices:
    return np.stack(panels.cells(np.arange(leds.start, leds.stop, dtype=np.int32)), axis=1)


def _read_walk(given: MatrixTable, key: str, at: Place) -> WalkTable:
    return read(WalkTable, getattr(given, key), at.inside((key,), key))


def _tile(
    given: MatrixTable,
    wiring: WalkTable,
    tiling: WalkTable,
    size: Size,
    panel_size: Size,
    at: Place,
    patcher: Patcher,
) -> Wired:
    """Like panels that fill the matrix, on one port after another."""
    for side, whole, part in zip(("width", "height"), size, panel_size, strict=True):
        if whole % part:
            problem = f"panel_{side} = {part} does not divide {side} = {whole}"
            at.fault(
                f"panel_{side}", problem, "Correct one, or place each [[matrix.panel]] yourself"
            )
    if at.failed("panel_width", "panel_height", "panels_per_port"):
        return []
    tiles = walk_of(size[0] // panel_size[0], size[1] // panel_size[1], tiling)
    panels = Panels(walk_of(*panel_size, wiring), tiles)
    leds = range(math.prod(size))
    starts = leds[:: given.panels_per_port * math.prod(panel_size)]
    patcher.reserve(at, "panels_per_port", chains=len(starts))
    return [
        (outlet, [(panels, leds[start : start + starts.step])])
        for start, outlet in zip(
            starts, patcher.outlets(given, len(starts), at, "board"), strict=False
        )
    ]


def _complete(panel: PanelTable, given: MatrixTable, wiring: WalkTable, size: Size) -> PanelTable:
    panel = inherit(inherit(panel, wiring, WalkTable.model_fields), given, ("board", "port"))
    return inherit(panel, PanelTable(width=size[0], height=size[1]), ("width", "height"))


def _place(
    given: MatrixTable,
    panels: list[tuple[PanelTable, Place]],
    size: Size,
    at: Place,
    patcher: Patcher,
) -> Wired:
    """Panels placed one by one. Those on one port are chained in the order of the file."""
    for key in ("tiling", "panels_per_port", "backup_port"):
        if key in given.model_fields_set:
            at.fault(key, f"{key} does not go with [[matrix.panel]]", "Remove one or the other")
    patcher.boards.find(given.board, at)
    covered = np.zeros(size, np.bool_)
    chains: dict[tuple[str, int], tuple[Outlet, list[tuple[Panels, range]]]] = {}
    for panel, place in panels:
        for key in ("board", "port"):
            if at.failed(key) and getattr(panel, key) == getattr(given, key):
                place.excuse(key)
        require(panel, place, "board", "port")
        board = patcher.boards.find(panel.board, place)
        part = _fit_panel(panel, place, covered)
        if board and panel.port and part:
            leds = range(part.wiring.width * part.wiring.height)
            outlet = Outlet(board, panel.port, None, place)
            chains.setdefault((board.name, panel.port), (outlet, []))[1].append((part, leds))
    patcher.reserve(at, "panel", chains=len(chains))
    return list(chains.values())


def _fit_panel(panel: PanelTable, at: Place, covered: NDArray[np.bool_]) -> Panels | None:
    """Marks its cells in `covered`."""
    if not panel.width or not panel.height or at.failed("x", "y", "width", "height"):
        return None
    area = covered[panel.x : panel.x + panel.width, panel.y : panel.y + panel.height]
    what = f"{panel.width}x{panel.height} pixels at x = {panel.x}, y = {panel.y}"
    remedy = "Correct its size or place; x and y count from 0 at the top left"
    if area.shape != (panel.width, panel.height):
        at.fault("x", f"{what} reach outside the matrix", remedy)
        return None
    if area.any():
        at.fault("x", f"{what} overlap an earlier panel", remedy)
        return None
    area[:] = True
    return Panels(walk_of(panel.width, panel.height, panel), x=panel.x, y=panel.y)
