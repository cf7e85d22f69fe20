"""Which packets are stale, and which were lost.

A packet is stale if it repeats the last one, in number and in levels, or is up to 19 numbers behind
it. That is E1.31's window, which we apply to Art-Net as well. But numbers are believed only as far
as the sender keeps them:

    it does not count       a repeat is stale only within `COPY_SECONDS`; later it is the next frame
    its numbers jump about  the next may be anything
    stale ones keep coming  it has started again, and is followed

Art-Net names no window, so there a sender gets only half of it until it has been seen to count.

In the same way, skipped numbers are lost packets only if the sender usually counts by ones on that
universe, and did not use them on its other universes, patched or not, or for other start codes.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from protocols.receiving.burst import Burst
from protocols.receiving.cells import Cells, Index
from protocols.receiving.counts import Counts
from protocols.receiving.sources import Refused, Stream
from protocols.wire.packets import DroppedError, Protocol, Reason

Steps = NDArray[np.int8]

# A step from one number to the next is one of these, or how many numbers it skips.
NEXT = 0
SAME = -1
BEHIND = -2
JUMP = -3

COPY_SECONDS = 0.012
"""Half a frame at 40 a second."""
ARTNET_MEMORY = 1.0
"""After this much silence, any number will do."""

_WINDOW = 20
_STUCK_SECONDS = 0.75
"""Less than a still console takes to repeat itself."""
_MOST_TRUST = 8


@cache
def steps(protocol: Protocol) -> Steps:
    """By last and new number."""
    last, new = np.indices((256, 256))
    ahead = (new - last) % 256
    # Art-Net never uses 0, and QLC+ skips it in sACN too.
    skipped = ahead - 1 - ((new > 0) & (new < last))
    # Senders start again from 0 or 1.
    counted = (skipped == 0) | ((ahead < _WINDOW) & (new > 1))
    table = np.where(counted, skipped, JUMP).astype(np.int8)
    table[-ahead % 256 < _WINDOW] = BEHIND
    if protocol is Protocol.ARTNET:
        table[((last == 0) | (new == 0)) & (table != NEXT)] = JUMP
    table[ahead == 0] = SAME
    return table


class Sequences:
    def __init__(self, cells: Cells, protocol: Protocol, counts: Counts) -> None:
        self.steps = steps(protocol)
        self.spent_at = np.full(256, -np.inf)
        """For each number, when it last came on a universe that is not patched."""
        self._gaps: list[tuple[NDArray[np.uint8], NDArray[np.int32], float]] = []
        """The numbers that ended them, their lengths, and when they began."""
        self._cells = cells
        self._counts = counts
        self._any_excused = False
        self._memory = ARTNET_MEMORY if protocol is Protocol.ARTNET else math.inf
        self._first_window = _WINDOW // 2 if protocol is Protocol.ARTNET else _WINDOW

    def check(self, stream: Stream, number: int, slots: bytes | None, now: float) -> int | None:
        """The step that a packet takes, or None for a copy. Raises `DroppedError` if it is stale.

        Copies from a sender that does not count are not reported, because its unchanged frames
        look just the same when several are read together.
        """
        cells, cell = self._cells, stream.cell
        last = cells.sequence.item(cell)
        step: int = self.steps.item(last, number)
        if step not in (SAME, BEHIND):
            return step
        before, silence = cells.step.item(cell), now - cells.heard.item(cell)
        if step == SAME and (slots is None or not cells.holds(cell, slots)):
            return step
        if step == SAME and before < NEXT:
            return None if silence < COPY_SECONDS else step
        untrusted = cells.trust[cell] < (before != NEXT)
        jumps_about = before <= BEHIND or (untrusted and stream.burst and stream.burst.went_back)
        too_far = before == SAME and (last - number) % 256 >= self._first_window
        if step == BEHIND and (jumps_about or too_far):
            return step
        if silence >= self._memory or self._starts_again(stream, number, now):
            return step
        self._counts.late += step == BEHIND
        raise DroppedError(Reason.SEQUENCE)

    def doubtful(self, burst: Burst, run: Index, steps: Steps) -> NDArray[np.bool_]:
        """Those that `check` might refuse."""
        before = self._cells.step.take(run)
        repeated = (steps == SAME) & (before >= NEXT)
        untrusted = self._cells.trust.take(run) < (before != NEXT)
        jumps_about = (before <= BEHIND) | (untrusted & burst.went_back)
        return np.asarray(repeated | ((steps == BEHIND) & ~jumps_about))

    def check_priorities(self, stream: Stream, number: int) -> None:
        """Some senders number these apart from their levels. Two in a row are never refused."""
        last, stream.priorities_sequence = stream.priorities_sequence, number
        if last is not None and self.steps.item(last, number) == BEHIND:
            stream.priorities_sequence = None
            raise DroppedError(Reason.SEQUENCE)

    def excuse(self, cell: int) -> None:
        """A packet without levels came, and may have taken a number."""
        self._any_excused = True
        self._cells.excused[cell] = min(self._cells.excused.item(cell) + 1, _WINDOW)

    def follow(
        self, burst: Burst, at: int | Index | slice, numbers: int | NDArray[np.uint8], step: int
    ) -> None:
        """Take packets that all made this step, and skipped nothing."""
        cells = self._cells
        cells.sequence[at], cells.step[at] = numbers, step
        burst.went_back |= step == BEHIND
        if self._any_excused:
            cells.excused[at] = 0

    def follow_gaps(
        self, burst: Burst, at: Index | slice, numbers: NDArray[np.uint8], steps: Steps, now: float
    ) -> None:
        """Take packets with any steps. Call it before their cells are marked as heard."""
        cells = self._cells
        steps = steps - np.minimum(cells.excused[at], np.maximum(steps, 0))
        gap = steps > 0
        trust = cells.trust[at] + gap * np.where(cells.step[at] == NEXT, 1, -1)
        cells.trust[at] = np.minimum(np.maximum(trust, -_MOST_TRUST), _MOST_TRUST)
        if np.count_nonzero(lost := gap & (trust >= 0)):
            lost &= (now - cells.heard[at] < self._memory) & (cells.step[at] != BEHIND)
            cells.skipped[at] += steps * lost
            burst.gap_since = cells.heard[at].min(where=lost, initial=burst.gap_since).item()
        cells.sequence[at], cells.step[at], cells.excused[at] = numbers, steps, 0
        burst.went_back |= BEHIND in steps.tolist()

    def weigh_gaps(self, burst: Burst) -> None:
        """Only with the whole frame in can it be seen where the skipped numbers went."""
        cells = self._cells
        own = np.flatnonzero(cells.burst[: cells.depth * cells.rows] == id(burst))
        gapped = own[cells.skipped[own] > 0]
        numbers = cells.sequence[own[cells.heard[own] >= burst.gap_since]]
        # One counter would not give a number to two universes, unless it went round meanwhile.
        burst.counts_by_universe |= len(set(numbers[:128].tolist())) < len(numbers[:128])
        if not burst.counts_by_universe and self._share_a_counter(numbers, gapped):
            cells.trust[own] = -2
        else:
            self._gaps.append((cells.sequence[gapped], cells.skipped[gapped], burst.gap_since))
        cells.skipped[gapped], burst.gap_since = 0, math.inf

    def count_losses(self) -> None:
        """Call between batches, so that it does not matter which of their packets went first."""
        for after, skipped, since in self._gaps:
            spent, before = self.spent_at >= since, (after - skipped - 2) % 255 + 1
            # A universe with a counter of its own would have had the numbers around the gap too.
            went_elsewhere = spent[after - 1] & ~spent[after] & ~spent[before]
            self._counts.missed += int(skipped[~went_elsewhere].sum())
        self._gaps.clear()

    def _share_a_counter(self, numbers: NDArray[np.uint8], gapped: Index) -> bool:
        """Whether the latest numbers are one run, of which some lie in a gap."""
        cells = self._cells
        if not len(gapped):
            return False
        behind = (cells.sequence[gapped, None] - numbers).view(np.int8).astype(np.int16)
        in_a_gap = (behind > 0) & (behind <= cells.skipped[gapped, None] + 1)
        return bool(in_a_gap.any() and np.ptp(behind[0]) <= 2 * _WINDOW + len(numbers))

    def _starts_again(self, stream: Stream, number: int, now: float) -> bool:
        """Whether this is the third stale packet in even steps, or no other has come for long."""
        after = self._cells.sequence.item(stream.cell), self._cells.heard.item(stream.cell)
        refused = stream.refused
        numbers = refused.numbers if refused and refused.after == after else ()
        if refused and numbers and now - refused.since >= _STUCK_SECONDS:
            return True
        if numbers[-1:] == (number,):
            return False
        numbers = (*(n for n in numbers[-2:] if n != after[0]), number)
        stream.refused = Refused(after, numbers, now)
        return len(numbers) == 3 and (numbers[0] + number - 2 * numbers[1]) % 256 == 0
