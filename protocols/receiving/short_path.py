"""The usual packet, stored a batch at a time without being decoded.

Nearly every packet has the same sender, size and header as the last one of its stream, and differs
only in sequence number and slots. That one was decoded and found good, so this one is good too.
Whatever else comes takes the long path, in its turn, and its header is learnt for next time.
`tests/protocols/test_short_path.py` holds the two paths to the same results.

A batch of nothing else is only copied, and compared as bytes. Between frames numpy's arithmetic
leaves the processor's cache, and bringing it back takes longer than all the rest.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from protocols.receiving.batch import PACKET_AT, Batch
from protocols.receiving.burst import Burst
from protocols.receiving.cells import Index, span
from protocols.receiving.sequence import COPY_SECONDS, NEXT, SAME, Steps
from protocols.receiving.sources import Stream
from protocols.receiving.sparse import sparse_zeros
from protocols.receiving.state import State
from protocols.wire import artnet, sacn
from protocols.wire.packets import SLOTS, Protocol, Reason

LongPath = Callable[[int], Stream | Reason | None]
"""Takes a packet by its place in the batch. Gives the stream that it fed, or why it was dropped."""

_NUMBERS = 1 << 16
_TO_LEARN = -1
_STRAY_MEMORY = 0.5
"""An unpatched universe is decoded this often, so that the installer can watch it."""


class _Format(NamedTuple):
    number_at: int
    number_type: str
    sequence_at: int
    slots_at: int


FORMATS = {
    Protocol.ARTNET: _Format(artnet.ADDRESS_AT, "<u2", artnet.SEQUENCE_AT, artnet.SLOTS_AT),
    Protocol.SACN: _Format(sacn.UNIVERSE_AT, ">u2", sacn.SEQUENCE_AT, sacn.SLOTS_AT),
}


class ShortPath:
    def __init__(self, state: State, protocol: Protocol) -> None:
        self._state = state
        number_at, self._number_type, sequence_at, slots_at = FORMATS[protocol]
        self._number = slice(PACKET_AT + number_at, PACKET_AT + number_at + 2)
        self._sequence_at, self._slots_at = PACKET_AT + sequence_at, PACKET_AT + slots_at
        self._words = words = -(-self._slots_at // 8)
        self._headers = state.cells.headers(words)
        self._stray_headers = sparse_zeros((_NUMBERS, words), np.uint64)
        self._stray_until = np.zeros(_NUMBERS)
        self._counting = np.arange(len(self._headers))
        self._row_of = np.zeros(_NUMBERS, np.intp)
        shift = state.rules.universe(protocol, 0)
        for universe, row in state.rows.items():
            if 0 <= universe - shift < _NUMBERS:
                self._row_of[universe - shift] = row
        self._counts = state.counts[protocol]
        self._sequences = state.sequences[protocol]

    def receive(self, batch: Batch, long_path: LongPath, now: float) -> None:
        headers = self._headers_of(batch)
        numbers = batch.rows[:, self._number].view(self._number_type)[:, 0]
        cells, known = self._recognise(headers, numbers)
        places = np.arange(len(cells))
        to_learn: dict[int, int] = {}

        def decode(place: int) -> None:
            outcome = long_path(place)
            if isinstance(outcome, Stream):
                self._state.cells.usual[outcome.cell] = _TO_LEARN
                to_learn[outcome.cell] = place
            elif outcome is Reason.UNPATCHED:
                self._stray_headers[numbers[place]] = headers[place]
                self._stray_until[numbers[place]] = now + _STRAY_MEMORY

        if known is not None:
            strays = self._count_strays(headers, numbers, known, now)
            self._sequences.spent_at[batch.rows[:, self._sequence_at][strays]] = now
            wanted = ~strays
            places, cells, known = places[wanted], cells[wanted], known[wanted]
        start = 0
        while start < len(places):
            # Asked anew each time, because a decoded packet can change who may take this path.
            bursts = self._state.cells.usual.take(cells[start:])
            end = start + _count_usual(bursts, None if known is None else known[start:])
            if end > start:
                usual = slice(start, end)
                self._store(batch, places[usual], cells[usual], bursts[: end - start], decode, now)
            if end < len(places):
                decode(places.item(end))
            start = end + 1
        # Only now, because `cells` was worked out from the headers as they were.
        for cell, place in to_learn.items():
            if self._state.cells.usual[cell] == _TO_LEARN:
                self._headers[cell] = headers[place]
                self._state.cells.usual[cell] = id(self._state.table.streams[cell].burst)

    def _headers_of(self, batch: Batch) -> NDArray[np.uint64]:
        """Sender, length and header of each packet, less the sequence number."""
        headers = batch.rows[:, : self._words * 8].copy()
        headers[:, self._sequence_at] = headers[:, self._slots_at :] = 0
        return headers.view(np.uint64)

    def _recognise(
        self, headers: NDArray[np.uint64], numbers: NDArray[np.uint16]
    ) -> tuple[Index, NDArray[np.bool_] | None]:
        """Each packet's cell, and which packets have one; None if all have."""
        state = self._state.cells
        cells = rows = self._row_of.take(numbers)
        expected = self._headers.take(rows, axis=0)
        if expected.tobytes() == headers.tobytes():
            return cells, None
        known = (expected == headers).all(axis=1)
        for layer in range(1, state.depth):
            above = rows + layer * state.rows
            found = (self._headers.take(above, axis=0) == headers).all(axis=1)
            cells, known = np.where(found, above, cells), known | found
        return cells, None if known.all() else known

    def _count_strays(
        self,
        headers: NDArray[np.uint64],
        numbers: NDArray[np.uint16],
        known: NDArray[np.bool_],
        now: float,
    ) -> NDArray[np.bool_]:
        strays = ~known & (self._stray_until[numbers] > now)
        strays[strays] = (self._stray_headers[numbers[strays]] == headers[strays]).all(axis=1)
        if count := np.count_nonzero(strays):
            self._counts.dropped[Reason.UNPATCHED] += int(count)
        return strays

    def _store(
        self,
        batch: Batch,
        places: Index,
        cells: Index,
        bursts: NDArray[np.int64],
        decode: Callable[[int], None],
        now: float,
    ) -> None:
        """Store packets with known headers, one burst after another."""
        groups = _distinct(bursts)
        for group in groups:
            left, run = places, cells
            if len(groups) > 1:
                left, run = places[bursts == group], cells[bursts == group]
            burst = self._state.table.streams[run.item(0)].burst
            while burst and len(left):
                count, copies = self._store_run(batch, left, run, burst, now)
                if count == len(left):
                    break
                if copies is not None:
                    left, run = np.delete(left, copies), np.delete(run, copies)
                    continue
                if not count:
                    decode(left.item(0))
                left, run = left[count or 1 :], run[count or 1 :]

    def _store_run(
        self, batch: Batch, places: Index, run: Index, burst: Burst, now: float
    ) -> tuple[int, Index | None]:
        """Store as many packets as surely belong to one frame, and say how many.

        That is none if the first may be stale, or if there are copies to be taken out first.
        """
        cells, framing, first = self._state.cells, self._state.framing, run.item(0)
        # Most sources send in order, and then slices do the work of indexes.
        count = min(len(run), burst.size)
        in_order = run[:count].tobytes() == self._counting[first : first + count].tobytes()
        count = count if in_order else _before_repeat(run[:count].tolist())
        if count < len(run):
            places, run = places[:count], run[:count]
        at = slice(first, first + count) if in_order else run
        numbers = batch.rows[span(places), self._sequence_at]
        steps = self._sequences.steps[cells.sequence[at], numbers]
        unbroken = steps.tobytes() == bytes(count)
        step = NEXT if unbroken else steps.item(0) if _alike(steps) else None
        if step != NEXT:
            if not (step == SAME and cells.step[at].tobytes() == steps.tobytes()):
                count = _before_first(self._sequences.doubtful(burst, run, steps))
            if not count:
                return 0, None
            if (copies := self._copies(batch, places, run[:count], steps, now)) is not None:
                return 0, copies
        framing.make_room(burst, first, now)
        if not burst.awaits_sync(now):
            count = min(count, burst.room())
            if burst.arrivals:
                count = min(count, _before_first(cells.waiting[at]))
        if count < len(run):
            places, run, numbers, steps = (
                places[:count],
                run[:count],
                numbers[:count],
                steps[:count],
            )
            at = slice(first, first + count) if in_order else run
        if step is None or step > NEXT:
            self._sequences.follow_gaps(burst, at, numbers, steps, now)
        else:
            self._sequences.follow(burst, at, numbers, step)
        slots, lengths = batch.rows[:, self._slots_at :], _distinct(cells.length[at])
        for length in lengths:
            alike = cells.length[at] == length if len(lengths) > 1 else None
            source, target = (places, at) if alike is None else (places[alike], run[alike])
            cells.arriving[target, :length] = slots[span(source), :length]
        if self._counts.tolerated:
            self._counts.tolerated += cells.wrong_lengths[at].tobytes().count(1)
        framing.add_all(burst, run, at, now)
        framing.end_if_complete(burst, now)
        return count, None

    def _copies(
        self, batch: Batch, places: Index, run: Index, steps: Steps, now: float
    ) -> Index | None:
        """Which of a run of different cells repeat the packet of a moment ago, if any."""
        cells = self._state.cells
        recent = now - cells.heard.take(run) < COPY_SECONDS
        if _before_first(recent) == len(run):
            return None
        chosen = np.flatnonzero(recent & (steps[: len(run)] == SAME))
        slots = batch.rows[places[chosen], self._slots_at : self._slots_at + SLOTS]
        differ = slots != cells.arriving[run[chosen]]
        first_difference = np.where(differ.any(axis=1), differ.argmax(axis=1), SLOTS)
        copies: Index = chosen[first_difference >= cells.length[run[chosen]]]
        return copies if len(copies) else None


def _count_usual(bursts: NDArray[np.int64], known: NDArray[np.bool_] | None) -> int:
    """How many packets in a row may take this path."""
    if known is not None:
        return _before_first((bursts <= 0) | ~known)
    return len(bursts) if bursts.item(0) > 0 and _alike(bursts) else _before_first(bursts <= 0)


def _before_first(flags: NDArray[np.bool_]) -> int:
    first = flags.tobytes().find(1)
    return len(flags) if first < 0 else first


def _alike(values: NDArray[Any]) -> bool:
    return values.tobytes() == values[:1].tobytes() * len(values)


def _distinct(values: NDArray[Any]) -> list[int]:
    return [values.item(0)] if _alike(values) else list(dict.fromkeys(values.tolist()))


def _before_repeat(cells: list[int]) -> int:
    if len(set(cells)) == len(cells):
        return len(cells)
    seen: set[int] = set()
    for cell in cells:
        if cell in seen:
            break
        seen.add(cell)
    return len(seen)
