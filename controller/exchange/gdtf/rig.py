"""What a console is to patch: each fixture with its type, address, place and lasting identity."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np

from controller.exchange.files import ExportError
from controller.exchange.fixtures import Fixture, Form, Patch, console_patch
from controller.exchange.gdtf.fixture_types import FixtureType, Title, pixel_type, zone_type
from controller.exchange.gdtf.names import TypeNames, uuid_of
from controller.exchange.gdtf.places import Points, Stage
from controller.exchange.zone_fixture import ZoneFixture
from controller.text import counted, printable
from controller.venue.model import Venue
from protocols.wire.sacn import HIGHEST_UNIVERSE

MOST_FIXTURES = 20_000
_FIRST_PIXEL_NUMBER = 1001
"""Zones count from 1, so that adding one renumbers no pixels."""


@dataclass(frozen=True)
class Choices:
    name: str | None = None
    """Of the venue, from which UUIDs are made. None for its file's."""
    per_pixel: bool = False
    partial: bool = False
    """Whether to go on without the pixels that cannot be exported."""
    scale: float | None = None
    plan: bool = False


class Unit(NamedTuple):
    """One patched fixture."""

    uuid: str
    name: str
    number: int
    type: FixtureType
    first_slot: int
    place: Points
    run: int | None = None
    """Of a lone pixel. Those of one run follow one another with no gap."""


class Layer(NamedTuple):
    uuid: str
    name: str
    units: list[Unit]


class Rig:
    """A layer for the zones, and one for each chain or matrix. Raises `ExportError`.

    UUIDs come from names and from counting along a chain, never from addresses or places.
    """

    def __init__(self, venue: Venue, choices: Choices) -> None:
        self.name = printable(choices.name or venue.path.stem)
        self.patch = console_patch(venue, "a GDTF console", HIGHEST_UNIVERSE)
        _check(venue, self.patch, choices)
        self.stage = Stage(venue, choices.scale, choices.plan)
        self._names = TypeNames()
        self._lone_pixels: dict[Form, FixtureType] = {}
        self._numbers = count(_FIRST_PIXEL_NUMBER)

        zones = [self._zone(zone, n) for n, zone in enumerate(self.patch.zones.values(), 1)]
        self.layers = [Layer(uuid_of(self.name, "zones"), "Zones", zones)] if zones else []
        owned = defaultdict(list)
        for fixture in self.patch.fixtures:
            owned[fixture.owner].append(fixture)
        units = self._pixels if choices.per_pixel else self._runs
        self.layers += [
            Layer(uuid_of(self.name, "layer", owner), owner, list(units(owner, fixtures)))
            for owner, fixtures in owned.items()
        ]

    @property
    def units(self) -> list[Unit]:
        return [unit for layer in self.layers for unit in layer.units]

    @property
    def type_files(self) -> dict[str, bytes]:
        return {unit.type.file_name: unit.type.content for unit in self.units}

    def _zone(self, zone: ZoneFixture, number: int) -> Unit:
        path = self.name, "zone", zone.zones[0]
        kind = zone_type(self._title(f"{self.name} {zone.zones[0]} zone", *path), zone)
        place = self.stage.middle(zone.zones)
        return Unit(uuid_of(*path), zone.name, number, kind, zone.first_slot, place)

    def _runs(self, owner: str, fixtures: list[Fixture]) -> Iterator[Unit]:
        runs = zip(fixtures, self.stage.heads(owner, fixtures), strict=True)
        for run, (fixture, heads) in enumerate(runs, 1):
            path, name = (self.name, "run", owner, run), f"{owner} {run}"
            middle = (heads.min(axis=0) + heads.max(axis=0)) / 2
            title = self._title(f"{self.name} {name}", *path)
            kind = pixel_type(title, fixture.form, heads - middle)
            yield Unit(uuid_of(*path), name, next(self._numbers), kind, fixture.first_slot, middle)

    def _pixels(self, owner: str, fixtures: list[Fixture]) -> Iterator[Unit]:
        pixels = (
            (fixture, fixture.first_slot + head * fixture.form.slots, place)
            for fixture, heads in zip(fixtures, self.stage.heads(owner, fixtures), strict=True)
            for head, place in enumerate(heads)
        )
        for pixel, (run, slot, place) in enumerate(pixels, 1):
            uuid, kind = uuid_of(self.name, "pixel", owner, pixel), self._lone_pixel(run.form)
            yield Unit(uuid, f"{owner} {pixel}", next(self._numbers), kind, slot, place, run.id)

    def _lone_pixel(self, form: Form) -> FixtureType:
        """The same type in every venue."""
        if form not in self._lone_pixels:
            title = self._title(f"Pixel {form.name}", form.name)
            self._lone_pixels[form] = pixel_type(title, form, np.zeros((1, 3)))
        return self._lone_pixels[form]

    def _title(self, name: str, *path: str | int) -> Title:
        uuid = uuid_of(*path, "type")
        return Title(uuid, self._names.take(name, uuid), name)


def _check(venue: Venue, patch: Patch, choices: Choices) -> None:
    if patch.is_empty:
        raise ExportError("\n".join([f"{venue.path} has nothing to export.", *patch.left_out]))
    if patch.left_out and not choices.partial:
        problem = f"{venue.path} has pixels that cannot be exported, so nothing was written."
        raise ExportError(
            "\n".join([problem, *patch.left_out, "To export the rest without them, add --partial."])
        )
    fixtures = len(patch.zones) + (patch.pixels if choices.per_pixel else len(patch.fixtures))
    if fixtures > MOST_FIXTURES:
        remedy = "Leave out --per-pixel, or export" if choices.per_pixel else "Export"
        raise ExportError(
            f"{venue.path} makes {counted(fixtures, 'fixture')}, and an export takes "
            f"{MOST_FIXTURES:,}. {remedy} a copy with fewer chains."
        )
