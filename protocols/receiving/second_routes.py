"""When two addresses are one source.

A console may reach us twice: in IPv4 and IPv6, or over two networks. Two routes are one source for
as long as they bring the same packets, within the `allowed_lag` of each other. Only one of them is
shown, and the other takes its place as soon as it falls silent.

Each route is received by itself, and its whole frames are compared, so this costs nothing until two
streams with one CID meet on a universe.
"""

import math
from collections.abc import Callable, Iterable
from itertools import combinations, count

from protocols.receiving.burst import Burst
from protocols.receiving.cells import Cells, Hidden, Index
from protocols.receiving.comparison import Comparison, allowed_lag, marks_of
from protocols.receiving.merge import Merger
from protocols.receiving.newcomers import Newcomers
from protocols.receiving.row_moves import RowMoves
from protocols.receiving.sources import Route, Stream

_MOST_COMPARISONS = 32
_TRIAL_SECONDS = 0.35
"""Long enough for the usual lag and a few frames."""


def _look_alike(first: Stream, second: Stream) -> bool:
    one, other = first.source, second.source
    same = (one.protocol, one.cid, first.physical) == (other.protocol, other.cid, second.physical)
    return same and one.name == other.name and one.route is not other.route


def _rank(stream: Stream) -> int:
    return stream.source.route.rank


class SecondRoutes:
    def __init__(self, cells: Cells, merger: Merger, newcomers: Newcomers) -> None:
        self.comparisons: dict[frozenset[Route], Comparison] = {}
        self._cells = cells
        self._merger = merger
        self._newcomers = newcomers
        self._ranks = count(1)

    def repatch(self, moves: RowMoves) -> None:
        for comparison in self.comparisons.values():
            comparison.repatch(moves)

    def pair_up(self, row: int, streams: list[Stream]) -> None:
        """Call when the streams of a row have changed."""
        if len(streams) < 2 and not self.comparisons:
            return
        for comparison in self.comparisons.values():
            comparison.unshare(row)
        for pair in combinations([stream for stream in streams if stream.burst], 2):
            if _look_alike(*pair) and (found := self._comparison(*pair)):
                found.share(row, *pair)
        self.comparisons = {key: each for key, each in self.comparisons.items() if each.streams}
        self._choose(row, streams)

    def copies_of(self, stream: Stream) -> list[Stream]:
        """The streams that bring the same as this one."""
        row = stream.cell % self._cells.rows
        pairs = [each.streams.get(row, ()) for each in self.comparisons.values() if each.same]
        return [other for pair in pairs if stream in pair for other in pair if other is not stream]

    def note(self, burst: Burst, frame: Index) -> None:
        """A frame is about to settle."""
        cells = self._cells
        for comparison in self.comparisons.values():
            for side, route in enumerate(comparison.routes):
                if burst.heard >= comparison.rests_until and burst in route.bursts.values():
                    shared = frame[comparison.shared[frame % cells.rows]]
                    moves = not comparison.same and cells.differ(shared)
                    marks = marks_of(cells, shared)
                    comparison.note(side, shared % cells.rows, marks, moves, burst.heard)

    def deadline(self) -> float:
        return min((each.takeover for each in self.comparisons.values()), default=math.inf)

    def review(self, on_row: Callable[[int], list[Stream]], now: float) -> None:
        rows: set[int] = set()
        for comparison in self.comparisons.values():
            changed = comparison.judge()
            if comparison.may_be_same and now < (until := comparison.trial_ends):
                for pair in comparison.streams.values():
                    self._newcomers.hold(max(pair, key=_rank), until, until)
            if comparison.takeover <= now:
                comparison.takeover, changed = math.inf, True
                comparison.routes[comparison.silent_side].rank = next(self._ranks)
            if changed:
                rows.update(comparison.streams)
        for row in rows:
            self._choose(row, on_row(row))

    def _comparison(self, first: Stream, second: Stream) -> Comparison | None:
        routes = first.source.route, second.source.route
        key = frozenset(routes)
        if key not in self.comparisons and len(self.comparisons) < _MOST_COMPARISONS:
            # The one that is on the LEDs already stays there.
            for stream in sorted((first, second), key=lambda each: each.port_since):
                stream.source.route.rank = stream.source.route.rank or next(self._ranks)
            # A port that is set apart has been on the LEDs already.
            is_new = first.source.address != second.source.address
            trial_ends = max(first.port_since, second.port_since) + _TRIAL_SECONDS * is_new
            has_cid, lag = bool(first.source.cid), allowed_lag(self._cells, first, second)
            self.comparisons[key] = Comparison(routes, self._cells.rows, has_cid, lag, trial_ends)
        return self.comparisons.get(key)

    def _choose(self, row: int, streams: Iterable[Stream]) -> None:
        pairs = [each.streams.get(row) for each in self.comparisons.values() if each.same]
        copies = {max(pair, key=_rank) for pair in pairs if pair}
        for stream in streams:
            if stream.is_copy != (stream in copies):
                stream.is_copy = not stream.is_copy
                stream.source.copies += 1 if stream.is_copy else -1
                self._merger.hide(stream.cell, Hidden.COPY, stream.is_copy)
                if not stream.is_copy and any(stream in pair for pair in pairs if pair):
                    self._newcomers.end_wait(stream)  # It takes over from one that was shown.
                # Whether Art-Net is merging, and so obeys sync, may have changed.
                self._cells.reconsider(row)
