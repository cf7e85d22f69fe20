"""[site]: where on Earth the venue is, and by which clock it goes."""

from datetime import datetime
from zoneinfo import ZoneInfo, available_timezones

from controller.venue.faults import Place, closest, shown
from controller.venue.programme import Site
from controller.venue.schema import SiteTable, VenueTable
from controller.venue.tables import read, require

# The clocks of western China are a little over three hours from the sun.
_MOST_HOURS_FROM_SUN = 3.5


def resolve_site(venue: VenueTable, top: Place) -> Site | None:
    if "site" not in venue.model_fields_set:
        return None
    at = top.inside(("site",), "[site]")
    given = read(SiteTable, venue.site, at)
    require(given, at, "time_zone")
    if given.latitude is not None or given.longitude is not None:
        require(given, at, "latitude", "longitude")
    zone = None if given.time_zone is None else _time_zone(given.time_zone, at)
    if zone is None or at.failed("latitude", "longitude"):
        return None
    if given.longitude is not None and zone.key != "UTC":
        _check_longitude(given.longitude, zone, at)
    return Site(zone.key, given.latitude, given.longitude)


def _time_zone(written: str, at: Place) -> ZoneInfo | None:
    name = written.strip().replace(" ", "_")
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        known = sorted(available_timezones())
    if same := [each for each in known if each.casefold() == name.casefold()]:
        return ZoneInfo(same[0])
    cities = {each.rpartition("/")[2]: each for each in known if "/" in each and "Etc" not in each}
    remedy = 'Name the region and a large city that keeps the same time, such as "Europe/Berlin"'
    city = closest(name.rpartition("/")[2], cities)
    if meant := cities[city] if city else closest(name, cities.values()):
        remedy = f"Did you mean {shown(meant)}? {remedy}"
    at.fault("time_zone", f"unknown time zone {shown(written)}", remedy)
    return None


def _check_longitude(longitude: float, zone: ZoneInfo, at: Place) -> None:
    offsets = (zone.utcoffset(datetime(2027, month, 1)) for month in (1, 7))
    hours = min(offset.total_seconds() for offset in offsets if offset is not None) / 3600
    apart = abs((hours - longitude / 15 + 12) % 24 - 12)
    if apart > _MOST_HOURS_FROM_SUN:
        problem = (
            f"at longitude {longitude:g} the sun is {apart:.0f} hours from {zone.key}'s clocks"
        )
        remedy = "Check that west is negative, and that latitude and longitude are not swapped"
        at.warn("longitude", problem, remedy)
