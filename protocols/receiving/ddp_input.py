"""What becomes of one decoded DDP data packet.

Each page of the buffer is a stream, so that merging, loss and limits are those of any universe.
Packets do not keep to pages, so without push a frame ends when an offset comes a second time.
"""

import math

import numpy as np

from protocols.receiving.sequence import COPY_SECONDS
from protocols.receiving.sources import SourceKey, Stream
from protocols.receiving.state import State
from protocols.wire import ddp
from protocols.wire.packets import SLOTS, DroppedError, Protocol, Reason, Sync

_PRIORITY = 100


def accept(state: State, key: SourceKey, packet: ddp.Data, now: float) -> None:
    """Raises `DroppedError`."""
    try:
        if packet.data:
            _store(state, key, packet, now)
    finally:
        # The packet that pushes may itself lie beyond the last chain.
        if packet.push:
            state.framing.sync(key, state.table.source(key), Sync(), now)


def keep_alive(state: State, now: float) -> None:
    """A source's buffer lasts as long as it writes to any of it."""
    for source in state.table.sources.values():
        if source.protocol is Protocol.DDP:
            cells = np.array([stream.cell for stream in source.streams.values()], np.intp)
            heard, latest = state.cells.heard, source.bursts[0].heard
            # Pages that are being written keep their own times, which give the frame rate.
            idle = latest - heard[cells] > state.cells.timeout[cells] / 2
            heard[cells[idle | (now - latest > state.cells.timeout[cells] / 2)]] = latest


def _store(state: State, key: SourceKey, packet: ddp.Data, now: float) -> None:
    start, end = packet.offset, packet.offset + len(packet.data)
    pages = range(start // SLOTS, (end - 1) // SLOTS + 1)
    patched = [page for page in pages if ddp.FIRST_PAGE + page in state.rows]
    streams = {page: _stream(state, key, ddp.FIRST_PAGE + page, now) for page in patched}
    if not streams:
        raise DroppedError(Reason.UNPATCHED)
    opening = next(iter(streams.values()))
    source, cells = opening.source, state.cells
    source.pixel_format = packet.colours, packet.bits
    burst = source.bursts[0]
    if not burst.awaits_sync(now):
        if _is_copy(state, streams, packet, now):
            return
        _make_room(state, opening, start, now)
    for page, stream in streams.items():
        first, last = max(start, page * SLOTS), min(end, (page + 1) * SLOTS)
        cells.write(stream.cell, packet.data[first - start : last - start], first % SLOTS)
        cells.length[stream.cell] = max(cells.length[stream.cell], last - page * SLOTS)
        state.framing.add(burst, stream.cell, now)


def _is_copy(state: State, streams: dict[int, Stream], packet: ddp.Data, now: float) -> bool:
    """Whether it repeats what came a moment ago."""
    opening = next(iter(streams.values()))
    if now - opening.source.offsets.get(packet.offset, (opening, -math.inf))[1] >= COPY_SECONDS:
        return False
    for page, stream in streams.items():
        at = page * SLOTS - packet.offset
        if not state.cells.holds(stream.cell, packet.data[max(at, 0) : at + SLOTS], max(-at, 0)):
            return False
    return True


def _make_room(state: State, opening: Stream, offset: int, now: float) -> None:
    source = opening.source
    burst = source.bursts[0]
    if offset in source.offsets:
        state.framing.make_room(burst, opening.cell, now)
    if offset in source.offsets or not burst.arrivals:
        waiting, streams = state.cells.waiting, state.table.streams
        source.offsets = {
            at: (page, heard)
            for at, (page, heard) in source.offsets.items()
            if streams.get(page.cell) is page and waiting[page.cell]
        }
    source.offsets[offset] = opening, now


def _stream(state: State, key: SourceKey, page: int, now: float) -> Stream:
    stream = state.table.find(key, page)
    if stream and stream.port != key.port:
        stream = state.table.change_port(stream, key.port or 0, _PRIORITY, now)
    if stream:
        return stream
    row = state.rows[page]
    stream = state.table.admit(key, page, 0, row, _PRIORITY, now)
    state.framing.assign(stream, 0, now)
    state.cells.arriving_priority[stream.cell] = _PRIORITY
    state.table.introduce(stream, row, now)
    if not state.merger.live[row]:
        # The buffer persists, so a source that writes a part after a pause blanks nothing.
        state.cells.arriving[stream.cell] = state.merger.levels[row]
    return stream
