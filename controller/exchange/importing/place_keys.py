"""From the place of every LED to a short `place` key that says the same."""

import numpy as np

from controller.exchange.importing.patch import Grid, ImportedPatch, Line
from controller.exchange.importing.segments import Keys
from controller.venue import limits
from controller.venue.faults import shown
from controller.venue.schema import SegmentTable
from controller.venue.shapes import Places
from controller.venue.slots import shown_pixels

_ROOM = limits.FILE_BYTES // 2
"""Characters of the venue file that places may take."""
_DECIMALS = 2
_TOLERANCE = 0.2
"""How far an LED may end up from its place, in gaps between LEDs."""


class PlaceKeys:
    """Gives `{"place": ...}`, or nothing where there is none or the file has no room for it."""

    def __init__(self, patch: ImportedPatch) -> None:
        self._patch = patch
        self._room = _ROOM

    def of_chain(self, line: Line, reverse: bool) -> Keys:
        """`reverse` is the chain's own key, with which its place starts at the far end."""
        places = _along_wire(line) if self._room > 0 else None
        if places is None:
            return self._keys(line.name, None)
        return self._keys(line.name, _path(places[::-1] if reverse else places))

    def of_matrix(self, grid: Grid) -> Keys:
        parts = [_along_wire(line) for line in grid.lines]
        known = [places for places in parts if places is not None]
        is_known = len(known) == len(parts)
        return self._keys(grid.name, _frame(grid, np.concatenate(known)) if is_known else None)

    def _keys(self, name: str, place: Keys | None) -> Keys:
        self._room -= len(str(place or ""))
        if self._room <= 0:
            self._patch.note(shown(name), "has no place on the map, as the venue file is full")
        return {"place": place} if place and self._room > 0 else {}


def _along_wire(line: Line) -> Places | None:
    """LEDs whose place is not known, such as null pixels, lie between their neighbours."""
    parts = []
    for index, stretch in enumerate(line.stretches):
        parts.append(np.full((stretch.nulls if index else 0, 2), np.nan))
        if stretch.places is None:
            parts.append(np.full((stretch.leds, 2), np.nan))
        else:
            keys = {"group": stretch.group, "zigzag": stretch.zigzag, "reverse": stretch.reverse}
            layout = SegmentTable().model_copy(update=keys)
            parts.append(stretch.places[shown_pixels(stretch.leds, layout)])
    places = np.concatenate(parts)
    known = np.flatnonzero(~np.isnan(places[:, 0]))
    if not len(known):
        return None
    return np.stack([np.interp(range(len(places)), known, side) for side in places[known].T], 1)


def _path(places: Places) -> Keys:
    corners = _corners(places)
    if len(corners) > 0.75 * len(places) or not np.ptp(places, axis=0).round(_DECIMALS).any():
        return {"points": _rounded(places)}
    line: Keys = {"line": _rounded(places[corners])}
    is_plain = len(corners) == 2 and not np.allclose(places[0], places[-1])
    return line if is_plain else line | {"leds": [corner + 1 for corner in corners]}


def _frame(grid: Grid, places: Places) -> Keys:
    """The corners round cells that are evenly spaced."""
    cells = grid.cells - grid.cells.min(axis=0)
    right, bottom = cells.max(axis=0) + 0.5
    fit = np.linalg.lstsq(np.column_stack([cells, np.ones(len(cells))]), places, rcond=None)[0]
    edges = [[-0.5, -0.5, 1], [right, -0.5, 1], [right, bottom, 1], [-0.5, bottom, 1]]
    a, b, c, d = corners = _rounded(edges @ fit)
    is_upright = b == [c[0], a[1]] and d == [a[0], c[1]]
    return {"rectangle": [a, c]} if is_upright else {"corners": corners}


def _corners(places: Places) -> list[int]:
    """LEDs between which the others lie evenly. Each leg doubles while it fits, then narrows."""
    gaps = np.hypot(*np.diff(places, axis=0).T)
    tolerance = _TOLERANCE * float(np.median(gaps[gaps > 0])) if gaps.any() else 0

    def fits(first: int, last: int) -> bool:
        if last >= len(places):
            return False
        shares = np.arange(last - first + 1)[:, None] / (last - first)
        even = places[first] + (places[last] - places[first]) * shares
        return bool(np.abs(even - places[first : last + 1]).max() <= tolerance)

    corners = [0]
    while (first := corners[-1]) < len(places) - 1:
        reach = 1
        while fits(first, first + 2 * reach):
            reach *= 2
        step = reach
        while step := step // 2:
            reach += step * fits(first, first + reach + step)
        corners.append(first + reach)
    return corners


def _rounded(places: Places) -> list[list[float]]:
    return [[round(x, _DECIMALS) + 0.0, round(y, _DECIMALS) + 0.0] for x, y in places.tolist()]
