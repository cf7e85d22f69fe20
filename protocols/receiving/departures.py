"""Lets streams go, in such a way that the picture changes only for a source that is still there.

One fault often silences several sources, a little apart. So a stream that has timed out stays in
the merge until another is heard to have outlived it, or until all have timed out.
"""

import numpy as np

from protocols.receiving.burst import LONGEST_WAIT
from protocols.receiving.sources import Stream
from protocols.receiving.state import State
from protocols.wire.packets import Protocol
from protocols.wire.sacn import HIGHEST_PRIORITY

_SIGN_OF_LIFE = {Protocol.SACN: 1.25, Protocol.ARTNET: 0.25, Protocol.DDP: 0.25}
"""How long before a stream's time-out another must have been heard. An sACN backup has to take over
on time even if it is still, when it repeats itself only every second."""


def terminate(state: State, stream: Stream, now: float) -> None:
    # Those only kept for this one's sake must not show for a moment in its place.
    copies = state.second_routes.copies_of(stream)
    others = [s for s in state.table.on_row(stream.cell % state.cells.rows) if s is not stream]
    gone = [other for other in others if other in copies or _is_overdue(state, other, now)]
    # A route that lags may bring the end of a run that the other has long left behind.
    state.table.forget([stream] if stream.is_copy else [*gone, stream], now)


def expire(state: State, now: float) -> None:
    """Forget the streams that have been silent too long."""
    for row in _rows_in_question(state, now):
        streams = state.table.on_row(row)
        lost = [stream for stream in streams if _is_overdue(state, stream, now)]
        if others := [stream for stream in streams if stream not in lost]:
            heard = max(state.cells.heard.item(other.cell) for other in others)
            lost = [stream for stream in lost if heard >= _outlived_at(state, stream)]
        elif len(lost) > 1:
            _expect_the_best(state, row, [stream for stream in lost if not stream.is_copy])
        for stream in lost:
            state.newcomers.remember(stream, state.rules.priority_wait)
        state.table.forget(lost, now)


def _rows_in_question(state: State, now: float) -> list[int]:
    """Leaves out those that only wait for their last source to time out, which may be many."""
    cells = state.cells
    heard = cells.layered(cells.heard)
    ends = heard + cells.layered(cells.timeout)
    overdue = ends <= now
    if 1 not in overdue.tobytes():
        return []
    lasting = np.isfinite(ends) & ~overdue
    latest = heard.max(axis=0, where=lasting, initial=-np.inf)
    outlived = latest >= ends.min(axis=0) - max(_SIGN_OF_LIFE.values())
    rows: list[int] = np.flatnonzero(overdue.any(0) & (outlived | ~lasting.any(0))).tolist()
    return rows


def _outlived_at(state: State, lost: Stream) -> float:
    timeout: float = state.cells.timeout.item(lost.cell)
    heard: float = state.cells.heard.item(lost.cell)
    return heard + timeout - min(_SIGN_OF_LIFE[lost.source.protocol], timeout / 2)


def _expect_the_best(state: State, row: int, lost: list[Stream]) -> None:
    priorities = {state.merger.priority(stream.cell) for stream in lost}
    if len(lost) > 1 and any(state.cells.by_slot[stream.cell] for stream in lost):
        # No packet's priority shows that the winner of each slot is back.
        state.sampling.expect(row, HIGHEST_PRIORITY + 1)
    elif len(priorities) > 1:
        state.sampling.expect(row, max(priorities))


def _is_overdue(state: State, stream: Stream, now: float) -> bool:
    heard = state.cells.heard.item(stream.cell)
    # The universes of a source's last frame go together, though they came one by one.
    if stream.burst and heard < stream.burst.heard <= heard + LONGEST_WAIT:
        heard = stream.burst.heard
    return bool(heard + state.cells.timeout[stream.cell] <= now)
