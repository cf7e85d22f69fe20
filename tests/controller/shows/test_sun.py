"""The schedule against ephem, which shares no code with astral."""

from datetime import UTC, datetime

import ephem
import pytest

from tests.controller.shows.timetables import BERLIN, REYKJAVIK, TROMSO, Venue, window


def site(latitude, longitude, time_zone):
    return {"latitude": latitude, "longitude": longitude, "time_zone": time_zone}


PLACES = {
    "Berlin": (BERLIN, 10),
    "Sydney": (site(-33.87, 151.21, "Australia/Sydney"), 10),
    "Los Angeles": (site(34.05, -118.24, "America/Los_Angeles"), 10),
    "Kiritimati": (site(1.87, -157.43, "Pacific/Kiritimati"), 10),
    "Fiji": (site(-16.8, -179.99, "Pacific/Fiji"), 10),
    # Where the sun grazes the horizon, a hair's breadth of height is many seconds.
    "Reykjavik": (REYKJAVIK, 60),
    "Tromsø": (TROMSO, 120),
    "McMurdo": (site(-77.85, 166.67, "Antarctica/McMurdo"), 120),
}
HORIZONS = {"sunset": "-0:50", "dusk": "-6"}


def observer(place, seconds, horizon="0"):
    here = ephem.Observer()
    here.lat, here.lon = str(place["latitude"]), str(place["longitude"])
    here.pressure, here.horizon = 0, horizon
    here.date = datetime.fromtimestamp(seconds, UTC).replace(tzinfo=None)
    return here


def is_below(place, seconds, horizon):
    return ephem.Sun(observer(place, seconds)).alt < ephem.degrees(horizon)


@pytest.mark.parametrize(("start", "until"), [("sunset", "sunrise"), ("dusk", "dawn")])
@pytest.mark.parametrize("name", PLACES)
def test_for_a_year_the_lights_are_on_just_while_ephem_has_the_sun_down(name, start, until):
    place, slack = PLACES[name]
    facade = Venue(window(start, until), site=place)
    spans = facade.spans("2027-01-01", "2028-01-01")
    assert len(spans) > 200
    first, last = facade.seconds("2027-01-01"), facade.seconds("2028-01-01")
    for span in spans:
        begins, ends = max(span.start, first) + slack, min(span.end, last) - slack
        # Both edges, and often enough between them to catch a night that is left out.
        for when in [*range(int(begins), int(ends), 6 * 3600), ends] if begins < ends else ():
            assert is_below(place, when, HORIZONS[start]) == bool(span.window), facade.local(when)


def test_a_bar_opens_half_an_hour_before_each_of_ephems_sunsets():
    bar = Venue(window("sunset-00:30", "01:00"))
    nights = [span for span in bar.spans("2027-01-01 12:00", "2028-01-01") if span.window]
    assert len(nights) == 365
    sunset = bar.seconds("2027-01-01")
    for night in nights:
        found = observer(BERLIN, sunset + 60, "-0:50").next_setting(ephem.Sun(), use_center=True)
        sunset = found.datetime().replace(tzinfo=UTC).timestamp()
        assert night.start == pytest.approx(sunset - 1800, abs=10)
        assert bar.local(night.end).endswith("01:00")


MIDWINTER, MIDSUMMER = ("2027-12-20", "2027-12-23"), ("2027-06-20", "2027-06-23")


@pytest.mark.parametrize(
    ("start", "until", "in_polar_night", "under_midnight_sun"),
    [
        ("sunset", "sunrise", 24, 0),
        ("sunset+00:30", "sunrise-00:30", 24, 0),
        ("sunrise", "sunset", 0, 24),
        ("sunset", "01:00", 13.3, 0),  # from the sun's noon, at 11:42
        ("sunset", "sunset+05:00", 5, 0),
        ("06:00", "sunrise", 5.7, 0),
        ("08:00", "sunset", 0, 16.8),
    ],
)
def test_a_polar_night_is_after_sunset_and_a_midnight_sun_is_day(
    start, until, in_polar_night, under_midnight_sun
):
    town = Venue(window(start, until), site=TROMSO)
    for days, hours in ((MIDWINTER, in_polar_night), (MIDSUMMER, under_midnight_sun)):
        first, last = map(town.seconds, days)
        lit = sum(min(s.end, last) - max(s.start, first) for s in town.spans(*days) if s.window)
        assert lit / 3 / 3600 == pytest.approx(hours, abs=0.1)


def test_offsets_longer_than_a_short_day_do_not_put_the_night_out():
    town = Venue(window("sunset-01:00", "sunrise+01:00"), site=TROMSO)
    assert all(span.window for span in town.spans("2027-11-25", "2027-11-30"))


def test_offsets_longer_than_a_short_night_do_not_light_the_day():
    town = Venue(window("sunset+02:00", "sunrise-02:00"), site=REYKJAVIK)
    assert town.plays(*MIDSUMMER) == []


def test_a_sunset_after_midnight_belongs_to_its_evening():
    friday = Venue(window("sunset", "02:00", days=["fri"]), site=REYKJAVIK)
    assert friday.plays("2027-06-21", "2027-06-28") == ["warm 06-26 00:03 to 06-26 02:00"]


def test_a_sunset_that_passes_until_runs_to_the_next_unless_max_hours_skips_it():
    assert Venue(window("sunset", "21:00")).at("2027-06-22 12:00").window
    shop = Venue(window("sunset", "21:00", max_hours=8))
    assert shop.plays(*MIDSUMMER) == []
    assert shop.at("2027-12-21 18:00").window
