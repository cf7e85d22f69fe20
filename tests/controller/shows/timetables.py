"""Venues with a schedule, and what it plays in words."""

from datetime import datetime
from zoneinfo import ZoneInfo

from controller.shows.schedule import Timetable
from tests.controller.venue.files import left, load, rig

BERLIN = {"latitude": 52.52, "longitude": 13.405, "time_zone": "Europe/Berlin"}
TROMSO = {"latitude": 69.65, "longitude": 18.96, "time_zone": "Europe/Oslo"}
REYKJAVIK = {"latitude": 64.15, "longitude": -21.94, "time_zone": "Atlantic/Reykjavik"}


def window(start, until, show="warm", **keys):
    return {"show": show, "from": start, "until": until, **keys}


def venue_text(*windows, site=BERLIN, **tables):
    return rig(left(), site=site, schedule=list(windows), **tables)


class Venue:
    def __init__(self, *windows, site=BERLIN):
        self.timetable = Timetable(load(venue_text(*windows, site=site)).programme)
        self.zone = ZoneInfo(site["time_zone"])

    def seconds(self, text):
        when = datetime.fromisoformat(text)
        return (when if when.tzinfo else when.replace(tzinfo=self.zone)).timestamp()

    def local(self, seconds):
        return f"{datetime.fromtimestamp(seconds, self.zone):%m-%d %H:%M}"

    def at(self, text):
        return self.timetable.at("all", self.seconds(text))

    def spans(self, start, end):
        return self.timetable.spans("all", self.seconds(start), self.seconds(end))

    def plays(self, start, end):
        return [
            f"{span.window.show} {self.local(span.start)} to {self.local(span.end)}"
            for span in self.spans(start, end)
            if span.window
        ]
