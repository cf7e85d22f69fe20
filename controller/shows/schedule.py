"""What the schedule plays in a zone at any moment. Times are Unix seconds; no clock is read.

Nothing here remembers what has happened, so a late boot or a step of the clock is no special case.
"""

from bisect import bisect_right
from datetime import date, timedelta
from functools import lru_cache
from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

from controller.venue.programme import Programme, Window
from controller.venue.sun import DAY, crossing
from controller.venue.windows import opening

HORIZON_DAYS = 9
"""How far a change is looked for: a week, and a window's length on top."""

_EPOCH = date(1970, 1, 1)
# The local days whose windows can touch a day of UTC, given time zones and offsets from the sun.
_NEARBY = range(-3, 3)
_DAYS_KEPT = 2 * (HORIZON_DAYS + len(_NEARBY))


class Span(NamedTuple):
    """A stretch of time in which a zone's schedule does not change."""

    window: Window | None
    """None in a gap."""
    start: float
    end: float
    """The previous and next change, or -inf and inf if there is none within the horizon."""
    origin: float
    """When this opening of the window began, even if it was hidden then. In a gap, `start`."""
    number: int | None = None
    """The window's place in the schedule, from 0."""


class _Opening(NamedTuple):
    """The least is the one that wins."""

    number: int
    start: float
    end: float


_Change = tuple[float, _Opening | None]


class Timetable:
    def __init__(self, programme: Programme) -> None:
        self._site, self._windows = programme.site, programme.schedule
        numbers: dict[str, list[int]] = {}
        for number, window in enumerate(self._windows):
            for zone in window.zones:
                numbers.setdefault(zone, []).append(number)
        self._numbers = {zone: tuple(each) for zone, each in numbers.items()}
        self._opening = lru_cache(_DAYS_KEPT * len(self._windows))(self._find_opening)
        self._changes = lru_cache(_DAYS_KEPT * len(numbers))(self._find_changes)
        # Loads the time zone and the sun's library now, and not in the middle of a frame.
        if self._site and any(each.start.sun or each.end.sun for each in self._windows):
            crossing(self._site, _EPOCH, "sunset")

    def scheduled(self, zone: str) -> bool:
        return zone in self._numbers

    def at(self, zone: str, when: float) -> Span:
        """If its end is inf, ask again within the horizon."""
        return self.spans(zone, when, when)[0]

    def spans(self, zone: str, start: float, end: float) -> list[Span]:
        """From the span that holds `start`, all that begin before `end`. None is cut short."""
        numbers = self._numbers.get(zone, ())
        today = int(start // DAY)
        changes = self._changes(numbers, today)
        index = bisect_right(changes, start, key=lambda change: change[0]) - 1
        current = changes[index][1]
        since = changes[index][0] if index else self._began(numbers, today, current)
        spans = []
        for day in range(today, int(max(start, end) // DAY) + HORIZON_DAYS + 1):
            for when, winner in self._changes(numbers, day):
                if when > start and winner != current:
                    spans.append(self._span(current, since, when))
                    if when >= end:
                        return spans
                    since, current = when, winner
        return [*spans, self._span(current, since, inf)]

    def _began(self, numbers: tuple[int, ...], today: int, current: _Opening | None) -> float:
        """Since when `current`, which wins as `today` begins, has won."""
        since: float = today * DAY
        for day in range(today - 1, today - HORIZON_DAYS - 1, -1):
            for when, winner in reversed(self._changes(numbers, day)):
                if winner != current:
                    return since
                since = when
        return -inf

    def _span(self, winner: _Opening | None, start: float, end: float) -> Span:
        if winner is None:
            return Span(None, start, end, start)
        return Span(self._windows[winner.number], start, end, winner.start, winner.number)

    def _find_opening(self, number: int, day: int) -> _Opening | None:
        assert self._site
        hours = opening(self._windows[number], self._site, _EPOCH + timedelta(day))
        return _Opening(number, *hours) if hours else None

    def _find_changes(self, numbers: tuple[int, ...], day: int) -> list[_Change]:
        """Who wins as a day of UTC begins, and each change in it."""
        first, last = day * DAY, (day + 1) * DAY
        nearby = (self._opening(number, day + step) for number in numbers for step in _NEARBY)
        waiting = [each for each in nearby if each and each.start < last and each.end > first]
        waiting.sort(key=lambda each: -each.start)
        edges = {edge for each in waiting for edge in (each.start, each.end) if first < edge < last}
        changes: list[_Change] = []
        begun: list[_Opening] = []
        for when in sorted({first, *edges}):
            while waiting and waiting[-1].start <= when:
                heappush(begun, waiting.pop())
            while begun and begun[0].end <= when:
                heappop(begun)
            winner = begun[0] if begun else None
            if not changes or winner != changes[-1][1]:
                changes.append((when, winner))
        return changes
