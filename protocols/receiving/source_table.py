"""Who is sending what: admits streams, and lets them go without a backup ever flashing."""

from collections.abc import Iterable

from protocols.receiving.burst import LONGEST_WAIT
from protocols.receiving.cells import Cells
from protocols.receiving.framing import Framing
from protocols.receiving.merge import Merger
from protocols.receiving.row_moves import RowMoves
from protocols.receiving.rules import Rules
from protocols.receiving.sampling import Sampling
from protocols.receiving.sources import Source, SourceKey, Stream
from protocols.wire.packets import DroppedError, Protocol, Reason
from protocols.wire.sacn import HIGHEST_PRIORITY

_TOGETHER = 1.25
"""A still sACN source repeats itself every second, so two that fell silent within this time of each
other may have been cut off by the same fault."""


class SourceTable:
    def __init__(
        self, rules: Rules, cells: Cells, merger: Merger, framing: Framing, sampling: Sampling
    ) -> None:
        self.sources: dict[SourceKey, Source] = {}
        self.streams: dict[int, Stream] = {}
        """By cell."""
        self._rules = rules
        self._cells = cells
        self._merger = merger
        self._framing = framing
        self._sampling = sampling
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
                if stream.burst and self._cells.waiting[stream.cell]:
                    stream.burst.remove(stream.cell)
                    self._cells.waiting[stream.cell] = False
            self._forget(leaving, now)

    def repatch(self, moves: RowMoves, rules: Rules) -> None:
        self.streams, self._exclusive = moves.rekey(self.streams), moves.rekey(self._exclusive)
        for cell, stream in self.streams.items():
            stream.cell = cell
        for source in self.sources.values():
            cells = [stream.cell for stream in source.streams.values()]
            self._cells.timeout[cells] = rules.timeouts[source.protocol]
            for burst in source.bursts.values():
                burst.repatch(moves)
        self._rules = rules

    def find(self, key: SourceKey, universe: int, physical: int = 0) -> Stream | None:
        source = self.sources.get(key)
        return source.streams.get((universe, physical)) if source else None

    def on_row(self, row: int) -> list[Stream]:
        return [self.streams[cell] for cell in self._cells.of_row(row) if cell in self.streams]

    def admit(self, key: SourceKey, universe: int, physical: int, row: int, now: float) -> Stream:
        """A full row refuses the newcomer, so that no flood can push out a live console."""
        if key[0] is Protocol.ARTNET and self._exclusive.get(row):
            raise DroppedError(Reason.MERGE_CANCELLED)
        source = self.sources.get(key) or Source(*key, name="")
        cell = self._cells.claim(row, id(source), self._rules.timeouts[source.protocol], now)
        if cell is None:
            raise DroppedError(Reason.SOURCE_LIMIT)
        stream = Stream(source, universe, physical, cell)
        self.sources[key] = source
        self.streams[cell] = source.streams[universe, physical] = stream
        return stream

    def cancel_merge(self, row: int) -> None:
        self._exclusive[row] = None
        self._cells.reconsider(row)

    def artnet_rivals(self, stream: Stream, row: int, now: float) -> list[Stream]:
        """The other Art-Net streams of a row, unless a cancel-merge gives it to this one."""
        rivals = [
            other
            for other in self.on_row(row)
            if other is not stream and other.source.protocol is Protocol.ARTNET
        ]
        if row in self._exclusive and self._exclusive[row] is None:
            self._forget(rivals, now)
            self._exclusive[row] = stream
            return []
        return rivals

    def terminate(self, stream: Stream, now: float) -> None:
        # Those only kept for this one's sake must not show for a moment in its place.
        others = [s for s in self.on_row(self._row(stream)) if s is not stream]
        self._forget([stream, *(other for other in others if self._is_overdue(other, now))], now)

    def expire(self, now: float) -> None:
        """Forget the streams that have been silent too long."""
        for row in {cell % self._cells.rows for cell in self._cells.overdue(now)}:
            streams = self.on_row(row)
            others = [stream for stream in streams if not self._is_overdue(stream, now)]
            lost = [stream for stream in streams if stream not in others]
            if any(self._together(stream, other) for stream in lost for other in others):
                continue
            if not others and len(lost) > 1:
                self._expect_the_best(row, lost)
            self._forget(lost, now)

    def _expect_the_best(self, row: int, lost: list[Stream]) -> None:
        priorities = {self._merger.priority(stream.cell) for stream in lost}
        if any(self._cells.by_slot[stream.cell] for stream in lost):
            # No packet's priority shows that the winner of each slot is back.
            self._sampling.expect(row, HIGHEST_PRIORITY + 1)
        elif len(priorities) > 1:
            self._sampling.expect(row, max(priorities))

    def _together(self, lost: Stream, other: Stream) -> bool:
        heard = self._cells.heard
        window = min(_TOGETHER, self._cells.timeout.item(lost.cell) / 2)
        return abs(heard.item(other.cell) - heard.item(lost.cell)) <= window

    def _is_overdue(self, stream: Stream, now: float) -> bool:
        heard = self._cells.heard.item(stream.cell)
        # The universes of a source's last frame go together, though they came one by one.
        if stream.burst and heard < stream.burst.heard <= heard + LONGEST_WAIT:
            heard = stream.burst.heard
        return bool(heard + self._cells.timeout[stream.cell] <= now)

    def _row(self, stream: Stream) -> int:
        return stream.cell % self._cells.rows

    def _forget(self, streams: Iterable[Stream], now: float) -> None:
        for stream in streams:
            source = stream.source
            self._framing.withdraw(stream, now)
            self._merger.release(stream.cell)
            if self._exclusive.get(self._row(stream)) is stream:
                del self._exclusive[self._row(stream)]
            del self.streams[stream.cell], source.streams[stream.universe, stream.physical]
            if not source.streams:
                del self.sources[source.key]
