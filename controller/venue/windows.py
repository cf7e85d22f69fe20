"""When one window of the schedule is open on one day, in Unix seconds."""

from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from controller.venue.programme import Site, TimeOfDay, Window
from controller.venue.sun import MORNING, crossing

_ONE_DAY = timedelta(days=1)


def applies(window: Window, day: date) -> bool:
    return day.weekday() in window.days and (window.dates is None or window.dates.holds(day))


def opening(window: Window, site: Site, day: date) -> tuple[float, float] | None:
    """The start and end of the window that belongs to `day`, if there is one."""
    hours = hours_on(window.start, window.end, site, day) if applies(window, day) else None
    if hours and window.longest and hours[1] - hours[0] > window.longest:
        return None
    return hours


def hours_on(start: TimeOfDay, end: TimeOfDay, site: Site, day: date) -> tuple[float, float] | None:
    if start.sun and crossing(site, day, start.sun).stays == ("down" if _early(start) else "up"):
        return None
    begins = moment(start, site, day)
    if start.sun and end.sun and _early(start) != _early(end):
        # One night or one day. Offsets may shrink it to nothing, but not move its end by a day.
        last_day = day if _early(start) else day + _ONE_DAY
        begins, ends = _unless_polar(start, site, day), _unless_polar(end, site, last_day)
    elif start.sun or end.sun:
        last_day = day - _ONE_DAY
        while (ends := moment(end, site, last_day)) <= begins:
            last_day += _ONE_DAY
    else:
        # By the clock's face, as an hour that is skipped can put the two out of order.
        last_day = day if end.seconds > start.seconds else day + _ONE_DAY
        ends = moment(end, site, last_day)
    # What waits for the sun to rise has nothing to wait for under a midnight sun, and vice versa.
    waits_for = end.sun if end.sun != start.sun else None
    if waits_for and crossing(site, last_day, waits_for).stays == ("up" if _early(end) else "down"):
        return None
    return (begins, ends) if ends > begins else None


def moment(when: TimeOfDay, site: Site, day: date) -> float:
    """A time that the clocks skip comes an hour late. One that they repeat is the first."""
    if when.sun:
        return crossing(site, day, when.sun).when + when.seconds
    midnight = datetime.combine(day, time(), ZoneInfo(site.time_zone))
    return (midnight + timedelta(seconds=when.seconds)).timestamp()


def _unless_polar(when: TimeOfDay, site: Site, day: date) -> float:
    """Without its offset if the sun does not cross, so that a polar night has no break."""
    assert when.sun
    sun = crossing(site, day, when.sun)
    return sun.when + (0 if sun.stays else when.seconds)


def _early(when: TimeOfDay) -> bool:
    return when.sun in MORNING
