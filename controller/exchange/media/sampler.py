"""The mean colour of a picture under each LED's footprint, so that fine detail does not sparkle.

The picture is summed from its top left corner up to each line on which a footprint has an edge.
Four of those sums then give any footprint's, whatever its size.
"""

from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from controller.exchange.media.footprints import Floats

Fit = Literal["fill", "fit", "stretch"]

_MOST_LINES = 1024
"""Bounds the memory. With more edges than this, the lines are spread evenly."""
_SMALLEST = 0.01
"""Of a pixel. The sums are too large to give a smaller footprint's share exactly."""


class _Axis(NamedTuple):
    lines: NDArray[np.intp]
    before: NDArray[np.intp]
    beyond: Floats
    """For each LED's two edges: the line before it, and how far it is towards the next."""


class Sampler:
    def __init__(self, footprints: Floats, size: tuple[int, int], aspect: float, fit: Fit) -> None:
        """For pictures of `size`, across and down, whose pixels have this `aspect`."""
        low, high = footprints[:, 0].min(axis=0), footprints[:, 1].max(axis=0)
        pixel = np.array([aspect, 1.0])
        scale = size * pixel / (high - low)
        if fit != "stretch":
            scale[:] = scale.min() if fit == "fill" else scale.max()
        boxes = (footprints - (low + high) / 2) * scale / pixel + np.array(size) / 2
        boxes[:, 1] = np.maximum(boxes[:, 1], boxes[:, 0] + _SMALLEST)
        self._areas = (boxes[:, 1] - boxes[:, 0]).prod(axis=1, keepdims=True)
        self._across, self._down = (_axis(boxes[..., n], size[n]) for n in range(2))

    def means(self, pixels: NDArray[Any]) -> Floats:
        """R, G and B for each LED. What is transparent or outside the picture counts as black."""
        sums = self._sums(pixels)
        total = self._up_to(sums, 1, 1) + self._up_to(sums, 0, 0)
        total -= self._up_to(sums, 0, 1) + self._up_to(sums, 1, 0)
        total /= self._areas
        return total

    def _sums(self, pixels: NDArray[Any]) -> Floats:
        across, down = self._across.lines, self._down.lines
        sums = np.zeros((len(down), len(across), 3))
        for row, (top, bottom) in enumerate(pairwise(down), 1):
            band = pixels[top:bottom, : across[-1]]
            if band.shape[2] == 4:
                columns = np.einsum("yxc,yx->xc", band[..., :3], band[..., 3], dtype=np.float64)
                columns /= np.iinfo(band.dtype).max
            else:
                columns = band.sum(axis=0, dtype=np.float64)
            sums[row, 1:] = np.add.reduceat(columns, across[:-1]).cumsum(axis=0)
            sums[row] += sums[row - 1]
        return sums

    def _up_to(self, sums: Floats, x_edge: int, y_edge: int) -> Floats:
        x, right = self._across.before[:, x_edge], self._across.beyond[:, x_edge, None]
        y, down = self._down.before[:, y_edge], self._down.beyond[:, y_edge, None]
        above, below = (sums[row, x] * (1 - right) + sums[row, x + 1] * right for row in (y, y + 1))
        between: Floats = above * (1 - down) + below * down
        return between


def _axis(edges: Floats, length: int) -> _Axis:
    edges = edges.clip(0, length)
    whole = np.floor(edges).clip(0, length - 1).astype(np.intp)
    lines = np.union1d(whole, whole + 1)
    if len(lines) > _MOST_LINES:
        lines = np.linspace(lines[0], lines[-1], _MOST_LINES).round().astype(np.intp)
    before = np.searchsorted(lines, whole, side="right") - 1
    return _Axis(lines, before, (edges - lines[before]) / np.diff(lines)[before])
