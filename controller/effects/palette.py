"""An effect's colours, and ways to blend them. Nothing is rounded before `whole`."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]


class Palette:
    """Its methods give a row for each channel, which numpy is far quicker at than columns."""

    def __init__(self, colours: Sequence[Sequence[int]]) -> None:
        """A single colour is played against black."""
        rows = np.zeros((4, max(len(colours), 2)))
        for column, colour in enumerate(colours):
            rows[: len(colour), column] = colour
        self._rows = rows if rows[3].any() else rows[:3]
        self.count: int = rows.shape[1]

    def colour(self, number: int) -> NDArray[np.uint16]:
        return whole(self._rows[:, [number]])

    @property
    def plain(self) -> bool:
        return bool((self._rows == self._rows[:, :1]).all())

    def ramp(self, position: Floats) -> Floats:
        """From the first colour at 0 to the last at 1, and back to the first at 2."""
        return _follow(self._there_and_back, position * (self.count - 1))

    def ring(self, position: Floats) -> Floats:
        """Colour n at n, and round again."""
        return _follow(self._round, position)

    @cached_property
    def _there_and_back(self) -> Floats:
        return _curve(np.hstack([self._rows, self._rows[:, -2:0:-1]]))

    @cached_property
    def _round(self) -> Floats:
        return _curve(self._rows)

    def over_background(self, turn: Floats, strength: Floats) -> Floats:
        """The last colour is the background, and the others take turns in front of it."""
        front = self._rows.take(turn.astype(np.intp) % (self.count - 1), axis=1)
        background = self._rows[:, -1:]
        return background + (front - background) * strength


def _curve(rows: Floats) -> Floats:
    """The terms of a cubic from each colour to the next, round a loop.

    Straight blends show a line at each colour, and eased ones a band. These slopes, harmonic means
    as in PCHIP, show neither and never overshoot.
    """
    after = np.roll(rows, -1, axis=1) - rows
    before = np.roll(after, 1, axis=1)
    product = before * after
    leaving = np.divide(2 * product, before + after, out=np.zeros_like(rows), where=product > 0)
    arriving = np.roll(leaving, -1, axis=1)
    cubic, square = leaving + arriving - 2 * after, 3 * after - 2 * leaving - arriving
    return np.array([cubic, square, leaving, rows])


def _follow(curve: Floats, position: Floats) -> Floats:
    before = np.floor(position)
    number, share = before.astype(np.intp) % curve.shape[2], position - before
    levels: Floats = curve[0].take(number, axis=1)
    for term in curve[1:]:
        levels *= share
        levels += term.take(number, axis=1)
    return levels


def ease(share: Floats) -> Floats:
    """From 0 to 1, leaving and arriving gently."""
    share = share.clip(0, 1)
    return share * share * (3 - 2 * share)


def swell(part: Floats) -> Floats:
    """From 0 up to 1 and back. It lingers low, where the eye sees most change."""
    height = ease(1 - np.abs(1 - 2 * part))
    return height * np.sqrt(height)


def whole(channels: Floats) -> NDArray[np.uint16]:
    """A row of 16-bit levels for each column."""
    levels = np.empty(channels.shape[::-1], np.uint16)
    for column, channel in enumerate(channels):
        levels[:, column] = channel + 0.5
    return levels


def written(*colours: str) -> tuple[tuple[int, int, int, int], ...]:
    """From "#rrggbb" or "#rrggbbww"."""
    levels = (bytes.fromhex(colour[1:].ljust(8, "0")) for colour in colours)
    return tuple((r * 257, g * 257, b * 257, w * 257) for r, g, b, w in levels)
