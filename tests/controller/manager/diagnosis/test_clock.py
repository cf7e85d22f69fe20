import os
import time

import pytest

from controller.manager.diagnosis.clock import Clock
from controller.venue.load import load_venue
from tests.controller.manager.diagnosis.bench import Bench
from tests.controller.shows.timetables import venue_text, window

SAVED = 1_800_000_000
DAY = 86_400
WAITING = {"run/systemd/timesync/other": ""}
SYNCHRONISED = {"run/systemd/timesync/synchronized": ""}
BATTERY = "sys/class/rtc/rtc0/since_epoch"
EVENING = window("18:00", "23:00")


def venue_in(folder, saved, *windows):
    file = folder / "venue.toml"
    file.write_text(venue_text(*windows))
    os.utime(file, (saved, saved))
    return load_venue(file)


def put(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)


@pytest.mark.parametrize(
    ("now", "files", "codes"),
    [
        pytest.param(60, {}, ["clock_unset"], id="booted in 1970"),
        pytest.param(SAVED - 90 * DAY, {}, ["clock_unset"], id="booted months ago"),
        pytest.param(SAVED - 90 * DAY, SYNCHRONISED, [], id="the file's date is the wrong one"),
        pytest.param(SAVED - 7200, {}, [], id="copied from a stick in local time"),
        pytest.param(SAVED, {}, [], id="a container, or another time service"),
        pytest.param(SAVED, SYNCHRONISED, [], id="on the internet"),
        pytest.param(SAVED, WAITING, ["clock_unsynchronised"], id="a Pi 4 with no network"),
        pytest.param(SAVED, WAITING | {BATTERY: "300\n"}, ["clock_unsynchronised"], id="no cell"),
        pytest.param(SAVED, WAITING | {BATTERY: f"{SAVED}\n"}, [], id="a mini PC with no network"),
    ],
)
def test_only_a_clock_that_is_likely_wrong_is_reported(tmp_path, now, files, codes):
    put(tmp_path, files)
    clock = Clock(venue_in(tmp_path, SAVED, EVENING), lambda: now, tmp_path)
    assert [finding.code for finding in clock.review(600)] == codes


def test_the_time_server_is_given_time_and_its_answer_clears_the_finding(tmp_path):
    put(tmp_path, WAITING)
    clock = Clock(venue_in(tmp_path, SAVED, EVENING), lambda: SAVED, tmp_path)
    assert not clock.review(30)
    assert clock.review(130)
    put(tmp_path, SYNCHRONISED)
    assert not clock.review(140)


def test_only_a_venue_with_a_schedule_hears_of_its_clock(tmp_path, monkeypatch):
    monkeypatch.setattr("controller.manager.diagnosis.clock._TIMESYNCD", "nowhere")
    next_year = time.time() + 365 * DAY
    assert "clock_unset" in Bench(venue=venue_in(tmp_path, next_year, EVENING)).run().codes
    assert "clock_unset" not in Bench(venue=venue_in(tmp_path, next_year)).run().codes
