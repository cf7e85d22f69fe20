"""Windows that are well formed, but will not do what was meant. Found by trying a year of days."""

from calendar import isleap
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, timedelta
from functools import cache
from itertools import islice, pairwise
from math import ceil

from controller.venue.faults import Place
from controller.venue.programme import Site, Window
from controller.venue.windows import applies, hours_on, opening

Opening = tuple[float, float]

# Not today, so that a file is judged the same whenever it is read.
_LEAP_YEAR = date(2028, 1, 1)
_CALENDAR_CYCLE = 28
"""Years in which every date falls on every weekday."""
_YEAR = 366
_HALF_A_DAY = 12 * 3600


def check_windows(placed: Sequence[tuple[Window, Place]], site: Site) -> None:
    @cache
    def open_on(index: int, day: date) -> Opening | None:
        return opening(placed[index][0], site, day)

    playing: list[int] = []
    for index, (window, at) in enumerate(placed):
        days = list(islice(_days(window), _YEAR))
        # A window for certain years leaves the other years to one that has none.
        above = [n for n in playing if _has_year(window) or not _has_year(placed[n][0])]
        rivals = {tuple(n for n in above if zone in placed[n][0].zones) for zone in window.zones}
        if not days:
            problem = "none of its dates falls on one of its days, so this can never play"
            at.fault("days", problem, "Remove days, or correct the dates")
        elif not any(open_on(index, day) for day in days):
            problem = "on each of its days it is too long or has no length, so it never plays"
            at.warn("from", problem, "Check from, until and max_hours, and the place in [site]")
        elif all(_hidden(index, each, day, open_on) for each in rivals for day in days):
            problem = "windows above it cover all of its time, so it never plays"
            at.warn("", problem, "Move it above them, as the first in the file wins")
        else:
            playing.append(index)
            _check_overtaking(window, days, site, at)


def _has_year(window: Window) -> bool:
    return window.dates is not None and not window.dates.yearly


def _days(window: Window) -> Iterator[date]:
    dates = window.dates
    if dates and not dates.yearly:
        first, last = (day and date(day.year or 1, day.month, day.day) for day in dates)
        days: Iterable[date] = _year_from(first or (last or _LEAP_YEAR) - timedelta(_YEAR - 1))
    else:
        season = [day for day in _year_from(_LEAP_YEAR) if dates is None or dates.holds(day)]
        days = (
            day.replace(year)
            for year in range(_LEAP_YEAR.year, _LEAP_YEAR.year + _CALENDAR_CYCLE)
            for day in season
            if isleap(year) or (day.month, day.day) != (2, 29)
        )
    return (day for day in days if applies(window, day))


def _year_from(first: date) -> list[date]:
    return [first + timedelta(step) for step in range(_YEAR)]


def _hidden(
    index: int, rivals: Sequence[int], day: date, open_on: Callable[[int, date], Opening | None]
) -> bool:
    if (own := open_on(index, day)) is None:
        return True
    covered, end = own
    near = [day + timedelta(step) for step in (-1, 0, 1)]
    for start, until in sorted(filter(None, (open_on(n, each) for n in rivals for each in near))):
        if start <= covered:
            covered = max(covered, until)
    return covered >= end


def _check_overtaking(window: Window, days: list[date], site: Site, at: Place) -> None:
    """A summer sunset can pass `until`, and the next such moment is then nearly a day away."""
    if window.longest or window.start.sun == window.end.sun:
        return
    found = ((day, hours_on(window.start, window.end, site, day)) for day in days[::5])
    lengths = [(hours[1] - hours[0], day) for day, hours in found if hours]
    if not lengths:
        return
    for (short, _), (long, day) in pairwise(sorted(lengths)):
        if long - short > _HALF_A_DAY:
            problem = (
                f"on some days, such as {day.day} {day:%B}, from comes after until, "
                f"so it plays for {long / 3600:.0f} hours, until the next day"
            )
            at.warn(
                "until", problem, f"Add max_hours = {ceil(short / 3600) + 2} to skip those days"
            )
