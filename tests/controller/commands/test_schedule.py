import json

import pytest

from tests.controller.commands.cli import pixelgate
from tests.controller.shows.timetables import BERLIN, TROMSO, window
from tests.controller.venue.files import left, rig


@pytest.fixture
def hotel(tmp_path):
    def write(site=BERLIN):
        text = rig(
            left(),
            left(name="right", port=2),
            site=site,
            zone=[{"name": "bar", "chains": ["left"]}, {"name": "roof", "chains": ["right"]}],
            look=[{"name": name, "colour": [255, 160, 60]} for name in ("warm", "party")],
            schedule=[
                window("23:00", "01:00", "party", zones=["bar"], days=["sat"]),
                window("22:00", "06:00", level=0.8, first_date="03-01", last_date="10-31"),
            ],
        )
        (tmp_path / "venue.toml").write_text(text)
        return tmp_path / "venue.toml"

    return write


def test_the_night_the_clocks_change_is_listed_whole_and_alone(hotel):
    done = pixelgate("schedule", hotel(), "--from", "2027-03-27", "--days", 1, "--json", TZ="JST-9")
    assert json.loads(done.stdout) == [
        {"zone": zone, "show": show, "start": f"2027-03-{start}", "end": f"2027-03-{end}"}
        for zone, show, start, end in (
            ("bar", "warm", "27T22:00:00+01:00", "27T23:00:00+01:00"),
            ("roof", "warm", "27T22:00:00+01:00", "28T06:00:00+02:00"),
            ("bar", "party", "27T23:00:00+01:00", "28T01:00:00+01:00"),
            ("bar", "warm", "28T01:00:00+01:00", "28T06:00:00+02:00"),
        )
    ]


def test_each_day_is_printed_with_its_sun(hotel):
    lines = pixelgate("schedule", hotel(), "--from", "2027-06-21").stdout.splitlines()
    assert lines[2].startswith("Mon 2027-06-21  dawn 03:5")
    assert "sunrise 04:43, sunset 21:33" in lines[2]
    assert " ".join(lines[3].split()) == "22:00 to Tue 06:00 bar warm at 80%"
    polar = pixelgate("schedule", hotel(TROMSO), "--from", "2027-12-21", "--days", 1).stdout
    assert polar.endswith("the sun does not rise\n  nothing starts\n")


def test_a_date_in_another_form_is_refused_and_no_schedule_is_no_error(hotel, tmp_path):
    done = pixelgate("schedule", hotel(), "--from", "27/03/2027")
    assert (done.returncode, "such as 2027-03-27" in done.stderr) == (2, True)
    (tmp_path / "plain.toml").write_text(rig(left()))
    assert pixelgate("schedule", tmp_path / "plain.toml", "--json").stdout == "[]\n"


def test_check_shows_the_zones_and_how_it_read_the_schedule(hotel):
    rows = [" ".join(line.split()) for line in pixelgate("check", hotel()).stdout.splitlines()]
    assert {
        "bar left 2",
        "Schedule, by the clocks of Europe/Berlin",
        "party bar 23:00 01:00 sat 100%",
        "warm all 22:00 06:00 from 1 Mar to 31 Oct 80%",
    } <= set(rows)
