"""The schedule, in words for a terminal."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime

from controller.shows.agenda import Agenda, Item
from controller.venue.programme import EVERY_DAY, CalendarDay, TimeOfDay, Window
from controller.venue.times import WEEKDAYS

_POLAR = {"up": "the sun does not set", "down": "the sun does not rise"}


def agenda_lines(agenda: Agenda, items: Sequence[Item]) -> Iterator[str]:
    site = agenda.programme.site
    if site is None:
        yield "This venue has no schedule. Add a [site] and a [[schedule]]."
        return
    yield f"Times are those of {site.time_zone}, where it is now {agenda.now:%H:%M on %Y-%m-%d}."
    days = defaultdict(list)
    for item in items:
        days[item.day].append(item)
    width = max((len(item.zone) for item in items), default=0)
    hours_width = max((len(_hours(item)) for item in items), default=0)
    for day in agenda.days:
        sun = agenda.sun(day)
        events = [f"{name} {_clock(when, day)}" for name, when in sun.times.items() if when]
        events += [_POLAR[sun.stays]] if sun.stays else []
        yield ""
        yield f"{day:%a %Y-%m-%d}  {', '.join(events)}".rstrip()
        for item in days[day]:
            level = f" at {item.window.level:.0%}" if item.window.level < 1 else ""
            yield f"  {_hours(item):{hours_width}}  {item.zone:{width}}  {item.window.show}{level}"
        if not days[day]:
            yield "  nothing starts"


def window_row(window: Window, zones: int) -> Sequence[str]:
    """As the venue file was understood: show, zones, from, until, days and level."""
    days = [] if window.days == EVERY_DAY else [WEEKDAYS[n][:3] for n in sorted(window.days)]
    if window.dates:
        ends = zip(("from", "to"), window.dates, strict=True)
        days.append(" ".join(f"{word} {_date(day)}" for word, day in ends if day))
    return (
        window.show,
        "all" if len(window.zones) == zones else ", ".join(window.zones),
        _time(window.start),
        _time(window.end),
        ", ".join(days) or "all",
        f"{window.level:.0%}",
    )


def _hours(item: Item) -> str:
    return f"{_clock(item.start, item.day)} to {_clock(item.end, item.day)}"


def _clock(when: datetime, day: date) -> str:
    return f"{when:%H:%M}" if when.date() == day else f"{when:%a %H:%M}"


def _time(when: TimeOfDay) -> str:
    minutes, seconds = divmod(abs(when.seconds), 60)
    clock = f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    if when.sun:
        return f"{when.sun}{'-' if when.seconds < 0 else '+'}{clock}" if when.seconds else when.sun
    return clock


def _date(day: CalendarDay) -> str:
    """With the month's name, so that a swapped day and month show."""
    return f"{day.day} {date(2000, day.month, 1):%b} {day.year or ''}".rstrip()
