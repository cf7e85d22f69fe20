"""A smooth random landscape, whose height at each LED chooses a colour.

A frame blurs a few random heights onto a grid, and each LED reads between its four nearest points.
The grid repeats, so the work is the same at any size.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from controller.effects.canvas import Canvas
from controller.effects.effect import Paint
from controller.effects.palette import Floats

_HILLS = 16
_GRID = 128
_BLUR = 0.8
# A strip that lay along the grid would show the same stretch again and again.
_TILT = 24.0
_SHADES = 65536
_EXACT_SHADES = 1024

_Rows = tuple[NDArray[np.float32], NDArray[np.float32]]
"""A value at each point of the grid, and its change to the next on the right."""

HILLS = np.arange(_HILLS * _HILLS, dtype=np.uint64)
"""A number for each height."""


def landscape(
    canvas: Canvas,
    across: float,
    heights: Callable[[float], Floats],
    shade: Callable[[Floats], Floats],
    drift: float = 0.0,
) -> Paint:
    """At size 1, `across` hills fit along the zone, and they drift by `drift` hills a second.

    `heights` gives each of `HILLS` its height at a phase. `shade` gives the colours of heights
    from 0 to 1, and higher or lower land has the colour of that end.
    """
    scale = across / canvas.size * _GRID / _HILLS
    columns, right = _cells(canvas.towards(canvas.heading - _TILT, scale))
    rows, down = _cells(canvas.towards(canvas.heading - _TILT + 90, scale))
    cells = (rows * _GRID + columns).astype(np.intp)
    colours = _table(shade)

    def paint(phase: float) -> NDArray[np.uint16]:
        lines, rises = _grid(heights, drift, phase)
        height, rise = _read(lines, cells, right), _read(rises, cells, right)
        rise *= down
        height += rise
        return colours.take(height.astype(np.intp), axis=0, mode="clip")

    return paint


def _cells(distance: NDArray[np.float32]) -> tuple[NDArray[np.int32], NDArray[np.float32]]:
    """The grid line before each LED, and how far beyond it the LED is."""
    line = np.floor(distance)
    distance -= line
    return line.astype(np.int32) & (_GRID - 1), distance


@lru_cache(maxsize=4)
def _grid(heights: Callable[[float], Floats], drift: float, phase: float) -> tuple[_Rows, _Rows]:
    """Heights, and how they rise to the next row. Zones that play one look share the work."""
    x, y = (_blur(phase * drift * part(math.radians(_TILT))) for part in (math.cos, math.sin))
    hills = (heights(phase) * _SHADES).astype(np.float32).reshape(_HILLS, _HILLS)
    # Not `@`, which may wake a thread on every core.
    grid = np.einsum("ji,jk->ik", y, np.einsum("ij,jk->ik", hills, x))
    lines, rises = ((rows[:, :-1].copy(), np.diff(rows)) for rows in (grid, np.diff(grid, axis=0)))
    return lines, rises


def _blur(shift: float) -> NDArray[np.float32]:
    """Each hill's share in each grid line. The first line comes again at the end."""
    lines = np.arange(_GRID + 1) * (_HILLS / _GRID) - shift % _HILLS
    apart = lines - np.arange(_HILLS)[:, None]
    apart -= _HILLS * np.rint(apart / _HILLS)
    # The limit keeps out numbers so small that processors slow down on them.
    shares = np.exp(-np.minimum((apart / _BLUR) ** 2, 25))
    return np.asarray(shares / shares.sum(axis=0), np.float32)


def _read(rows: _Rows, cells: NDArray[np.intp], right: NDArray[np.float32]) -> NDArray[np.float32]:
    starts, slopes = rows
    values = slopes.take(cells, mode="clip")
    values *= right
    values += starts.take(cells, mode="clip")
    return values


def _table(shade: Callable[[Floats], Floats]) -> NDArray[np.uint16]:
    exact = shade(np.linspace(0, 1, _EXACT_SHADES + 1)).astype(np.float32) + 0.5
    between = np.linspace(0, 1, _SHADES // _EXACT_SHADES, endpoint=False, dtype=np.float32)
    table = np.empty((_SHADES, len(exact)), np.uint16)
    for column, channel in enumerate(exact):
        table[:, column] = (channel[:-1, None] + np.diff(channel)[:, None] * between).ravel()
    return table
