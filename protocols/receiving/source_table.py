"""Who is sending what.

A source is one protocol, address and CID. `ports` says when that is two sources after all, and
`second_routes` when two addresses are one.
"""

from collections.abc import Iterable
from weakref import WeakValueDictionary

from protocols.receiving import ports
from protocols.receiving.cells import Cells
from protocols.receiving.framing import Framing
from protocols.receiving.merge import Merger
from protocols.receiving.newcomers import Newcomers
from protocols.receiving.row_moves import RowMoves
from protocols.receiving.rules import Rules
from protocols.receiving.second_routes import SecondRoutes
from protocols.receiving.sequence import JUMP
from protocols.receiving.sources import Route, Source, SourceKey, Stream
from protocols.wire.packets import DroppedError, Protocol, Reason


class SourceTable:
    def __init__(
        self,
        rules: Rules,
        cells: Cells,
        merger: Merger,
        framing: Framing,
        routes: SecondRoutes,
        newcomers: Newcomers,
    ) -> None:
        self.sources: dict[SourceKey, Source] = {}
        self.streams: dict[int, Stream] = {}
        """By cell."""
        self._newcomers = newcomers
        self._rules = rules
        self._cells = cells
        self._merger = merger
        self._framing = framing
        self._second_routes = routes
        self._routes: WeakValueDictionary[tuple[str, int | None], Route] = WeakValueDictionary()
        self._own_ports: dict[SourceKey, list[Source]] = {}
        """For a source of any port, those that were set apart from it."""
        self._exclusive: dict[int, Stream | None] = {}
        """After a cancel-merge, a row's only Art-Net stream; None until one is heard."""

    def forget_unpatched(self, moves: RowMoves, rules: Rules, now: float) -> None:
        """Forget the streams that a new patch or new rules have no place for."""
        renumbered = rules.first_address != self._rules.first_address
        for source in list(self.sources.values()):
            gone = renumbered and source.protocol is Protocol.ARTNET
            gone = gone or not rules.allows(source.protocol, source.address)
            streams = source.streams.values()
            leaving = [each for each in streams if gone or not moves.keeps(each.cell)]
            for stream in leaving:
                # Its burst goes on without it: to end that here would show half a frame.
                self._framing.discard(stream)
            self.forget(leaving, now)

    def repatch(self, moves: RowMoves, rules: Rules) -> None:
        self.streams, self._exclusive = moves.rekey(self.streams), moves.rekey(self._exclusive)
        for cell, stream in self.streams.items():
            stream.cell = cell
        for source in self.sources.values():
            cells = [stream.cell for stream in source.streams.values()]
            self._cells.timeout[cells] = rules.timeouts[source.protocol]
        for route in {source.route for source in self.sources.values()}:
            for burst in route.bursts.values():
                burst.repatch(moves)
        self._rules = rules

    def source(self, key: SourceKey) -> Source | None:
        """The one that a packet belongs to. The packet's key has its port."""
        own = self.sources.get(key) if self._own_ports else None
        return own or self.sources.get(SourceKey(key.protocol, key.address, key.cid, None))

    def find(self, key: SourceKey, universe: int, physical: int = 0) -> Stream | None:
        source = self.source(key)
        return source.streams.get((universe, physical)) if source else None

    def on_row(self, row: int) -> list[Stream]:
        return [self.streams[cell] for cell in self._cells.of_row(row) if cell in self.streams]

    def change_port(self, stream: Stream, port: int, priority: int, now: float) -> Stream | None:
        """Levels for a stream came from another port. None if that is a source of its own."""
        cells = self._cells
        # A backup must not stand in for the console, even for a frame.
        is_other = cells.arriving_priority[stream.cell] != priority and ports.is_steady(
            stream, cells
        )
        if is_other or ports.has_come_back(stream, port, cells, now):
            self._set_apart(stream.source, port, now)
            cells.step[stream.cell] = JUMP  # Its last number may have been the other's.
            return None
        ports.hand_over(stream, port, cells, now)
        return stream

    def admit(
        self, key: SourceKey, universe: int, physical: int, row: int, priority: int, now: float
    ) -> Stream:
        """A full row takes only a higher priority, so that no equal can push out a console."""
        try:
            if key.protocol is Protocol.ARTNET and self._exclusive.get(row):
                raise DroppedError(Reason.MERGE_CANCELLED)
            if self._cells.is_full(row):
                weakest = self._cells.weakest_below(row, priority)
                if weakest is None:
                    raise DroppedError(Reason.SOURCE_LIMIT)
                self.forget([self.streams[weakest]], now)
        except DroppedError:
            if (source := self.source(key)) and not source.streams:
                self._remove(source)
            raise
        source = self.source(key) or Source(*key[:3], None)
        if source.cid and source.port is None and len(source.streams) < 2:
            self._join_route(source, key.port if source.streams else None, row, now)
        cell = self._cells.claim(row, id(source), self._rules.timeouts[source.protocol], now)
        stream = Stream(source, universe, physical, cell, key.port or 0, now)
        self.sources[source.key] = source
        self.streams[cell] = source.streams[universe, physical] = stream
        return stream

    def introduce(self, stream: Stream, row: int, now: float) -> None:
        """A stream has sent its first levels."""
        if self._cells.depth > 1 and len(streams := self.on_row(row)) > 1:
            self._second_routes.pair_up(row, streams)
            if stream.source.protocol is Protocol.SACN:
                others = [other for other in streams if other is not stream and other.burst]
                self._newcomers.hear(stream, others, self._rules.priority_wait, now)

    def cancel_merge(self, row: int) -> None:
        if len(self._artnet_on(row)) > 1:
            self._exclusive[row] = None
            self._cells.reconsider(row)

    def merges_artnet(self, stream: Stream, row: int, now: float) -> bool:
        """Whether Art-Net sources merge on a row, unless a cancel-merge gives it to this one."""
        if row in self._exclusive and self._exclusive[row] is None:
            kept = [stream, *self._second_routes.copies_of(stream)]
            artnet = [s for s in self.on_row(row) if s.source.protocol is Protocol.ARTNET]
            self.forget([other for other in artnet if other not in kept], now)
            self._exclusive[row] = stream
        return self._cells.depth > 1 and len(self._artnet_on(row)) > 1

    def forget(self, streams: Iterable[Stream], now: float) -> None:
        for stream in streams:
            source, row = stream.source, stream.cell % self._cells.rows
            was_shown = not self._cells.hidden[stream.cell]
            self._framing.withdraw(stream, now)
            self._merger.release(stream.cell)
            self._newcomers.end_wait(stream)
            del self.streams[stream.cell], source.streams[stream.universe, stream.physical]
            source.copies -= stream.is_copy
            others = self.on_row(row)
            self._second_routes.pair_up(row, others)
            if self._exclusive.get(row) is stream or not others:
                self._exclusive.pop(row, None)
            # Whoever waits may be its successor, and must not let a backup show in between.
            for other in others if was_shown else ():
                self._newcomers.end_wait(other)
            if not source.streams:
                self._remove(source)

    def _artnet_on(self, row: int) -> list[Stream]:
        streams = self.on_row(row)
        return [s for s in streams if s.source.protocol is Protocol.ARTNET and not s.is_copy]

    def _join_route(self, source: Source, port: int | None, row: int, now: float) -> None:
        """Some programs have a CID for each universe, and their frames must still be whole.

        So the CIDs of one socket share a route, as do those of one address that have a single
        universe each, unless they meet on a universe.
        """
        streams = list(source.streams.values())
        route = self._routes.setdefault((source.address, port), Route())
        rows = [row, *(stream.cell % self._cells.rows for stream in streams)]
        neighbours = [other.source for each in rows for other in self.on_row(each)]
        if any(other.route is route and other is not source for other in neighbours):
            route = Route()
        self._move(streams, source, route, now)

    def _set_apart(self, shared: Source, port: int, now: float) -> None:
        source = Source(shared.protocol, shared.address, shared.cid, port, shared.name)
        self.sources[source.key] = source
        self._own_ports.setdefault(shared.key, []).append(source)
        self._move([s for s in shared.streams.values() if s.port == port], source, Route(), now)

    def _move(self, streams: list[Stream], source: Source, route: Route, now: float) -> None:
        for stream in streams:
            self._framing.move(stream, route, now)
            old, place = stream.source, (stream.universe, stream.physical)
            old.copies -= stream.is_copy
            source.copies += stream.is_copy
            source.streams[place], stream.source = old.streams.pop(place), source
            self._cells.owner[stream.cell] = id(source)
        source.route = route
        for row in [stream.cell % self._cells.rows for stream in streams]:
            self._second_routes.pair_up(row, self.on_row(row))

    def _remove(self, source: Source) -> None:
        del self.sources[source.key]
        shared = source.key._replace(port=None)
        apart = self._own_ports.pop(shared, [])
        if source in apart:
            apart.remove(source)
        elif apart:
            # So that it is followed to a new port again, should it restart.
            heir = self.sources.pop(apart.pop().key)
            heir.port = None
            self.sources[shared] = heir
        if apart:
            self._own_ports[shared] = apart
