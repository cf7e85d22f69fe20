"""Packets in, levels out.

    batch ─► known header? ─yes─► `short_path` ───────────► `cells` ─► `framing` ─► `merge`
                  └─no─► decode ─► `dmx_input`, `ddp_input` ──┘

Three rules are stated once each: who is one source in `source_table`, which packets are stale in
`sequence`, and where a frame ends in `frame_end`. `sampling`, `newcomers` and `departures` see to
it that nothing flashes when sources come and go.
"""

import math
from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

from protocols.receiving import ddp_input, departures, dmx_input
from protocols.receiving.batch import Batch, Datagram, Sender
from protocols.receiving.cells import Index
from protocols.receiving.pairs import Pairs
from protocols.receiving.report import Report, SourceReport, report_of, source_report
from protocols.receiving.rules import Rules
from protocols.receiving.short_path import FORMATS, ShortPath
from protocols.receiving.sources import Source, SourceKey, Stream
from protocols.receiving.state import State
from protocols.receiving.strays import Stray, Strays
from protocols.receiving.winners import count_winners
from protocols.wire import artnet, ddp, sacn
from protocols.wire.packets import Dmx, DroppedError, Protocol, Reason, Sync

__all__ = ["Datagram", "Receiver", "Request", "Sender", "StreamView", "Update"]

Request = artnet.Poll | artnet.Address | sacn.Discovery | ddp.Query
"""What concerns the node and not its levels."""

MOST_SYNC_ADDRESSES = 64

_DECODERS: dict[Protocol, Callable[[bytes], object]] = {
    Protocol.ARTNET: artnet.decode,
    Protocol.SACN: sacn.decode,
    Protocol.DDP: ddp.decode,
}
_ONLY_IF_ALLOWED = (Dmx, Sync, ddp.Data, artnet.Address)


class Update(NamedTuple):
    rows: Index
    arrived: float | None
    """When the last packet that went into it came."""


class StreamView(NamedTuple):
    priority: int
    by_slot: bool
    length: int
    heard: float
    synced: bool
    winning: bool
    slots: bytes


