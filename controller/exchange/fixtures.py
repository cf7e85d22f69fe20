"""The venue's patch in a console's terms.

A *head* is one input pixel. A *fixture* is a run of like heads within one universe, and no two
fixtures may share a slot. A *group* lays heads out on a grid, for effects to play on.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from controller.exchange.files import ExportError
from controller.exchange.zone_fixture import ZoneFixture, zone_fixtures
from controller.text import counted, ranges
from controller.venue.model import Chain, Venue
from controller.venue.slots import universe_of
from protocols.wire import ddp
from protocols.wire.packets import SLOTS

MOST_UNIVERSES = 1_024
"""QLC+ runs a thread for each, and in GDTF each is a file."""
PITCH_MM = 20
"""Nominal, for programs that want a size where the venue file has none."""

Cell = tuple[int, int]
Pixel = tuple[int, ...]
"""Its slots: coarse and fine of each colour in turn, as in `Chain.slots`."""


class Form(NamedTuple):
    colours: int
    depth: int
    fine_first: bool

    @property
    def slots(self) -> int:
        return self.colours * self.depth // 8

    @property
    def name(self) -> str:
        return f"{'RGBW'[: self.colours]} {self.depth}bit" + " fine first" * self.fine_first


@dataclass(eq=False)
class Fixture:
    id: int
    owner: str
    first_slot: int
    form: Form
    heads: int = 0

    @property
    def universe(self) -> int:
        return universe_of(self.first_slot)

    @property
    def slots(self) -> int:
        return self.heads * self.form.slots


class Head(NamedTuple):
    fixture: Fixture
    number: int


class Group(NamedTuple):
    name: str
    width: int
    height: int
    heads: dict[Cell, Head]


class _Surface(NamedTuple):
    """A matrix, or a chain that is in none."""

    kind: str
    name: str
    width: int
    height: int
    pixels: dict[Cell, Pixel]


@dataclass
class Patch:
    fixtures: list[Fixture] = field(default_factory=list)
    groups: list[Group] = field(default_factory=list)
    zones: dict[int, ZoneFixture] = field(default_factory=dict)
    """By ID, counting on from those of `fixtures`."""
    left_out: list[str] = field(default_factory=list)

    @property
    def universes(self) -> list[int]:
        zones = {zone.universe for zone in self.zones.values()}
        return sorted(zones | {fixture.universe for fixture in self.fixtures})

    @property
    def pixels(self) -> int:
        return sum(fixture.heads for fixture in self.fixtures)

    @property
    def is_empty(self) -> bool:
        return not self.fixtures and not self.zones


def console_patch(venue: Venue, program: str, last_universe: int) -> Patch:
    """`program` is for messages. `last_universe` is the highest that the protocol reaches."""
    pages = {page for chain in venue.chains for page in np.unique(chain.slots // SLOTS).tolist()}
    if (count := sum(page * SLOTS < ddp.FIRST_SLOT for page in pages)) > MOST_UNIVERSES:
        raise ExportError(
            f"{venue.path} has {count:,} universes, and an export takes {MOST_UNIVERSES:,}. "
            "Export a copy with fewer chains."
        )
    patcher = _Patcher(program, last_universe)
    for surface in _surfaces(venue):
        patcher.add(surface)
    for zone in zone_fixtures(venue):
        patcher.add_zone(zone)
    return patcher.patch


def _surfaces(venue: Venue) -> Iterator[_Surface]:
    matrix_of = {name: matrix for matrix in venue.matrices for name in matrix.cells}
    chains = {chain.name: chain for chain in venue.chains}
    for chain in sorted(venue.chains, key=lambda chain: chain.line):
        matrix = matrix_of.get(chain.name)
        if matrix is None:
            # By address, as the console sees it: the LEDs' order would undo reverse and zigzag.
            row = sorted(set(_pixels(chain)))
            yield _Surface("chain", chain.name, len(row), 1, {(x, 0): p for x, p in enumerate(row)})
        elif chain.name == next(iter(matrix.cells)):
            pixels = {
                (x, y): pixel
                for name, cells in matrix.cells.items()
                for (x, y), pixel in zip(cells.tolist(), _pixels(chains[name]), strict=True)
            }
            yield _Surface("matrix", matrix.name, matrix.width, matrix.height, pixels)


def _pixels(chain: Chain) -> Iterator[Pixel]:
    return map(tuple, chain.slots.reshape(chain.pixels, -1).tolist())


class _Patcher:
    def __init__(self, program: str, last_universe: int) -> None:
        self.patch = Patch()
        self._program = program
        self._last_universe = last_universe
        self._beyond_reach = f"Art-Net ends at universe {last_universe}. Use --protocol sacn"
        self._heads: dict[Pixel, Head] = {}
        self._owners: dict[int, str] = {}

    def add(self, surface: _Surface) -> None:
        """Chains that mirror each other share their heads."""
        refused = defaultdict(list)
        for pixel in sorted(surface.pixels.values()):
            if pixel in self._heads:
                continue
            if reason := self._obstacle(pixel):
                refused[reason].append(min(pixel))
            else:
                self._add_head(pixel, surface.name)
        heads = {cell: self._heads[p] for cell, p in surface.pixels.items() if p in self._heads}
        if heads:
            self.patch.groups.append(Group(surface.name, surface.width, surface.height, heads))
        for reason, slots in refused.items():
            what = f"{len(slots):,} of {counted(len(surface.pixels), 'pixel')}"
            if slots[0] < ddp.FIRST_SLOT:
                what += f", in universe {ranges(map(universe_of, slots))}"
            self.patch.left_out.append(f'{surface.kind} "{surface.name}": {what}: {reason}.')

    def add_zone(self, zone: ZoneFixture) -> None:
        """After all pixels. The venue file lets none of them read its channels."""
        if zone.universe > self._last_universe:
            what = f'zone "{zone.name}": its control channels, in universe {zone.universe}'
            self.patch.left_out.append(f"{what}: {self._beyond_reach}.")
        else:
            self.patch.zones[len(self.patch.fixtures) + len(self.patch.zones)] = zone

    def _obstacle(self, pixel: Pixel) -> str | None:
        if pixel[0] >= ddp.FIRST_SLOT:
            return f"{self._program} does not send DDP. Use universe in place of ddp_offset"
        if universe_of(max(pixel)) > self._last_universe:
            return self._beyond_reach
        if universe_of(min(pixel)) != universe_of(max(pixel)):
            return (
                f"{self._program} cannot split a pixel over two universes. "
                "Remove universe_size, or make each universe end with a whole pixel"
            )
        for slot in pixel:
            if owner := self._owners.get(slot):
                return (
                    f'"{owner}" reads the same channels as other pixels, and fixtures cannot '
                    "overlap. Move one, or give both the same depth, colours and first channel"
                )
        return None

    def _add_head(self, pixel: Pixel, owner: str) -> None:
        form = Form(len(pixel) // 2, 8 if pixel[0] == pixel[1] else 16, pixel[1] < pixel[0])
        first, fixtures = min(pixel), self.patch.fixtures
        last = fixtures[-1] if fixtures else None
        follows = last and (last.owner, last.form, last.first_slot + last.slots) == (
            owner,
            form,
            first,
        )
        if not follows or first % SLOTS == 0:
            fixtures.append(Fixture(len(fixtures), owner, first, form))
        fixture = fixtures[-1]
        self._heads[pixel] = Head(fixture, fixture.heads)
        fixture.heads += 1
        self._owners.update(dict.fromkeys(pixel, owner))
