"""Some days of the schedule by the venue's own calendar, for people to read."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import NamedTuple, get_args
from zoneinfo import ZoneInfo

from typing_extensions import TypedDict

from controller.shows.schedule import Timetable
from controller.venue import limits
from controller.venue.programme import Programme, SunEvent, Window
from controller.venue.sun import DAY, crossing

DATE_RULE = f"a date such as 2027-03-27, from {limits.YEARS[0]} to {limits.YEARS[-1]}"
_LONGEST_WINDOW = 2 * DAY


class Described(TypedDict):
    zone: str
    show: str
    start: str
    end: str


class Item(NamedTuple):
    """A stretch in which one window plays in one zone."""

    zone: str
    window: Window
    number: int
    start: datetime
    end: datetime
    day: date
    """On which the window began."""

    def described(self) -> Described:
        start, end = self.start.isoformat(), self.end.isoformat()
        return {"zone": self.zone, "show": self.window.show, "start": start, "end": end}


class Sun(NamedTuple):
    times: dict[SunEvent, datetime | None]
    """None for what does not happen that day, and for all if the site has no place."""
    stays: str | None
    """Either "up" or "down", on a day with neither sunrise nor sunset."""


def parse_date(text: str) -> date | None:
    if found := re.fullmatch(r"(\d{4})-(\d\d?)-(\d\d?)", text.strip()):
        with suppress(ValueError):
            day = date(*map(int, found.groups()))
            return day if day.year in limits.YEARS else None
    return None


class Agenda:
    def __init__(self, programme: Programme, now: float, first: date | None, days: int) -> None:
        """It begins today, unless `first` is given."""
        self.programme = programme
        self._clocks = ZoneInfo(programme.site.time_zone if programme.site else "UTC")
        self.now = self._local(now)
        self.days = [(first or self.now.date()) + timedelta(step) for step in range(days)]

    def items(self) -> Iterator[Item]:
        """Zone by zone. With windows that began earlier, as far as they reach into these days."""
        start, end = (
            datetime.combine(day, time(), self._clocks).timestamp()
            for day in (self.days[0], self.days[-1] + timedelta(1))
        )
        timetable = Timetable(self.programme)
        for zone in filter(timetable.scheduled, self.programme.zones):
            for span in timetable.spans(zone, start, end + _LONGEST_WINDOW):
                if span.window and span.number is not None and span.origin < end:
                    begins, ends, origin = map(self._local, (span.start, span.end, span.origin))
                    yield Item(zone, span.window, span.number, begins, ends, origin.date())

    def sun(self, day: date) -> Sun:
        site, events = self.programme.site, get_args(SunEvent)
        if site is None or site.latitude is None:
            return Sun(dict.fromkeys(events), None)
        found = {event: crossing(site, day, event) for event in events}
        return Sun(
            {name: None if each.stays else self._local(each.when) for name, each in found.items()},
            found["sunrise"].stays and found["sunset"].stays,
        )

    def _local(self, seconds: float) -> datetime:
        return datetime.fromtimestamp(int(seconds), self._clocks)


def by_start(item: Item) -> float:
    """Not the time itself, by which the hour that the clocks repeat would be out of order."""
    return item.start.timestamp()
