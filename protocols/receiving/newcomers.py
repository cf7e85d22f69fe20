"""Keeps a new source off a universe that is in use, until it is known what it wants.

A backup that is plugged in while running sends levels at once, but the per-address priorities that
disown them only about once a second. A source with the CID of one that is there already may be
that one, by another route.
"""

import math

from protocols.receiving.burst import LONGEST_WAIT
from protocols.receiving.cells import Cells, Hidden
from protocols.receiving.comparison import allowed_lag
from protocols.receiving.merge import Merger
from protocols.receiving.sources import Stream

_MOST_REMEMBERED = 64


class Newcomers:
    def __init__(self, cells: Cells, merger: Merger) -> None:
        self.deadline = math.inf
        self._cells = cells
        self._merger = merger
        self._waits: dict[Stream, tuple[float, float]] = {}
        """When each may be shown if its priorities come, and if they do not."""
        self._without_priorities: dict[tuple[str, bytes], None] = {}
        """Lost sources that sent none, which need not wait when they return. The oldest first."""

    def hear(self, stream: Stream, others: list[Stream], wait: float, now: float) -> None:
        """A stream has sent its first levels to a row that has `others`."""
        cells, source = self._cells, stream.source
        alike = [other for other in others if other.source.cid == source.cid]
        if any(other.source.address == source.address for other in alike):
            return  # Its levels have been shown until now, as that one's.
        priority = cells.arriving_priority[stream.cell]
        twins = [other for other in alike if cells.arriving_priority[other.cell] == priority]
        earliest = latest = now + max((allowed_lag(cells, stream, t) for t in twins), default=0.0)
        known = (source.address, source.cid) in self._without_priorities
        known = known or bool(cells.arriving_by_slot[stream.cell])
        if self._merger.live[stream.cell % cells.rows] and not known:
            latest = max(earliest, now + wait)
        if latest > now:
            self.hold(stream, earliest, latest)

    def hold(self, stream: Stream, earliest: float, latest: float) -> None:
        if stream not in self._waits:
            self._waits[stream] = earliest, latest
            self.deadline = min(self.deadline, latest)
            self._merger.hide(stream.cell, Hidden.NEW, True)

    def hear_priorities(self, stream: Stream) -> None:
        self._without_priorities.pop((stream.source.address, stream.source.cid), None)
        if stream in self._waits:
            self._cells.settle_priorities(stream.cell)
            earliest, _ = self._waits[stream]
            self._waits[stream] = earliest, earliest
            self.deadline = min(self.deadline, earliest)

    def remember(self, lost: Stream, wait: float) -> None:
        lasted = self._cells.heard[lost.cell] - lost.port_since
        if lost.source.cid and lasted >= wait and not self._cells.arriving_by_slot[lost.cell]:
            self._without_priorities[lost.source.address, lost.source.cid] = None
            if len(self._without_priorities) > _MOST_REMEMBERED:
                del self._without_priorities[next(iter(self._without_priorities))]

    def end_wait(self, stream: Stream) -> None:
        if self._waits.pop(stream, None):
            self._merger.hide(stream.cell, Hidden.NEW, False)

    def end_overdue(self, now: float) -> None:
        if self.deadline <= now:
            # The universes of a first frame go together, though they came one by one.
            for stream in [s for s, (_, due) in self._waits.items() if due <= now + LONGEST_WAIT]:
                self.end_wait(stream)
            self.deadline = min((due for _, due in self._waits.values()), default=math.inf)