class Receiver:
    def __init__(
        self, universes: Sequence[int], rules: Rules | None = None, pairs: Pairs | None = None
    ) -> None:
        """Row i of the levels is `universes[i]`, which ascend."""
        self._state = state = State(universes, rules or Rules(), pairs or Pairs(len(universes)))
        self.merger = state.merger
        self.counts = state.counts
        self.strays = Strays()
        self._short_paths = _short_paths(state)

    @property
    def sources(self) -> dict[SourceKey, Source]:
        """A console that reaches us by several routes is here once, with the one that is shown."""
        sources = self._state.table.sources
        if not self._state.second_routes.comparisons:
            return sources
        return {key: each for key, each in sources.items() if each.copies < len(each.streams)}

    def repatch(self, universes: Sequence[int], rules: Rules, pairs: Pairs, now: float) -> None:
        self._state.repatch(universes, rules, pairs, now)
        self._short_paths = _short_paths(self._state)
        self.strays = Strays()

    def receive(
        self, protocol: Protocol, packets: Batch | Sequence[Datagram], now: float
    ) -> list[tuple[Request, Sender]]:
        """Returns the packets that are for the caller to answer."""
        self._state.sampling.start(now)
        batch = packets if isinstance(packets, Batch) else Batch.of(packets)
        counts = self.counts[protocol]
        counts.packets += len(batch.rows)
        requests: list[tuple[Request, Sender]] = []

        def long_path(place: int) -> Stream | Reason | None:
            packet, sender = batch.datagram(place)
            try:
                message = _DECODERS[protocol](packet)
                obeyed = isinstance(message, _ONLY_IF_ALLOWED)
                stream = self._obey(protocol, message, sender, now) if obeyed else None
            except DroppedError as drop:
                counts.dropped[drop.reason] += 1
                return drop.reason
            if isinstance(message, Request):
                requests.append((message, sender))
            return stream

        if short_path := self._short_paths.get(protocol):
            short_path.receive(batch, long_path, now)
        else:
            for place in range(len(batch.rows)):
                long_path(place)
        return requests

    def deadline(self) -> float | None:
        """When `update` should next be called, even if no packet comes."""
        state = self._state
        due = min(state.framing.deadline(), state.sampling.deadline(), state.newcomers.deadline)
        if state.second_routes.comparisons:
            due = min(due, state.second_routes.deadline())
        return due if due < math.inf else None

    def expected_end(self) -> float | None:
        """When the first of the frames that are half in should be whole; None if there is none."""
        return self._state.framing.expected_end()

    def update(self, now: float) -> Update | None:
        """Merge the frames that are whole or overdue. None if there was none."""
        state = self._state
        state.sampling.start(now)
        state.framing.end_overdue(now)
        state.sampling.end_overdue(now)
        if state.second_routes.comparisons:
            state.second_routes.review(state.table.on_row, now)
        state.newcomers.end_overdue(now)
        arrived, state.framing.arrived = state.framing.arrived, None
        rows = self.merger.merge()
        return None if rows is None else Update(rows, arrived)

    def expire(self, now: float) -> None:
        """Forget whatever has been silent too long."""
        ddp_input.keep_alive(self._state, now)
        departures.expire(self._state, now)
        dmx_input.expire_slot_priorities(self._state, now)
        self.strays.expire(now)

    def streams_on(self, universe: int) -> list[Stream]:
        row = self._state.rows.get(universe)
        return [] if row is None else [s for s in self._state.table.on_row(row) if not s.is_copy]

    def view(self, stream: Stream) -> StreamView:
        cells, cell, burst = self._state.cells, stream.cell, stream.burst
        heard = cells.heard.item(cell)
        return StreamView(
            priority=self.merger.priority(cell),
            by_slot=bool(cells.by_slot[cell]),
            length=cells.length.item(cell),
            heard=heard,
            synced=burst is not None and burst.awaits_sync(heard),
            winning=cells.depth == 1 or self.merger.wins(cell),
            slots=cells.settled[cell].tobytes(),
        )

    def report(self) -> Report:
        return report_of(self._state, self.sources.values(), self.strays)

    def describe(self, source: Source) -> SourceReport:
        return source_report(source, self._state.cells)

    def winners(self) -> tuple[Index, Index]:
        return count_winners(self._state.cells, self.sources.values())

    def sync_addresses(self) -> set[int]:
        """Those that live sACN sources name, the oldest first if there are too many."""
        return set(islice(self._state.framing.sync_addresses, MOST_SYNC_ADDRESSES))

    def cancel_merge(self, universe: int) -> None:
        """If Art-Net sources merge here, the next one heard has it alone, until it is lost."""
        if universe in self._state.rows:
            self._state.table.cancel_merge(self._state.rows[universe])

    def _obey(
        self, protocol: Protocol, message: object, sender: Sender, now: float
    ) -> Stream | None:
        state, address = self._state, sender[0]
        key = SourceKey(protocol, address, getattr(message, "cid", b""), sender[1])
        try:
            if not state.rules.allows(protocol, address):
                raise DroppedError(Reason.NOT_ALLOWED)
            if isinstance(message, Dmx):
                return dmx_input.accept(state, key, message, now)
            if isinstance(message, Sync):
                state.framing.sync(key, state.table.source(key), message, now)
            elif isinstance(message, ddp.Data):
                ddp_input.accept(state, key, message, now)
        except DroppedError as drop:
            if isinstance(message, Dmx) and not (message.start_code or message.terminated):
                number, name, slots = message.number, message.name, message.slots
                self.strays.note(Stray(protocol, number, drop.reason, address, name, slots, now))
            elif isinstance(message, ddp.Data):
                self.strays.note(
                    Stray(protocol, message.offset, drop.reason, address, "", b"", now)
                )
            raise
        return None


def _short_paths(state: State) -> dict[Protocol, ShortPath]:
    return {protocol: ShortPath(state, protocol) for protocol in FORMATS} if state.rows else {}
