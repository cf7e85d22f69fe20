"""Times, days and dates in one spelling, so that a form need not know all that a file may have."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from controller.venue import times
from controller.venue.tables import Raw


def respelt(table: Raw) -> Raw:
    """Only the keys that can be spelled in several ways, and only if they can be read."""
    found = {}
    for key in table.keys() & _SPELLERS:
        with suppress(ValueError, TypeError, AttributeError):
            found[key] = _SPELLERS[key](table[key])
    return found


def _time(value: Any) -> str:
    sun, seconds = times.time_of_day(value)
    hours, minutes = divmod(abs(seconds) // 60, 60)
    if not sun:
        return f"{hours % 24:02}:{minutes:02}"
    return f"{sun}{'-' if seconds < 0 else '+'}{hours:02}:{minutes:02}" if seconds else sun


def _days(value: Any) -> list[str]:
    listed = [value] if isinstance(value, str) else value
    numbers = {number for each in listed for number in times.weekdays(each)}
    return [times.WEEKDAYS[number][:3] for number in sorted(numbers)]


def _date(value: Any) -> str:
    return "-".join(f"{part:02}" for part in times.calendar_day(value) if part)


_SPELLERS: dict[str, Callable[[Any], Any]] = {
    "from": _time,
    "until": _time,
    "days": _days,
    "first_date": _date,
    "last_date": _date,
    "effect": lambda name: name.strip().lower(),
}
