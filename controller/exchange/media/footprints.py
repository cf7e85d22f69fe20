"""The part of the map that each LED stands for: a box around it, as wide as LEDs are apart."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from controller.venue.model import Venue

Floats = NDArray[np.float64]


def footprints(venue: Venue, chains: Sequence[str]) -> Floats:
    """With shape (LED, top left and bottom right, x and y), chain after chain."""
    places = {name: venue.map.places(name).astype(np.float64) for name in chains}
    sizes = {name: _spacing(each) for name, each in places.items()}
    for matrix in venue.matrices:
        if names := [name for name in matrix.cells if name in places]:
            cells = np.concatenate([matrix.cells[name] for name in names])
            cell = _cell_size(cells, np.concatenate([places[name] for name in names]))
            if cell.all():
                sizes |= {name: np.broadcast_to(cell, places[name].shape) for name in names}
    centres, size = (np.concatenate(list(each.values())) for each in (places, sizes))
    alone = np.isinf(size)
    size[alone] = _typical_spacing(centres) if alone.all() else np.median(size[~alone])
    return np.stack([centres - size / 2, centres + size / 2], axis=1)


def _spacing(places: Floats) -> Floats:
    """To the nearer neighbour on the wire, so that a jump to the next row does not count."""
    gaps = np.hypot(*np.diff(places, axis=0).T)
    gaps = np.pad(np.where(gaps > 0, gaps, np.inf), 1, constant_values=np.inf)
    return np.repeat(np.minimum(gaps[:-1], gaps[1:])[:, None], 2, axis=1)


def _typical_spacing(places: Floats) -> float:
    """For chains of one LED each."""
    gaps = _spacing(places)
    return float(np.median(gaps[np.isfinite(gaps)])) if np.isfinite(gaps).any() else 1.0


def _cell_size(cells: NDArray[np.int32], places: Floats) -> Floats:
    """A matrix's rows may be further apart than its columns, and it may be turned."""
    steps = np.linalg.lstsq(cells - cells.mean(axis=0), places - places.mean(axis=0))[0]
    size: Floats = np.abs(steps).max(axis=0)
    return size if size.min() > size.max() / 1000 else np.zeros(2)
