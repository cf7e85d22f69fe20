import random
import subprocess
import sys
from itertools import pairwise
from math import inf

import pytest

from tests.controller.shows.timetables import Venue, venue_text, window

HOUR = 3600


def test_a_host_that_boots_after_midnight_joins_the_evening_before():
    bar = Venue(window("18:00", "02:00", days=["fri"]))
    span = bar.at("2027-01-09 01:15")
    assert span.window.show == "warm"
    assert span.origin == span.start == bar.seconds("2027-01-08 18:00")
    assert span.end == bar.seconds("2027-01-09 02:00")
    assert bar.at("2027-01-08 01:15").window is None


def test_a_window_holds_its_start_and_not_its_end():
    bar = Venue(window("01:00", "02:00"))
    assert bar.at("2027-01-08 00:59:59.9").window is None
    assert bar.at("2027-01-08 01:00").start == bar.seconds("2027-01-08 01:00")
    assert bar.at("2027-01-08 02:00").window is None


def test_the_evening_resumes_after_a_party_with_its_own_origin():
    bar = Venue(window("20:00", "21:00", "party"), window("18:00", "23:00"))
    assert bar.plays("2027-01-08", "2027-01-09") == [
        "warm 01-08 18:00 to 01-08 20:00",
        "party 01-08 20:00 to 01-08 21:00",
        "warm 01-08 21:00 to 01-08 23:00",
    ]
    assert bar.at("2027-01-08 22:00").origin == bar.seconds("2027-01-08 18:00")


def test_a_hidden_window_makes_no_change():
    bar = Venue(window("18:00", "23:00", days=["fri"]), window("20:00", "21:00", "party"))
    assert bar.plays("2027-01-08", "2027-01-09") == ["warm 01-08 18:00 to 01-08 23:00"]


def test_a_window_without_times_is_each_whole_day():
    assert Venue({"show": "warm"}).plays("2027-01-08", "2027-01-10") == [
        "warm 01-08 00:00 to 01-09 00:00",
        "warm 01-09 00:00 to 01-10 00:00",
    ]


def test_christmas_runs_over_the_new_year_and_its_last_night_ends_as_usual():
    bar = Venue(window("18:00", "02:00", first_date="12-30", last_date="01-01"))
    assert bar.plays("2027-02-01", "2028-11-01") == [
        "warm 12-30 18:00 to 12-31 02:00",
        "warm 12-31 18:00 to 01-01 02:00",
        "warm 01-01 18:00 to 01-02 02:00",
    ]
    summer = bar.at("2027-07-01")
    assert (summer.window, summer.start, summer.end) == (None, -inf, inf)


def test_a_date_with_a_year_comes_once_and_a_leap_day_in_leap_years():
    once = window("18:00", "19:00", first_date="2027-05-01", last_date="2027-05-01")
    leap = window("18:00", "19:00", "leap", first_date="02-29", last_date="02-29")
    assert Venue(once, leap).plays("2026-01-01", "2030-01-01") == [
        "warm 05-01 18:00 to 05-01 19:00",
        "leap 02-29 18:00 to 02-29 19:00",
    ]


def test_a_zone_that_no_window_names_is_not_scheduled():
    timetable = Venue(window("18:00", "19:00")).timetable
    assert timetable.scheduled("all")
    assert not timetable.scheduled("garden")
    assert timetable.at("garden", 1.8e9)[:3] == (None, -inf, inf)


@pytest.mark.parametrize(("evening", "hours"), [("2027-03-27", 7), ("2027-10-30", 9)])
def test_a_night_in_which_the_clocks_change_ends_by_the_new_time(evening, hours):
    span = Venue(window("22:00", "06:00")).at(f"{evening} 23:00")
    assert span.end - span.start == hours * HOUR


def test_a_time_that_the_clocks_skip_comes_an_hour_late():
    spring = ("2027-03-28", "2027-03-29")
    assert Venue(window("02:30", "05:00")).plays(*spring) == ["warm 03-28 03:30 to 03-28 05:00"]
    assert Venue(window("02:30", "03:15")).plays(*spring) == []


def test_lights_that_go_off_in_the_repeated_hour_stay_off():
    bar = Venue(window("22:00", "02:30"))
    assert bar.at("2027-10-31 02:15+02:00").window
    assert bar.at("2027-10-31 02:15+01:00").window is None


def test_a_clock_that_steps_about_gets_the_answers_of_one_that_runs():
    windows = [
        window("sunset-00:30", "01:00", "party", days=["fri-sat"]),
        window("23:00", "sunrise", "night"),
        window("12:00", "12:00", days=["tue"]),
    ]
    spans = Venue(*windows).spans("2027-01-01", "2028-01-01")
    assert all(a.end == b.start and a.start < a.end for a, b in pairwise(spans))
    stepping, chance = Venue(*windows).timetable, random.Random(1)
    assert stepping.at("all", 0).start <= 0
    for span in chance.sample(spans, 300):
        assert stepping.at("all", chance.uniform(span.start, span.end)) == span
        assert stepping.at("all", span.start) == span


def test_a_schedule_by_the_clock_does_not_load_the_suns_library():
    script = (
        "import sys, pathlib\n"
        "from controller.shows.schedule import Timetable\n"
        "from controller.venue.load import parse_venue\n"
        "Timetable(parse_venue(sys.argv[1], pathlib.Path()).programme).at('all', 1.8e9)\n"
        "print('astral' in sys.modules)"
    )
    for start, loaded in (("18:00", "False"), ("sunset", "True")):
        command = [sys.executable, "-c", script, venue_text(window(start, "01:00"))]
        assert subprocess.check_output(command, text=True).strip() == loaded
