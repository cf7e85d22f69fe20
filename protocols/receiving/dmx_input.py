"""What becomes of one decoded Art-Net or sACN data packet."""

import numpy as np

from protocols.receiving import departures, ports
from protocols.receiving.framing import NEVER_SYNCED
from protocols.receiving.sequence import JUMP, NEXT, SAME
from protocols.receiving.sources import SourceKey, Stream
from protocols.receiving.state import State
from protocols.wire import sacn
from protocols.wire.packets import Dmx, DroppedError, Protocol, Reason

_SLOT_PRIORITY_TIMEOUT = 2.5


def accept(state: State, key: SourceKey, dmx: Dmx, now: float) -> Stream | None:
    """Returns the stream if the packet gave it levels. Raises `DroppedError`."""
    universe = state.rules.universe(key.protocol, dmx.number)
    row = state.rows.get(universe)
    sequences = state.sequences[key.protocol]
    if row is None:
        sequences.spent_at[dmx.sequence] = now
        raise DroppedError(Reason.UNPATCHED)
    stream = state.table.find(key, universe, dmx.physical)
    if dmx.terminated:
        if stream:
            if stream.burst:
                sequences.check(stream, dmx.sequence, None, now)
            departures.terminate(state, stream, now)
        return None
    if stream and (dmx.preview or dmx.start_code):
        sequences.excuse(stream.cell)
    if dmx.preview:
        raise DroppedError(Reason.PREVIEW)
    if dmx.start_code not in (0, sacn.SLOT_PRIORITIES):
        raise DroppedError(Reason.START_CODE)
    step: int | None = SAME
    if stream and stream.burst and not dmx.start_code:
        if stream.port == key.port:
            step = sequences.check(stream, dmx.sequence, dmx.slots, now)
        else:
            stream, step = _change_port(state, stream, key, dmx, now)
    if step is None:
        return None
    stream = stream or state.table.admit(key, universe, dmx.physical, row, dmx.priority, now)
    stream.source.name, stream.port = dmx.name, stream.port if dmx.start_code else key.port or 0
    state.counts[key.protocol].tolerated += dmx.wrong_lengths
    if dmx.start_code:
        sequences.check_priorities(stream, dmx.sequence)
        state.slot_priorities_heard[stream] = now
        _set_slot_priorities(state, stream, dmx.slots, now)
        state.newcomers.hear_priorities(stream)
        return None
    _store_levels(state, stream, row, dmx, step, now)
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


def _change_port(
    state: State, stream: Stream, key: SourceKey, dmx: Dmx, now: float
) -> tuple[Stream | None, int | None]:
    """The stream that levels from a new port belong to, if it exists, and the step they take."""
    restarted = ports.is_steady(stream, state.cells)
    if not state.table.change_port(stream, key.port or 0, dmx.priority, now):
        return None, SAME
    if restarted:
        return stream, JUMP
    step = state.sequences[key.protocol].check(stream, dmx.sequence, dmx.slots, now)
    # This may yet turn out to be another program, with numbers of its own.
    return stream, JUMP if step is not None and step > NEXT else step


def _store_levels(state: State, stream: Stream, row: int, dmx: Dmx, step: int, now: float) -> None:
    cells, framing, cell = state.cells, state.framing, stream.cell
    protocol, is_new = stream.source.protocol, stream.burst is None
    if is_new:
        state.sampling.hear(row, dmx.priority, protocol is Protocol.SACN, now)
    if protocol is Protocol.SACN:
        burst = framing.assign(stream, dmx.sync_address or NEVER_SYNCED, now)
        burst.freezes = state.rules.obey_force_sync and not dmx.force_sync
    else:
        # Art-Net says to ignore ArtSync on a universe that is being merged.
        merging = state.table.merges_artnet(stream, row, now)
        apart = merging and (stream.sync_address == NEVER_SYNCED or framing.is_synced(stream, now))
        burst = framing.assign(stream, NEVER_SYNCED if apart else 0, now)
    framing.make_room(burst, cell, now)
    if step > NEXT:
        numbers, steps = np.array([dmx.sequence], np.uint8), np.array([step], np.int8)
        state.sequences[protocol].follow_gaps(burst, slice(cell, cell + 1), numbers, steps, now)
    else:
        state.sequences[protocol].follow(burst, cell, dmx.sequence, step)
    cells.write(cell, dmx.slots)
    cells.arriving_priority[cell], cells.wrong_lengths[cell] = dmx.priority, dmx.wrong_lengths
    cells.length[cell], cells.usual[cell] = len(dmx.slots), 0
    if is_new:
        state.table.introduce(stream, row, now)
    framing.add(burst, cell, now)
    framing.end_if_complete(burst, now)
