"""Dawn, sunrise, sunset and dusk, for every day at every latitude.

astral gives the sun's place. Its own `sunset` and the like go by the calendar day, so they raise
or repeat where the sun sets around midnight. Here a day's events are those around its noon.
"""

from datetime import date, datetime, time
from functools import lru_cache
from math import acos, cos, radians, sin, tau
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo

from controller.venue.programme import Site, SunEvent

DAY = 86_400
MORNING: tuple[SunEvent, ...] = ("dawn", "sunrise")
# Degrees, of the sun's centre. The almanacs allow 50' for its radius and for refraction.
_HEIGHT: dict[SunEvent, float] = {"dawn": -6, "sunrise": -50 / 60, "sunset": -50 / 60, "dusk": -6}
_J2000 = 946_728_000
_CENTURY = 36_525 * DAY
_REFINEMENTS = 5


class Crossing(NamedTuple):
    when: int
    stays: Literal["up", "down"] | None
    """Where the sun stays, if it does not cross. `when` is then its nearest approach."""


@lru_cache(maxsize=4096)
def crossing(site: Site, day: date, event: SunEvent) -> Crossing:
    # Here, so that a venue which does not follow the sun does not load it.
    from astral.sun import eq_of_time, sun_declination

    assert site.latitude is not None
    assert site.longitude is not None
    latitude, height = radians(site.latitude), radians(_HEIGHT[event])
    by_clock = datetime.combine(day, time(12), ZoneInfo(site.time_zone)).timestamp()
    mean_noon = DAY / 2 - site.longitude / 360 * DAY
    when = mean_noon = mean_noon + round((by_clock - mean_noon) / DAY) * DAY
    for _ in range(_REFINEMENTS):
        century = (when - _J2000) / _CENTURY
        declination = radians(sun_declination(century))
        cosine = sin(height) - sin(latitude) * sin(declination)
        cosine /= cos(latitude) * cos(declination)
        from_noon = acos(max(-1, min(cosine, 1))) / tau * DAY
        when = mean_noon - eq_of_time(century) * 60 + (-1 if event in MORNING else 1) * from_noon
    return Crossing(round(when), "down" if cosine >= 1 else "up" if cosine <= -1 else None)
