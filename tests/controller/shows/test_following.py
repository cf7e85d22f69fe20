"""Hosts that take each other's decisions, on clocks that start at noon on 1 January 2027."""

import asyncio

import pytest

from controller.errors import ShowError
from controller.link.messages import Follow, GetRemoteView
from controller.link.zones import Choice, Decision
from tests.controller.shows.test_zones import (
    BLUE,
    DARK,
    HOUR,
    LOOKS,
    RED,
    SITE,
    WIDE,
    act,
    led,
    window,
)

DAYTIME = LOOKS + SITE + window("red", "09:00", "18:00")


def decision(host):
    return asyncio.run(host.ask(GetRemoteView())).decisions["all"]


def follow(host, decided):
    asyncio.run(host.ask(Follow("all", decided)))
    return host.play(2)


def test_a_host_that_comes_late_joins_a_playlist_where_it_has_got_to(theatre):
    first = act(theatre(WIDE, extra=LOOKS), content="both").play(15)
    late = follow(theatre(WIDE, extra=LOOKS, wall=first.wall + 13), decision(first))
    assert led(late) == led(first) == BLUE
    assert led(late.play(8)) == led(first.play(8)) == RED
    assert decision(late) == decision(first)


def test_the_latest_wins_even_after_a_choice_from_a_clock_that_is_a_little_ahead(theatre):
    slow = theatre(WIDE, extra=LOOKS)
    fast = act(theatre(WIDE, extra=LOOKS, wall=slow.wall + 20), content="red").play(1)
    earlier = decision(fast)
    act(follow(slow, earlier), content="blue").play(1)
    assert led(follow(fast, decision(slow))) == BLUE
    assert led(follow(fast, earlier)) == BLUE


@pytest.mark.parametrize(
    ("more", "away", "shown"),
    [("", HOUR, BLUE), ("", 24 * HOUR, RED), ('last_date = "2027-01-01"', 30 * 24 * HOUR, DARK)],
)
def test_a_host_that_was_away_revives_nothing_that_the_schedule_has_ended(
    theatre, more, away, shown
):
    first = act(theatre(WIDE, extra=DAYTIME + more), content="blue").play(1)
    back = theatre(WIDE, extra=DAYTIME + more, wall=first.wall + away)
    assert led(follow(back, decision(first))) == shown


def test_a_show_that_this_host_lacks_leaves_the_zone_as_it_was(theatre):
    host = act(theatre(WIDE, extra=LOOKS), content="red").play(2)
    at = host.wall + 1
    with pytest.raises(ShowError, match='no show "party"'):
        follow(host, Decision(at, Choice(at, "party", at)))
    assert led(host.play(2)) == RED
