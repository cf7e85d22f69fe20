"""[[schedule]]: windows of time in which zones play a show."""

from collections.abc import Collection
from dataclasses import replace

from controller.venue import limits, times
from controller.venue.faults import Place, choose_from, shown
from controller.venue.programme import EVERY_DAY, Dates, Programme, Site, Window
from controller.venue.schema import VenueTable, WindowTable
from controller.venue.shows import ShowNames
from controller.venue.site import resolve_site
from controller.venue.tables import read_each, require
from controller.venue.window_checks import check_windows


def with_schedule(
    programme: Programme, venue: VenueTable, top: Place, shows: ShowNames
) -> Programme:
    site = resolve_site(venue, top)
    if len(venue.schedule) > limits.WINDOWS:
        problem = f"the schedule has more than {limits.WINDOWS} windows"
        top.give_up("schedule", problem, "Let one window serve several zones or days")
    if venue.schedule and "site" not in venue.model_fields_set and not top.failed("site"):
        remedy = 'Add a [site] with a time_zone, such as "Europe/Berlin"'
        remedy += ", and for the sun's times a latitude and longitude"
        top.inside(("schedule", 0), "").fault("site", "the schedule has no time zone", remedy)
    placed = [
        (_window(given, at, programme.zones, site, shows), at)
        for given, at in read_each(WindowTable, venue.schedule, top, "schedule")
    ]
    if site and not top.report.faults:
        check_windows(placed, site)
    return replace(programme, site=site, schedule=tuple(window for window, _ in placed))


def _window(
    given: WindowTable, at: Place, zones: Collection[str], site: Site | None, shows: ShowNames
) -> Window:
    require(given, at, "show")
    if given.from_ is not None or given.until is not None:
        require(given, at, "from_", "until")
    start, end = (times.time_of_day(each or "00:00") for each in (given.from_, given.until))
    for key, sun in (("from", start.sun), ("until", end.sun)):
        if sun and site and site.latitude is None:
            problem = f"the time of {sun} depends on the place, and [site] gives none"
            at.fault(key, problem, "Add latitude and longitude to [site]")
            break
    for name in given.zones or ():
        if name not in zones:
            remedy = choose_from(name, zones, "add a [[zone]] of that name")
            at.fault("zones", f"unknown zone {shown(name)}", remedy)
    days = [given.days] if isinstance(given.days, str) else given.days
    return Window(
        zones=tuple(dict.fromkeys(given.zones or zones)),
        show=shows.named("show", given.show, at) or "",
        start=start,
        end=end,
        days=frozenset(n for each in days for n in times.weekdays(each)) if days else EVERY_DAY,
        level=given.level,
        fade=given.fade_s,
        dates=_dates(given, at),
        longest=given.max_hours and given.max_hours * 3600,
    )


def _dates(given: WindowTable, at: Place) -> Dates | None:
    written = (given.first_date, given.last_date)
    first, last = (times.calendar_day(each) if each else None for each in written)
    if not (first or last):
        return None
    if not (first and last):
        if any(day and day.year is None for day in (first, last)):
            require(given, at, "first_date", "last_date")
    elif (first.year is None) != (last.year is None):
        remedy = "Give both a year, or neither to repeat every year"
        at.fault("last_date", "only one of first_date and last_date has a year", remedy)
    elif first.year and last < first:
        problem = "last_date is before first_date, so this can never play"
        at.fault("last_date", problem, "Swap them, or correct the year")
    return Dates(first, last)
