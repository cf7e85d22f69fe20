"""Where every LED of the venue hangs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from controller.venue.arrange import Bounds, Group, arrange
from controller.venue.shapes import Cells, Corners, Grid, Places, Run


@dataclass(frozen=True, eq=False)
class Map:
    """It keeps only shapes, and is the same on every host. x runs to the right, and y down."""

    runs: Mapping[str, tuple[Run, ...]]
    """Of every chain of the whole venue, along the wire."""
    zones: tuple[tuple[str, ...], ...]
    """The chains that are laid out together if they have no place."""

    def places(self, chain: str) -> NDArray[np.float32]:
        """With shape (lit LED, x and y), in the order of `Chain.slots`. Worked out at each call."""
        return np.concatenate([self._places(run) for run in self.runs[chain]], dtype=np.float32)

    def bounds(self, chains: Iterable[str]) -> Bounds:
        """Left, top, right and bottom of their LEDs. Width and height may each be 0."""
        return _bounds(map(self.places, chains)) or Bounds(0.0, 0.0, 0.0, 0.0)

    def is_placed(self, chain: str) -> bool:
        """Whether the venue file says where all of it is."""
        return not any(run.unplaced for run in self.runs[chain])

    def _places(self, run: Run) -> Places:
        leds = np.arange(run.first, run.first + run.leds, dtype=np.int32)
        if isinstance(run.shape, Cells):
            grid = run.shape.grid
            places = run.shape.places(leds, grid.where or self._laid_out[grid])
        else:
            places = run.shape.places(leds)
        return (places[::-1] if run.reverse else places) + run.shift

    @cached_property
    def _laid_out(self) -> dict[Grid, Corners]:
        zone_of = {chain: index for index, zone in enumerate(self.zones) for chain in zone}
        zones: list[list[Run]] = [[] for _ in range(len(self.zones) + 1)]
        for chain, runs in self.runs.items():
            zones[zone_of.get(chain, -1)] += runs
        groups = []
        seen: set[Grid] = set()  # a matrix may lie in several zones
        for zone in zones:
            grids = dict.fromkeys(grid for run in zone if (grid := run.unplaced))
            placed = _bounds(self._places(run) for run in zone if not run.unplaced)
            groups.append(Group([grid for grid in grids if grid not in seen], placed))
            seen.update(grids)
        return arrange(groups)


def _bounds(parts: Iterable[NDArray[np.floating]]) -> Bounds | None:
    return Bounds.around(
        Bounds(float(x.min()), float(y.min()), float(x.max()), float(y.max()))
        for x, y in (part.T for part in parts)
    )
