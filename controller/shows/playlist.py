"""Which entry of a playlist is on, from the time alone."""

from bisect import bisect_right
from hashlib import blake2b
from itertools import accumulate
from typing import NamedTuple

from controller.venue import show_names as names
from controller.venue.programme import Playlist, PlaylistEntry


class Cue(NamedTuple):
    entry: PlaylistEntry
    start: float
    end: float
    """Both in seconds since the playlist's start. The cue at `end` is the next one."""


def cue_at(playlist: Playlist, seconds_since_start: float) -> Cue | None:
    """None once a playlist that does not loop has ended. Before its start, the first cue."""
    now = max(seconds_since_start, 0.0)
    length = sum(entry.seconds for entry in playlist.entries)
    rounds = int(now // length)
    # The product may round down to `now`, and it is what the cue before gave as its end.
    rounds += (rounds + 1) * length <= now
    if rounds and not playlist.loop:
        return None
    entries = [playlist.entries[number] for number in _order(playlist, rounds)]
    starts = accumulate((entry.seconds for entry in entries[:-1]), initial=rounds * length)
    edges = [*starts, (rounds + 1) * length]
    position = bisect_right(edges, now) - 1
    return Cue(entries[position], edges[position], edges[position + 1])


def _order(playlist: Playlist, rounds: int) -> list[int]:
    count = len(playlist.entries)
    if not playlist.shuffle:
        return list(range(count))
    if count < 3:
        return _shuffled(playlist, 0)
    order = _shuffled(playlist, rounds)
    # The swap leaves a round's last entry alone, so no round depends on more than the one before.
    if order[0] == _shuffled(playlist, rounds - 1)[-1]:
        order[0], order[1] = order[1], order[0]
    return order


def _shuffled(playlist: Playlist, rounds: int) -> list[int]:
    """By a hash, since `random` may shuffle differently in another host's Python."""
    seed = f"{names.key(playlist.name)}/{rounds}"
    return sorted(
        range(len(playlist.entries)),
        key=lambda number: blake2b(f"{seed}/{number}".encode(), digest_size=8).digest(),
    )
