"""Whether two routes bring the same packets."""

import math
from operator import attrgetter

import numpy as np

from protocols.receiving.cells import Cells, Index
from protocols.receiving.row_moves import RowMoves
from protocols.receiving.sources import Route, Stream
from protocols.wire.packets import SLOTS

_USUAL_LAG = 0.25
_LONGEST_LAG = 4.0
_MOST_FRAMES_APART = 19
_TAKEOVER_SECONDS = 0.05
_REST_SECONDS = 1.0
"""Routes that differ are compared only now and then."""
_MOVING_FRAMES = 2
"""Any two consoles may both be dark. Without a CID, only a moving picture shows they are one."""
_WEIGHTS = np.array([hash((n, n)) | 1 for n in range(SLOTS // 8)], np.int64)


def allowed_lag(cells: Cells, first: Stream, second: Stream) -> float:
    """How long one of two streams that have just met may take to bring what the other has.

    Under one CID, numbers that lie a little apart say by how many frames one of them lags.
    """
    ahead = (cells.sequence.item(first.cell) - cells.sequence.item(second.cell)) % 256
    apart = min(ahead, 256 - ahead)
    if not (first.source.cid and 0 < apart <= _MOST_FRAMES_APART):
        return _USUAL_LAG
    period = max(burst.period() for burst in (first.burst, second.burst) if burst)
    # Comparing begins with the next frame, which may come a little late.
    return min((apart + 1) * period + _USUAL_LAG, _LONGEST_LAG)


def marks_of(cells: Cells, chosen: Index) -> list[int]:
    """A number for each cell's latest packet, from its levels, universe, priority and sequence."""
    levels = cells.arriving.take(chosen, axis=0).view(np.int64) @ _WEIGHTS
    header = (chosen % cells.rows * 256 + cells.arriving_priority[chosen]) * 256
    marks: list[int] = (levels + header + cells.sequence[chosen]).tolist()
    return marks


class _Recent:
    """The marks of the last `lag` seconds at least, and of twice that at most."""

    def __init__(self, lag: float) -> None:
        self._lag = lag
        self.newer: set[int] = set()
        self.older: set[int] = set()
        self._since = -math.inf

    def age(self, now: float) -> None:
        if now - self._since >= self._lag:
            self.older = self.newer if now - self._since < 2 * self._lag else set()
            self.newer, self._since = set(), now


class Comparison:
    def __init__(
        self, routes: tuple[Route, Route], rows: int, has_cid: bool, lag: float, trial_ends: float
    ) -> None:
        self.routes = routes
        self.trial_ends = trial_ends
        """Until then, the later route is held back if it `may_be_same`."""
        self.same = False
        self.may_be_same = False
        """The first route's picture moves, so to merge a lagging copy with it would show."""
        self.streams: dict[int, tuple[Stream, Stream]] = {}
        """For each row that both routes feed."""
        self.shared = np.zeros(rows, np.bool_)
        self.rests_until = -math.inf
        self.takeover = math.inf
        """When the route on `silent_side` gives way, unless it is heard first."""
        self.silent_side = 0
        self._alone_since = np.full((2, rows), np.inf)
        """By side and row: since when it has brought packets that the other has not."""
        self._lag = lag
        self._recent = _Recent(lag), _Recent(lag)
        self._heard = [-math.inf, -math.inf]
        self._proof_needed = 0 if has_cid else _MOVING_FRAMES
        self._frames: list[tuple[float, int, Index, list[int], bool]] = []

    def repatch(self, moves: RowMoves) -> None:
        self.streams = moves.rekey(self.streams)
        self.shared = np.zeros(moves.rows, np.bool_)
        self.shared[list(self.streams)] = True
        self._alone_since = np.full((2, moves.rows), np.inf)
        self._frames.clear()

    def share(self, row: int, first: Stream, second: Stream) -> None:
        self.streams[row], self.shared[row] = (first, second), True

    def unshare(self, row: int) -> None:
        if self.streams.pop(row, None):
            self.shared[row], self._alone_since[:, row] = False, np.inf

    def note(self, side: int, rows: Index, marks: list[int], moves: bool, now: float) -> None:
        if marks:
            self._frames.append((now, side, rows, marks, moves))

    def judge(self) -> bool:
        """Take in the frames that were noted. True if the verdict has changed."""
        was = self.same
        # So that it does not matter which route's share of a batch was stored first.
        self._frames.sort(key=lambda frame: frame[:2])
        for now, side, rows, marks, moves in self._frames:
            self._take(side, rows, marks, moves, now)
        self._frames.clear()
        return was != self.same

    def _take(self, side: int, rows: Index, marks: list[int], moves: bool, now: float) -> None:
        own, other = self._recent[side], self._recent[1 - side]
        own.age(now)
        other.age(now)
        own.newer.update(marks)
        news = set(marks).difference(other.newer, other.older)
        self._heard[side] = now
        leads = self.routes[side] is min(self.routes, key=attrgetter("rank"))
        self.may_be_same |= leads and moves
        self._note_news(side, rows, marks, news, now)
        # A lost packet leaves one side alone on a row. Only different packets leave both.
        at_odds_since = np.maximum(*self._alone_since).min().item()
        if at_odds_since == math.inf and not news:
            self._proof_needed -= moves
            self.same |= self._proof_needed <= 0
        elif at_odds_since <= min(self._heard) and (
            now - max(at_odds_since, self.rests_until) >= self._lag
        ):
            self.same, self._proof_needed = False, _MOVING_FRAMES
            self.rests_until = now + _REST_SECONDS
        if leads or not self.same:
            self.takeover = math.inf
        elif news:
            self.takeover, self.silent_side = min(self.takeover, now + _TAKEOVER_SECONDS), 1 - side

    def _note_news(
        self, side: int, rows: Index, marks: list[int], news: set[int], now: float
    ) -> None:
        alone, others = self._alone_since[side], self._alone_since[1 - side]
        matched = rows[:0] if news else rows
        if 0 < len(news) < len(marks):
            matched = rows[[mark not in news for mark in marks]]
        if news:
            alone[rows] = np.minimum(alone[rows], now)
        alone[matched] = others[matched] = np.inf
