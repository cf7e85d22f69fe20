"""From the flat map to a stage: X to the right, Y away from the audience and Z up, in metres."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from controller.exchange.fixtures import PITCH_MM, Fixture
from controller.venue.model import Chain, Venue

Points = NDArray[np.float64]
"""The last axis is X, Y and Z."""


class Stage:
    def __init__(self, venue: Venue, scale: float | None, plan: bool) -> None:
        """`scale` is the metres in a unit of the map. A `plan` lies flat; otherwise it stands."""
        self._map, self._plan = venue.map, plan
        self._zones = venue.programme.zones
        names = [chain.name for chain in venue.chains]
        self.unplaced = [name for name in names if not venue.map.is_placed(name)]
        # A map with no places at all is laid out with one unit from LED to LED.
        placed = any(not run.unplaced for name in names for run in venue.map.runs[name])
        self.scale = scale or (1.0 if placed else PITCH_MM / 1000)
        self._bounds = venue.map.bounds(names)
        matrix_of = {name: matrix.name for matrix in venue.matrices for name in matrix.cells}
        self._chains: dict[str, list[Chain]] = defaultdict(list)
        for chain in venue.chains:
            self._chains[matrix_of.get(chain.name, chain.name)].append(chain)

    @property
    def size(self) -> tuple[float, float]:
        return self._bounds.width * self.scale, self._bounds.height * self.scale

    def heads(self, owner: str, fixtures: list[Fixture]) -> list[Points]:
        """Of each of a chain's or matrix's fixtures. A head is in the middle of its LEDs."""
        chains = self._chains[owner]
        firsts = np.concatenate([chain.slots.min(axis=(1, 2)) for chain in chains])
        places = np.concatenate([self._map.places(chain.name) for chain in chains])
        slots, pixel, leds = np.unique(firsts, return_inverse=True, return_counts=True)
        points = self._points(np.stack([np.bincount(pixel, side) / leds for side in places.T], 1))
        return [
            points[np.searchsorted(slots, f.first_slot + f.form.slots * np.arange(f.heads))]
            for f in fixtures
        ]

    def middle(self, zones: tuple[str, ...]) -> Points:
        box = self._map.bounds(chain for zone in zones for chain in self._zones[zone].chains)
        return self._points(np.array([box.left + box.width / 2, box.top + box.height / 2]))

    def _points(self, places: NDArray[np.float64]) -> Points:
        """The map's y runs down, so its lowest LED is put at 0 to keep all above the floor."""
        x, up = places[..., 0], self._bounds.bottom - places[..., 1]
        none = np.zeros_like(x)
        points: Points = np.stack([x, up, none] if self._plan else [x, none, up], axis=-1)
        return points * self.scale


def decimal(value: float, digits: int) -> str:
    """With no exponent, which the schemas refuse, and no minus before a zero."""
    return f"{value:z.{digits}f}".rstrip("0").rstrip(".")
