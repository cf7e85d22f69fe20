"""What a venue plays by itself: its zones, looks, playlists and schedule."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple

from controller.venue import show_names

Rgbw = tuple[int, int, int, int]
"""As 16-bit inputs."""
SunEvent = Literal["dawn", "sunrise", "sunset", "dusk"]

WHOLE_VENUE = "all"
"""The one zone of a venue that names none."""
FADE_SECONDS = 1.0
EVERY_DAY = frozenset(range(7))
LONGEST_FADE = 3600


def rgbw(levels: Sequence[float]) -> Rgbw:
    """From three or four levels as a console has them, 0 to 255, perhaps with fractions."""
    red, green, blue, white = (round(level * 257) for level in (*levels, 0, 0, 0, 0)[:4])
    return red, green, blue, white


@dataclass(frozen=True)
class Zone:
    name: str
    chains: tuple[str, ...]
    """Those on other hosts too."""
    fade: float = FADE_SECONDS
    shows: tuple[str, ...] | None = None
    """Those that the staff page offers; None for all."""
    control: int | None = None
    """Its first control channel, counted as in `Chain.slots`."""


@dataclass(frozen=True)
class Look:
    name: str
    effect: str | None
    """None for one plain colour."""
    colours: tuple[Rgbw, ...]
    speed: float = 1.0
    size: float = 1.0
    """Both relative to what is usual for the effect."""
    direction: float = 0.0
    """Degrees clockwise on the map, from left-to-right."""


class PlaylistEntry(NamedTuple):
    show: str
    seconds: float
    """Its fade included."""
    fade: float
    """From the entry before."""


@dataclass(frozen=True)
class Playlist:
    name: str
    entries: tuple[PlaylistEntry, ...]
    loop: bool
    shuffle: bool


class Site(NamedTuple):
    time_zone: str
    latitude: float | None
    longitude: float | None
    """Needed only for the sun."""


class TimeOfDay(NamedTuple):
    sun: SunEvent | None
    seconds: int
    """After the sun's event, or else by the local clock after midnight."""


class CalendarDay(NamedTuple):
    year: int | None
    """None for every year."""
    month: int
    day: int


class Dates(NamedTuple):
    """Both are included. With a year, one may be left open."""

    first: CalendarDay | None
    last: CalendarDay | None

    @property
    def yearly(self) -> bool:
        return any(day and day.year is None for day in self)

    def holds(self, day: date) -> bool:
        first, last = self
        if first and last and first.year is None:
            begun, not_over = first[1:] <= (day.month, day.day), (day.month, day.day) <= last[1:]
            return begun and not_over if first[1:] <= last[1:] else begun or not_over
        today = (day.year, day.month, day.day)
        return (first or today) <= today <= (last or today)


@dataclass(frozen=True)
class Window:
    zones: tuple[str, ...]
    show: str
    start: TimeOfDay
    end: TimeOfDay
    days: frozenset[int]
    """Monday is 0."""
    level: float
    fade: float | None
    """None for the zone's own."""
    dates: Dates | None = None
    longest: float | None = None
    """In seconds. A day on which it would last longer is skipped."""


@dataclass(frozen=True)
class Programme:
    chains: tuple[str, ...] = ()
    """All of them, on every host."""
    zones: dict[str, Zone] = field(default_factory=dict)
    looks: dict[str, Look] = field(default_factory=dict)
    playlists: dict[str, Playlist] = field(default_factory=dict)
    """These two are by the key of the name."""
    site: Site | None = None
    schedule: tuple[Window, ...] = ()

    @property
    def has_effects(self) -> bool:
        controlled = any(zone.control is not None for zone in self.zones.values())
        return controlled or any(look.effect for look in self.looks.values())

    @property
    def named_shows(self) -> set[str]:
        """The keys of the shows that windows, playlists and zones name."""
        names = [window.show for window in self.schedule]
        names += [entry.show for each in self.playlists.values() for entry in each.entries]
        names += [name for zone in self.zones.values() for name in zone.shows or ()]
        return set(map(show_names.key, names))

    def numbered_shows(self, zone: str) -> tuple[str, ...]:
        """Those that a console chooses among by number, from 1."""
        listed = self.zones[zone].shows
        defined = [look.name for look in self.looks.values()]
        defined += [playlist.name for playlist in self.playlists.values()]
        return tuple(defined[:255]) if listed is None else listed

    def definition(self, name: str) -> Look | Playlist | None:
        """None for a show that would be in the folder."""
        return self.looks.get(key := show_names.key(name)) or self.playlists.get(key)
