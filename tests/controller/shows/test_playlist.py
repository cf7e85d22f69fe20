"""Which entry of a playlist is on."""

from itertools import pairwise

import pytest

from controller.shows.playlist import cue_at
from controller.venue.programme import Playlist, PlaylistEntry


def playlist(*seconds, name="evening", loop=True, shuffle=False):
    entries = tuple(PlaylistEntry("abcdefgh"[n], each, 0.0) for n, each in enumerate(seconds))
    return Playlist(name, entries, loop, shuffle)


def played(playlist, count, since=0.0):
    cues = [cue_at(playlist, since)]
    while len(cues) < count:
        cues.append(cue_at(playlist, cues[-1].end))
    return cues


def order(playlist, count):
    return "".join(cue.entry.show for cue in played(playlist, count))


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        (-5, ("a", 0, 10)),
        (9.99, ("a", 0, 10)),
        (10, ("b", 10, 30)),
        (60, ("a", 60, 70)),
        (6e10 + 45, ("c", 6e10 + 30, 6e10 + 60)),
    ],
)
def test_a_host_that_starts_late_joins_the_entry_that_is_on(now, expected):
    cue = cue_at(playlist(10, 20, 30), now)
    assert (cue.entry.show, cue.start, cue.end) == expected


def test_a_playlist_that_does_not_loop_ends():
    once = playlist(10, 20, loop=False)
    assert cue_at(once, 29.9).entry.show == "b"
    assert cue_at(once, 30) is None


@pytest.mark.parametrize("since", [0, 1.8e9])
def test_awkward_times_leave_no_gap_and_skip_no_entry(since):
    cues = played(playlist(0.7, 1.1, 2.3), 900, since)
    assert all(a.end == b.start < b.end for a, b in pairwise(cues))
    assert "".join(cue.entry.show for cue in cues) in "abc" * 301


@pytest.mark.parametrize("count", [2, 3, 4, 8])
def test_a_shuffle_plays_all_in_each_round_and_none_twice_running(count):
    shows = order(playlist(*range(1, count + 1), shuffle=True), 200 * count)
    rounds = {shows[at : at + count] for at in range(0, len(shows), count)}
    assert {"".join(sorted(each)) for each in rounds} == {"abcdefgh"[:count]}
    assert all(a != b for a, b in pairwise(shows))
    assert len(rounds) >= {2: 1, 3: 6, 4: 20, 8: 190}[count]


def test_a_shuffle_of_one_entry_plays_it():
    assert order(playlist(5, shuffle=True), 3) == "aaa"


def test_a_shuffle_depends_on_the_name_but_not_its_case():
    first, same, other = (
        order(playlist(1, 2, 3, 4, name=name, shuffle=True), 40) for name in ("bar", "BAR", "hall")
    )
    assert first == same != other
