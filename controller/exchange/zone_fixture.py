"""A zone's control channels as a console's fixture, with a name for every range."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import NamedTuple

from controller.venue import control
from controller.venue.control import Channel, Range
from controller.venue.model import Venue
from controller.venue.slots import universe_of

SELECTORS = (control.CONTENT, control.SHOW)
"""A console should jump to their values, and not fade through the ranges between."""


class ZoneFixture(NamedTuple):
    zones: tuple[str, ...]
    """Several if they have the same address."""
    first_slot: int
    shows: tuple[str, ...]
    """What each number plays, from 1."""

    @property
    def name(self) -> str:
        return ", ".join(self.zones)

    @property
    def universe(self) -> int:
        return universe_of(self.first_slot)

    def ranges(self, channel: Channel) -> list[Range]:
        """From 0 to 255 with no gap; or none, for a channel that is one plain level."""
        named: dict[Channel, Iterable[Range]] = {
            control.CONTENT: (r._replace(name=r.name.capitalize()) for r in control.CONTENTS),
            control.SPEED: control.SPEEDS,
            control.SIZE: control.SIZES,
            control.SHOW: (Range(n, n, name) for n, name in enumerate(("No show", *self.shows))),
            control.FADE: (Range(0, 0, "Cut"), Range(1, 255, "Tenths of a second")),
        }
        return list(_without_gaps(named[channel])) if channel in named else []


def zone_fixtures(venue: Venue) -> Iterator[ZoneFixture]:
    at_slot = defaultdict(list)
    for zone, slot in venue.controls.items():
        at_slot[slot].append(zone)
    for slot, zones in at_slot.items():
        numbered = zip_longest(*map(venue.programme.numbered_shows, zones))
        shows = (" or ".join(dict.fromkeys(filter(None, names))) for names in numbered)
        yield ZoneFixture(tuple(zones), slot, tuple(shows))


def _without_gaps(ranges: Iterable[Range]) -> Iterator[Range]:
    due = 0
    for each in ranges:
        if each.first > due:
            yield Range(due, each.first - 1, "Unused")
        yield each
        due = each.last + 1
    if due <= 255:
        yield Range(due, 255, "Unused")
