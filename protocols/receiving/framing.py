"""Gathers each sender's packets into bursts, and settles a burst when its frame is whole."""

import math
from collections import Counter
from collections.abc import Mapping

import numpy as np

from protocols.receiving.burst import LONGEST_WAIT, Burst
from protocols.receiving.cells import Cells, Index
from protocols.receiving.merge import Merger
from protocols.receiving.row_moves import RowMoves
from protocols.receiving.second_routes import SecondRoutes
from protocols.receiving.sequence import BEHIND, Sequences
from protocols.receiving.sources import Route, Source, SourceKey, Stream
from protocols.wire.packets import DroppedError, Protocol, Reason, Sync

NEVER_SYNCED = -1
"""In place of a sync address. In Art-Net and DDP, 0 is the one that sync packets mean."""

_SYNC_TIMEOUTS = {Protocol.ARTNET: 4.0, Protocol.SACN: 2.5, Protocol.DDP: 2.5}
_MOST_EARLY_SYNCS = 64


class Framing:
    def __init__(
        self,
        cells: Cells,
        merger: Merger,
        sequences: Mapping[Protocol, Sequences],
        routes: SecondRoutes,
    ) -> None:
        self.arrived: float | None = None
        """When the last packet of the latest frame came. The reader of the levels clears it."""
        self.sync_addresses: Counter[int] = Counter()
        """How many bursts wait on each sACN sync address."""
        self._cells = cells
        self._merger = merger
        self._sequences = sequences
        self._second_routes = routes
        self._open: set[Burst] = set()
        self._gapped: set[Protocol] = set()
        self._early_syncs: dict[tuple[Protocol, str, bytes, int], float] = {}
        """Syncs that came before their source's first levels, and how long each holds."""
        self._postponed: dict[int, float] = {}

    def repatch(self, moves: RowMoves) -> None:
        self._postponed = moves.rekey(self._postponed)

    def assign(self, stream: Stream, sync_address: int, now: float) -> Burst:
        """Make a stream part of its source's burst for that sync address."""
        source = stream.source
        if stream.sync_address != sync_address:
            self.withdraw(stream, now)
            burst = self._join(stream, source.route, sync_address, now)
            early = self._early_syncs.pop((*source.key[:3], sync_address), -math.inf)
            burst.synced_until = max(burst.synced_until, early)
        return source.bursts[sync_address]

    def is_synced(self, stream: Stream, now: float) -> bool:
        """Whether ArtSync is coming from a stream's source."""
        if burst := stream.source.bursts.get(0):
            return burst.awaits_sync(now)
        return now < self._early_syncs.get((*stream.source.key[:3], 0), -math.inf)

    def withdraw(self, stream: Stream, now: float) -> None:
        """Take a stream out of its burst. What it held for a sync is never shown."""
        if burst := stream.burst:
            self._postponed.pop(stream.cell, None)
            if burst.awaits_sync(now):
                self.discard(stream)
            elif self._cells.waiting[stream.cell]:
                self.end(burst)
            self._leave(stream)

    def discard(self, stream: Stream) -> None:
        """Take a stream's latest packet out of the frame that is arriving."""
        if stream.burst and self._cells.waiting[stream.cell]:
            stream.burst.remove(stream.cell)
            self._cells.waiting[stream.cell] = False

    def move(self, stream: Stream, route: Route, now: float) -> None:
        """Take a stream to another route, with the packet that it has waiting."""
        old, address, waiting = stream.burst, stream.sync_address, self._cells.waiting[stream.cell]
        if old and address is not None:
            self.discard(stream)
            self._leave(stream)
            new = self._join(stream, route, address, now)
            new.synced_until, new.freezes = max(new.synced_until, old.synced_until), old.freezes
            self._cells.usual[stream.cell] = min(self._cells.usual[stream.cell], 0)
            if waiting:
                self._cells.heard[stream.cell] = now  # Or the wait would pass for a period.
                self.add(new, stream.cell, now)

    def make_room(self, burst: Burst, cell: int, now: float) -> None:
        """Call before a cell is written: what it holds may belong to the frame before."""
        if self._cells.waiting[cell] and not burst.awaits_sync(now):
            self._settle(burst, burst.end_repeated(cell, now))

    def add(self, burst: Burst, cell: int, now: float) -> None:
        cells = self._cells
        if cells.waiting[cell]:
            burst.heard = now
        else:
            burst.add(np.array([cell], np.intp), now, period=now - cells.heard.item(cell))
            cells.waiting[cell] = True
            self._open.add(burst)
        cells.heard[cell] = now

    def add_all(self, burst: Burst, run: Index, at: Index | slice, now: float) -> None:
        """As `add`, for cells that are all different. `at` selects the same cells as `run`."""
        cells = self._cells
        new = run[~cells.waiting[at]] if burst.awaits_sync(now) else run
        if len(new):
            burst.add(new, now, period=now - cells.heard.item(new.item(0)))
            cells.waiting[at] = True
            self._open.add(burst)
        burst.heard = cells.heard[at] = now

    def end_if_complete(self, burst: Burst, now: float) -> None:
        if burst.is_complete(now):
            self._settle(burst, burst.end_complete())

    def end(self, burst: Burst) -> None:
        if burst.arrivals:
            self._settle(burst, burst.end())

    def sync(self, key: SourceKey, source: Source | None, sync: Sync, now: float) -> None:
        until = now + _SYNC_TIMEOUTS[key.protocol]
        burst = source.bursts.get(sync.address) if source else None
        if burst is None:
            self._early_syncs[*key[:3], sync.address] = until
            if len(self._early_syncs) > _MOST_EARLY_SYNCS:
                del self._early_syncs[next(iter(self._early_syncs))]
            return
        last, number = burst.sync_sequence, sync.sequence
        # A repeated number is let through, because some senders never count their sync packets,
        # and so is the one after a refusal, because the sender may have started again.
        counted = last is not None and number is not None and now < burst.synced_until
        if counted and self._sequences[key.protocol].steps[last, number] == BEHIND:
            burst.sync_sequence = None
            raise DroppedError(Reason.SEQUENCE)
        if key.protocol is Protocol.ARTNET and now >= burst.synced_until:
            # Those of its universes that are being merged have to leave the burst.
            self._cells.usual[self._cells.burst == id(burst)] = 0
        burst.synced_until, burst.sync_sequence, burst.heard = until, number, now
        self.end(burst)

    def settle_soon(self, cell: int, now: float) -> None:
        """Settle a cell with its next levels, or without them if they do not follow."""
        self._postponed.setdefault(cell, now + LONGEST_WAIT)

    def deadline(self) -> float:
        due = next(iter(self._postponed.values()), math.inf)
        for burst in self._open:
            if burst.arrivals:
                due = min(due, burst.deadline())
        return due

    def expected_end(self) -> float | None:
        return min((burst.expected_end() for burst in self._open if burst.arrivals), default=None)

    def end_overdue(self, now: float) -> None:
        for burst in list(self._open):
            if burst.arrivals and burst.deadline() <= now:
                self.end(burst)
            if not burst.arrivals:
                self._open.remove(burst)
        while self._gapped:
            self._sequences[self._gapped.pop()].count_losses()
        if self._postponed:
            due = [cell for cell, moment in self._postponed.items() if moment <= now]
            for cell in due:
                del self._postponed[cell]
            if idle := [cell for cell in due if not self._cells.waiting[cell]]:
                self._merger.settle(np.array(idle, np.intp))

    def _join(self, stream: Stream, route: Route, address: int, now: float) -> Burst:
        if address not in route.bursts:
            route.bursts[address] = Burst(stream.source.protocol, self._cells.rows, now)
            if address > 0:
                self.sync_addresses[address] += 1
        burst = route.bursts[address]
        burst.size, burst.grew = burst.size + 1, True
        stream.sync_address, self._cells.burst[stream.cell] = address, id(burst)
        return burst

    def _leave(self, stream: Stream) -> None:
        burst, address, stream.sync_address = stream.burst, stream.sync_address, None
        if burst is None or address is None:
            return
        burst.size -= 1
        if not burst.size:
            del stream.source.bursts[address]
            if address > 0:
                self.sync_addresses[address] -= 1
                if not self.sync_addresses[address]:
                    del self.sync_addresses[address]

    def _settle(self, burst: Burst, frame: Index) -> None:
        if burst.gap_since < math.inf:
            self._sequences[burst.protocol].weigh_gaps(burst)
            self._gapped.add(burst.protocol)
        if self._second_routes.comparisons:
            self._second_routes.note(burst, frame)
        self._merger.settle(frame)
        self.arrived = burst.heard
