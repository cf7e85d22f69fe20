"""What becomes of one decoded DDP data packet.

Each page of the buffer is a stream, so that merging, loss and limits are those of any universe.
Packets do not keep to pages, so without push a frame ends when an offset comes a second time.
"""

import numpy as np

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
            state.framing.sync(key, state.table.sources.get(key), Sync(), now)


def keep_alive(state: State) -> None:
    """A source's buffer lasts as long as it writes to any of it."""
    for source in state.table.sources.values():
        if source.protocol is Protocol.DDP:
            cells = np.array([stream.cell for stream in source.streams.values()], np.intp)
            state.cells.heard[cells] = source.bursts[0].heard


def _store(state: State, key: SourceKey, packet: ddp.Data, now: float) -> None:
    start, end = packet.offset, packet.offset + len(packet.data)
    pages = range(start // SLOTS, (end - 1) // SLOTS + 1)
    streams = {
        page: _stream(state, key, ddp.FIRST_PAGE + page, now)
        for page in pages
        if ddp.FIRST_PAGE + page in state.rows
    }
    if not streams:
        raise DroppedError(Reason.UNPATCHED)
    source = state.table.sources[key]
    source.pixel_format = packet.colours, packet.bits
    burst = source.bursts[0]
    if start in source.offsets and not burst.awaits_sync(now):
        state.framing.end(burst)
    if not burst.arrivals:
        source.offsets.clear()
    source.offsets.add(start)
    for page, stream in streams.items():
        first, last = max(start, page * SLOTS), min(end, (page + 1) * SLOTS)
        state.cells.write(stream.cell, packet.data[first - start : last - start], first % SLOTS)
        state.cells.length[stream.cell] = max(state.cells.length[stream.cell], last - page * SLOTS)
        state.framing.add(burst, stream.cell, now)


def _stream(state: State, key: SourceKey, page: int, now: float) -> Stream:
    if stream := state.table.find(key, page):
        return stream
    row = state.rows[page]
    stream = state.table.admit(key, page, 0, row, now)
    state.framing.assign(stream, 0, now)
    state.cells.arriving_priority[stream.cell] = _PRIORITY
    if not state.merger.live[row]:
        # The buffer persists, so a source that writes a part after a pause blanks nothing.
        state.cells.arriving[stream.cell] = state.merger.levels[row]
    return stream
