"""From the place of every LED to a short `place` key that says the same."""

import numpy as np

from controller.exchange.importing.patch import Grid
from controller.exchange.importing.segments import Keys
from controller.venue.shapes import Places

_DECIMALS = 2
_TOLERANCE = 0.2
"""How far an LED may end up from its place, in gaps between LEDs."""


def chain_place(places: Places) -> Keys:
    """`places` are in the order in which the key runs."""
    corners = _corners(places)
    if len(corners) > 0.75 * len(places):
        return {"points": _rounded(places)}
    line: Keys = {"line": _rounded(places[corners])}
    is_plain = len(corners) == 2 and not np.allclose(places[0], places[-1])
    return line if is_plain else line | {"leds": [corner + 1 for corner in corners]}


def matrix_place(grid: Grid, places: Places) -> Keys:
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
