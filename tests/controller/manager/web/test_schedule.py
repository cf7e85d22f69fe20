import time
from datetime import datetime

from tests.controller.manager.web.visitor import VENUE, visit

SCHEDULE = """
[site]
latitude = 69.65
longitude = 18.96
time_zone = "Europe/Oslo"

[[schedule]]
show = "party"
from = 20:00:00
until = 21:00:00
first_date = 2027-06-22

[[schedule]]
show = "warm"
from = "22:00"
until = "02:00"
level = 0.5
"""


@visit
async def test_the_week_comes_with_its_windows_its_sun_and_the_night_before(visitor):
    assert (await visitor.save("PUT", "venue", text=VENUE + SCHEDULE))[0] == 200
    week = await visitor.get("schedule?from=2027-06-21&days=2")
    assert week["time_zone"] == "Europe/Oslo"
    assert abs(datetime.fromisoformat(week["now"]).timestamp() - time.time()) < 600
    assert [(each["window"], each["start"], each["level"]) for each in week["spans"]] == [
        (1, "2027-06-21T22:00:00+02:00", 0.5),
        (0, "2027-06-22T20:00:00+02:00", 1),
        (1, "2027-06-22T22:00:00+02:00", 0.5),
    ]
    assert [each["end"] for each in week["earlier"]] == ["2027-06-21T02:00:00+02:00"]
    assert [(day["sunset"], day["sun_stays"]) for day in week["days"]] == [(None, "up")] * 2


@visit
async def test_a_venue_without_a_schedule_has_an_empty_week_and_a_bad_query_is_told_why(visitor):
    week = await visitor.get("schedule")
    assert (week["time_zone"], week["spans"], len(week["days"])) == (None, [], 7)
    for query in (
        "from=today",
        "from=2027-02-30",
        "from=9999-12-31",
        "days=0",
        "days=43",
        "days=x",
    ):
        status, answer = await visitor.ask("GET", f"schedule?{query}")
        assert (status, query.partition("=")[0] in answer["error"]) == (400, True)
