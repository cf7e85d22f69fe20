"""As many of a map's LEDs as a picture of it can use, however large the rig is."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from controller.venue.map import Map

_FINEST = 1024
"""Cells along the map's longer side."""


class Sample(NamedTuple):
    """Of one chain. It may be empty."""

    leds: NDArray[np.intp]
    places: NDArray[np.float32]


def sample_map(whole: Map, chains: Sequence[str], most: int) -> dict[str, Sample]:
    """All LEDs if there are at most `most`; else one from each cell of a grid laid over them.

    Thinning by place, and not along the wire, keeps a short strip beside a huge screen.
    """
    parts = [whole.places(chain) for chain in chains]
    starts = np.cumsum([0, *map(len, parts)])
    if starts[-1] <= most:
        return {c: Sample(np.arange(len(p)), p) for c, p in zip(chains, parts, strict=True)}
    kept, centres = _one_in_each_cell(np.concatenate(parts), most)
    cuts = np.searchsorted(kept, starts)
    samples = {}
    for index, (chain, places) in enumerate(zip(chains, parts, strict=True)):
        own = slice(cuts[index], cuts[index + 1])
        leds = kept[own] - starts[index]
        # LEDs picked from a finer grid lie unevenly, which would draw as stripes.
        samples[chain] = Sample(leds, places if len(leds) == len(places) else centres[own])
    return samples


def _one_in_each_cell(
    places: NDArray[np.float32], most: int
) -> tuple[NDArray[np.intp], NDArray[np.float32]]:
    """The LEDs that are kept, in order, and the middles of their cells."""
    corner = np.array([side.min() for side in places.T])
    within = places - corner
    size = float(within.max()) or 1.0
    cells = _FINEST
    while True:
        cell = size / (cells - 0.5)
        x, y = (within / cell).astype(np.int32).T
        owners = np.full((int(y.max()) + 1, int(x.max()) + 1), -1, np.int32)
        owners[y, x] = np.arange(len(places), dtype=np.int32)
        kept = owners[owners >= 0].astype(np.intp)
        del owners
        if len(kept) <= most:
            kept.sort()
            centres = (np.stack([x[kept], y[kept]], axis=1) + 0.5) * cell + corner
            return kept, centres.astype(np.float32)
        cells = max(1, int(cells * min(0.95, math.sqrt(most / len(kept)))))
