"""Times of day, weekdays and dates, as people type them. Each raises `ValueError`."""

import re
from datetime import date, time
from typing import cast

from controller.venue import limits
from controller.venue.programme import CalendarDay, SunEvent, TimeOfDay

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_GROUPS = {"weekdays": "mon-fri", "weekend": "sat-sun", "weekends": "sat-sun"}
_CLOCK_WORDS = {"noon": "12:00", "midnight": "00:00"}
_CLOCK = re.compile(r"(\d\d?)(?:[:.]([0-5]\d)(?::([0-5]\d))?)?(am|pm)?", re.ASCII)
_SUN = re.compile(r"(dawn|sunrise|sunset|dusk)(?:([+-])(.+))?")
_OFFSET = re.compile(r"(\d\d?):([0-5]\d)|(?:(\d\d?)h)?(?:(\d{1,3})m(?:in)?)?", re.ASCII)
_DATE = re.compile(r"(?:(\d{4})-)?(\d\d?)-(\d\d?)", re.ASCII)
_LEAP_YEAR = 2000


def time_of_day(written: str | time) -> TimeOfDay:
    text = written.strftime("%H:%M:%S") if isinstance(written, time) else _plain(written)
    if sun := _SUN.fullmatch(text):
        offset = _offset(sun[3]) if sun[3] else 0
        return TimeOfDay(cast(SunEvent, sun[1]), -offset if sun[2] == "-" else offset)
    clock = _CLOCK.fullmatch(_CLOCK_WORDS.get(text, text))
    if not clock or not (clock[2] or clock[4]):
        raise ValueError("not a time")
    hours, minutes, seconds = (int(part or 0) for part in clock.groups()[:3])
    if clock[4]:
        if not 1 <= hours <= 12:
            raise ValueError("not an hour of a twelve-hour clock")
        hours = hours % 12 + (12 if clock[4] == "pm" else 0)
    if (hours, minutes, seconds) > (24, 0, 0):
        raise ValueError("later than midnight")
    return TimeOfDay(None, hours * 3600 + minutes * 60 + seconds)


def weekdays(written: str) -> list[int]:
    """Of one day, or a run such as "fri-sun". Monday is 0."""
    text = _plain(written)
    first, dash, last = _GROUPS.get(text, text).partition("-")
    start, end = _weekday(first), _weekday(last if dash else first)
    return [(start + step) % 7 for step in range((end - start) % 7 + 1)]


def calendar_day(written: str | date) -> CalendarDay:
    found = _DATE.fullmatch(_plain(str(written)))
    if not found:
        raise ValueError("not a date")
    year = int(found[1]) if found[1] else None
    if year is not None and year not in limits.YEARS:
        raise ValueError("not a year in which anything plays")
    day = date(year or _LEAP_YEAR, int(found[2]), int(found[3]))
    return CalendarDay(year, day.month, day.day)


def _offset(text: str) -> int:
    found = _OFFSET.fullmatch(text)
    if not found:
        raise ValueError("not an offset")
    seconds = int(found[1] or found[3] or 0) * 3600 + int(found[2] or found[4] or 0) * 60
    if seconds > limits.SUN_OFFSET_HOURS * 3600:
        raise ValueError("too far from the sun's time")
    return seconds


def _weekday(text: str) -> int:
    for number, name in enumerate(WEEKDAYS):
        if len(text) >= 2 and name.startswith(text):
            return number
    raise ValueError("not a weekday")


def _plain(text: str) -> str:
    """Word processors and phones put in their own dashes and spaces."""
    return re.sub("[\u2010-\u2015\u2212]", "-", "".join(text.lower().split()))
