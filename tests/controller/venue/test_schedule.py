from datetime import date, time

import pytest

from controller.venue.programme import Dates, TimeOfDay
from tests.controller.shows.timetables import BERLIN, venue_text, window
from tests.controller.venue.files import faults, left, load, rig

EVENING = window("18:00", "23:00")


def read(**keys):
    return load(venue_text(EVENING | keys)).programme.schedule[0]


def warnings(*windows, **tables):
    return [str(each) for each in load(venue_text(*windows, **tables)).warnings if not each.passing]


@pytest.mark.parametrize(
    ("written", "sun", "minutes"),
    [
        ("7:05", None, 425),
        ("18.30", None, 1110),
        (time(18, 30), None, 1110),
        ("6:30 PM", None, 1110),
        ("12am", None, 0),
        ("noon", None, 720),
        ("24:00", None, 1440),
        ("Sunset", "sunset", 0),
        ("sunset \N{EN DASH} 0:30", "sunset", -30),
        ("dawn+1h15m", "dawn", 75),
        ("dusk - 90 min", "dusk", -90),
    ],
)
def test_a_time_is_read_as_people_type_it(written, sun, minutes):
    assert read(**{"from": written}).start == TimeOfDay(sun, minutes * 60)


@pytest.mark.parametrize(
    "written", ["", "18", 18, "24:01", "18:60", "13pm", "sunset-30", "sunset+13:00", "sunset-"]
)
def test_what_is_no_time_is_refused_with_examples(written):
    (fault,) = faults(venue_text(window(written, "23:00")))
    assert "schedule 1: from cannot be" in fault
    assert '"sunset-00:30"' in fault


@pytest.mark.parametrize(
    ("written", "days"),
    [(["Fri", "saturday"], {4, 5}), (["sat-tue"], {5, 6, 0, 1}), ("weekend", {5, 6})],
)
def test_days_are_read_as_people_type_them(written, days):
    assert read(days=written).days == days


def test_dates_may_be_toml_dates_and_open_at_one_end():
    assert read(first_date=date(2027, 5, 1)).dates == Dates((2027, 5, 1), None)
    assert read(first_date="12-1", last_date="1-6").dates == ((None, 12, 1), (None, 1, 6))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"zones": ["al"]}, 'unknown zone "al". Did you mean "all"?'),
        ({"days": ["t"]}, "days cannot be"),
        ({"days": []}, "days cannot be"),
        ({"level": 80}, "a number from 0 to 1"),
        ({"first_date": "24-12", "last_date": "01-06"}, 'such as "12-24"'),
        ({"first_date": "2027-02-29"}, "first_date cannot be"),
        ({"first_date": "12-01"}, "last_date is missing"),
        ({"first_date": "12-01", "last_date": "2028-01-06"}, "only one of"),
        ({"first_date": "2027-12-01", "last_date": "2027-01-06"}, "can never play"),
        ({"first_date": "2027-01-04", "last_date": "2027-01-05", "days": ["fri"]}, "never play"),
    ],
)
def test_a_mistake_in_a_window_is_one_fault(keys, words):
    (fault,) = faults(venue_text(EVENING | keys))
    assert words in fault


@pytest.mark.parametrize(
    ("site", "words"),
    [
        (BERLIN | {"time_zone": "Europe/Berln"}, 'Did you mean "Europe/Berlin"?'),
        (BERLIN | {"time_zone": "new york"}, 'Did you mean "America/New_York"?'),
        (BERLIN | {"time_zone": "Europe"}, "unknown time zone"),
        (BERLIN | {"time_zone": "../zone"}, "unknown time zone"),
        (BERLIN | {"time_zone": ""}, "unknown time zone"),
        (BERLIN | {"latitude": 91}, "south negative"),
        ({"latitude": 52, "longitude": 13}, "time_zone is missing"),
        ({"time_zone": "UTC", "latitude": 52}, "longitude is missing"),
        ({"time_zone": "UTC"}, "Add latitude and longitude to [site]"),
    ],
)
def test_a_mistake_in_the_site_is_one_fault(site, words):
    (fault,) = faults(venue_text(window("sunset", "sunrise"), site=site))
    assert words in fault


def test_a_schedule_by_the_clock_needs_a_time_zone_and_no_place():
    (fault,) = faults(rig(left(), schedule=[EVENING]))
    assert "Add a [site]" in fault
    assert load(venue_text(EVENING, site={"time_zone": "europe/oslo"})).programme.site


def test_half_a_window_and_too_many_are_refused():
    assert "from is missing" in faults(venue_text({"show": "warm", "until": "23:00"}))[0]
    assert "more than 256 windows" in faults(venue_text(*[EVENING] * 257))[0]


def test_a_longitude_without_its_minus_is_noticed():
    new_york = {"latitude": 40.7, "longitude": 74, "time_zone": "America/New_York"}
    assert "west is negative" in warnings(EVENING, site=new_york)[0]
    assert warnings(EVENING, site=new_york | {"longitude": -74}) == []


def test_christmas_below_the_everyday_window_is_told_to_move_up():
    christmas = window("19:00", "22:00", "xmas", first_date="12-24", last_date="12-26")
    (warning,) = warnings(EVENING, christmas)
    assert "schedule 2: windows above it" in warning
    assert warnings(christmas, EVENING) == []
    assert warnings(EVENING | {"days": ["mon-sat"]}, christmas) == []
    assert warnings(EVENING | {"last_date": "2150-01-01"}, christmas) == []


def test_a_summer_sunset_after_closing_time_is_pointed_out_with_a_remedy_that_works():
    (warning,) = warnings(window("sunset", "21:00"))
    assert "Add max_hours = 8" in warning
    assert warnings(window("sunset", "21:00", max_hours=8)) == []
    assert warnings(window("sunset-00:30", "01:00"), window("05:00", "sunset")) == []
    assert "never plays" in warnings(EVENING | {"max_hours": 2})[0]
