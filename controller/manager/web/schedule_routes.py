"""The route from which the page draws the week."""

import asyncio
import time
from itertools import islice

from aiohttp import web
from typing_extensions import TypedDict

from controller.manager.manager import Manager
from controller.manager.web.api import PREFIX, Api
from controller.manager.web.guard import refusal
from controller.shows.agenda import DATE_RULE, Agenda, Described, Item, by_start, parse_date

_MOST_DAYS = 42
_MOST_SPANS = 20_000


class ScheduleSpan(Described):
    window: int
    level: float


class ScheduleDay(TypedDict):
    date: str
    dawn: str | None
    sunrise: str | None
    sunset: str | None
    dusk: str | None
    sun_stays: str | None


class Schedule(TypedDict):
    time_zone: str | None
    now: str
    days: list[ScheduleDay]
    spans: list[ScheduleSpan]
    earlier: list[ScheduleSpan]


def add_schedule_routes(api: Api, manager: Manager) -> None:
    # So that many viewers cannot take every thread.
    turn = asyncio.Lock()

    @api.route(
        "GET",
        f"{PREFIX}/schedule",
        "What the schedule plays on some days",
        Schedule,
        query=(("from", ()), ("days", ())),
    )
    async def get_schedule(request: web.Request) -> Schedule:
        written, days = request.query.get("from"), request.query.get("days", "7")
        first = None if written is None else parse_date(written)
        if written is not None and first is None:
            raise refusal(web.HTTPBadRequest, f"Set from to {DATE_RULE}.")
        if days not in map(str, range(1, _MOST_DAYS + 1)):
            raise refusal(web.HTTPBadRequest, f"Set days to a number from 1 to {_MOST_DAYS}.")
        async with turn:
            agenda = Agenda(manager.venue.programme, time.time(), first, int(days))
            return await asyncio.to_thread(_described, agenda)


def _described(agenda: Agenda) -> Schedule:
    items = sorted(islice(agenda.items(), _MOST_SPANS + 1), key=by_start)
    if len(items) > _MOST_SPANS:
        message = f"These days have more than {_MOST_SPANS:,} spans. Ask for fewer days."
        raise refusal(web.HTTPBadRequest, message)
    site, days = agenda.programme.site, []
    for day in agenda.days:
        sun = agenda.sun(day)
        dawn, rise, set_, dusk = (each.isoformat() if each else None for each in sun.times.values())
        days.append(
            ScheduleDay(
                date=str(day), dawn=dawn, sunrise=rise, sunset=set_, dusk=dusk, sun_stays=sun.stays
            )
        )
    return {
        "time_zone": site.time_zone if site else None,
        "now": agenda.now.isoformat(),
        "days": days,
        "spans": [_span(item) for item in items if item.day >= agenda.days[0]],
        "earlier": [_span(item) for item in items if item.day < agenda.days[0]],
    }


def _span(item: Item) -> ScheduleSpan:
    return {**item.described(), "window": item.number, "level": item.window.level}
