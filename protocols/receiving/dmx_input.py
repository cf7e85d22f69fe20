"""What becomes of one decoded Art-Net or sACN data packet."""

from protocols.receiving import sequence
from protocols.receiving.framing import NEVER_SYNCED
from protocols.receiving.sources import SourceKey, Stream
from protocols.receiving.state import State
from protocols.wire import sacn
from protocols.wire.packets import Dmx, DroppedError, Protocol, Reason

_SLOT_PRIORITY_TIMEOUT = 2.5


def accept(state: State, key: SourceKey, dmx: Dmx, now: float) -> Stream | None:
    """Returns the stream if the packet gave it levels. Raises `DroppedError`."""
    protocol = key[0]
    universe = state.rules.universe(protocol, dmx.number)
    row = state.rows.get(universe)
    if row is None:
        raise DroppedError(Reason.UNPATCHED)
    stream = state.table.find(key, universe, dmx.physical)
    unbroken = stream is not None and _follow_sequence(state, stream, dmx.sequence, now)
    if dmx.terminated:
        if stream:
            state.table.terminate(stream, now)
        return None
    if dmx.preview:
        raise DroppedError(Reason.PREVIEW)
    if dmx.start_code not in (0, sacn.SLOT_PRIORITIES):
        raise DroppedError(Reason.START_CODE)
    if stream is None:
        stream = state.table.admit(key, universe, dmx.physical, row, now)
        state.cells.sequence[stream.cell] = dmx.sequence
    stream.source.name = dmx.name
    if dmx.start_code:
        state.slot_priorities_heard[stream] = now
        _set_slot_priorities(state, stream, dmx.slots, now)
        return None
    _store_levels(state, stream, row, dmx, unbroken, now)
    return stream


def expire_slot_priorities(state: State, now: float) -> None:
    for stream, heard in list(state.slot_priorities_heard.items()):
        if state.table.streams.get(stream.cell) is not stream:
            del state.slot_priorities_heard[stream]
        # Only levels that came since show that the source lives on without them. One that has
        # vanished must not take every slot at its packet priority on the way out.
        elif state.cells.heard[stream.cell] >= heard + _SLOT_PRIORITY_TIMEOUT:
            del state.slot_priorities_heard[stream]
            _set_slot_priorities(state, stream, None, now)


def _set_slot_priorities(
    state: State, stream: Stream, priorities: bytes | None, now: float
) -> None:
    if state.cells.set_slot_priorities(stream.cell, priorities) and stream.burst:
        state.framing.settle_soon(stream.cell, now)


def _follow_sequence(state: State, stream: Stream, number: int, now: float) -> bool:
    """Drop a stale packet. True if it is certain that none was lost before this one."""
    cells, protocol = state.cells, stream.source.protocol
    is_artnet = protocol is Protocol.ARTNET
    verdict = sequence.verdicts(is_artnet).item(cells.sequence.item(stream.cell), number)
    if verdict and is_artnet and now - cells.heard.item(stream.cell) >= sequence.ARTNET_MEMORY:
        verdict = sequence.UNCHECKED
    if verdict == sequence.STALE:
        raise DroppedError(Reason.SEQUENCE)
    cells.sequence[stream.cell] = number
    state.counts[protocol].missed += max(verdict, 0)
    return not verdict


def _store_levels(
    state: State, stream: Stream, row: int, dmx: Dmx, unbroken: bool, now: float
) -> None:
    cells, framing, cell = state.cells, state.framing, stream.cell
    is_sacn = stream.source.protocol is Protocol.SACN
    if stream.burst is None:
        state.sampling.hear(row, dmx.priority, is_sacn, now)
    if is_sacn:
        burst = framing.assign(stream, dmx.sync_address or NEVER_SYNCED, now)
        burst.freezes = state.rules.obey_force_sync and not dmx.force_sync
    else:
        # Art-Net says to ignore ArtSync on a universe that is being merged.
        merging = bool(state.table.artnet_rivals(stream, row, now))
        burst = framing.assign(stream, NEVER_SYNCED if merging else 0, now)
    framing.make_room(burst, cell, now)
    burst.suspect |= not unbroken
    cells.write(cell, dmx.slots)
    cells.arriving_priority[cell] = dmx.priority
    cells.length[cell], cells.usual[cell] = len(dmx.slots), 0
    framing.add(burst, cell, now)
    framing.end_if_complete(burst, now)
