"""Whether the console lays its pixels out in the universes as the patch does.

Packet length tells when it is short. Many consoles pad every packet to 512 slots, and then the
levels have to tell. Any picture may leave pixels dark, so dark slots alone are never evidence.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from controller.link.snapshot import Snapshot
from controller.manager.diagnosis.finding import Finding
from controller.manager.diagnosis.layout import Layout
from controller.patch.plan import Plan
from controller.text import universe_list

_ROWS_A_REVIEW = 64
_SIGHTINGS = 2
_PATIENCE = 10
"""Looks at a row that show nothing either way, after which a suspicion is dropped."""
_USUAL_SIZES = (480, 510, 512)
_LEAST_FILL = 384
"""A universe with fewer channels than this was not meant to be full."""
_NEAR = 64
_ALIKE = 32
"""Neighbouring pixels of most pictures differ by less."""
_LONGEST_RUN = 64
_SAMPLE = 24


class _Verdict(NamedTuple):
    kind: Literal["packing", "depth", "short"]
    sent: int = 0
    expected: int = 0
    certain: bool = True


@dataclass
class _Suspicion:
    verdict: _Verdict
    sightings: int = 0
    misses: int = 0


class Packing:
    """Looks at a few universes each time, in turn, which keeps the cost low."""

    def __init__(self, plan: Plan, layout: Layout) -> None:
        self._layout = layout
        self._universes = plan.universes
        self._mixed = {row for row, _ in plan.controls.values()}
        """Rows with control channels, which are no evidence about pixels."""
        self._longest = [0] * len(self._universes)
        self._highest_lit = [0] * len(self._universes)
        """This and the longest packet are since the universe last came alive."""
        self._suspicions: dict[int, _Suspicion] = {}
        self._next = 0

    def review(self, state: Snapshot) -> Iterator[Finding]:
        self._live, self._levels = state.input.live, state.levels
        rows = range(self._next, min(self._next + _ROWS_A_REVIEW, len(self._universes)))
        self._next = rows.stop if rows.stop < len(self._universes) else 0
        lengths = state.input.lengths[rows.start : rows.stop].tolist()
        pictures = {}
        for row, length in zip(rows, lengths, strict=True):
            if length and self._live[row] and row not in self._mixed:
                pictures[row] = slots = self._slots(row)
                self._longest[row] = max(self._longest[row], length)
                self._highest_lit[row] = max(self._highest_lit[row], len(slots.rstrip(b"\0")))
            else:
                self._longest[row] = self._highest_lit[row] = 0
                self._suspicions.pop(row, None)
        for row, slots in pictures.items():
            self._weigh(row, self._judge(row, slots))
        alike = defaultdict(list)
        for row, suspicion in self._suspicions.items():
            if suspicion.sightings >= _SIGHTINGS:
                alike[suspicion.verdict].append(self._universes[row])
        return (_finding(verdict, numbers) for verdict, numbers in alike.items())

    def _slots(self, row: int) -> bytes:
        return b"" if self._levels is None else self._levels[row].tobytes()

    def _weigh(self, row: int, verdict: _Verdict | None) -> None:
        suspicion = self._suspicions.get(row)
        if verdict:
            if not suspicion or suspicion.verdict != verdict:
                suspicion = self._suspicions[row] = _Suspicion(verdict)
            suspicion.sightings, suspicion.misses = suspicion.sightings + 1, 0
        elif suspicion:
            suspicion.misses += 1
            was = suspicion.verdict
            disproved = was.certain or 0 < was.sent < self._highest_lit[row]
            if disproved or suspicion.misses >= _PATIENCE:
                del self._suspicions[row]

    def _judge(self, row: int, slots: bytes) -> _Verdict | None:
        end, formats = self._layout.ends[row], self._layout.formats[row]
        colours, bits = min(formats)
        if self._longest[row] < end:
            return self._judge_length(row, all(bits == 16 for _, bits in formats))
        if len(formats) > 1:
            return None
        width = colours * bits // 8
        if bits == 16 and end >= _SAMPLE and _repeats(slots[:_SAMPLE], colours):
            return _Verdict("depth", certain=False)
        if not self._layout.crossed[row] or not self._highest_lit[row + 1]:
            return None
        if self._highest_lit[row] > end:
            size = self._fills_more(row, slots, width)
        elif self._highest_lit[row] < end:
            size = self._wash_ends_early(row, slots, width) or self._spills_over(row, width)
        else:
            return None
        return _Verdict("packing", size, end, certain=False) if size else None

    def _judge_length(self, row: int, all_16_bit: bool) -> _Verdict:
        length, layout = self._longest[row], self._layout
        end = layout.ends[row]
        follows = self._universes[row + 1 : row + 2] == (self._universes[row] + 1,)
        next_is_live = follows and bool(self._live[row + 1])
        unsent = layout.ends[row + 1] if layout.crossed[row] and not next_is_live else 0
        # Art-Net pads to an even length.
        if all_16_bit and length - (end + unsent) // 2 in (0, 1):
            return _Verdict("depth")
        full = next_is_live and length >= _LEAST_FILL
        return _Verdict("packing" if full else "short", length, end)

    def _fills_more(self, row: int, slots: bytes, width: int) -> int | None:
        """The picture carries on beyond the patch's last channel."""
        end, size = self._layout.ends[row], self._highest_lit[row]
        last, spare = slots[end - width : end], slots[end : end + width]
        if not any(last) or not any(spare):
            return None
        carries_on = all(abs(a - b) <= _ALIKE for a, b in zip(last, spare, strict=False))
        # One colour on every channel of every universe is a test, and fits any patch.
        if not carries_on or self._slots(row + 1)[:width] == last == slots[:width]:
            return None
        return next(usual for usual in _USUAL_SIZES if usual >= size)

    def _wash_ends_early(self, row: int, slots: bytes, width: int) -> int | None:
        """Every pixel is lit up to a gap that never has been, and so is the next universe."""
        end = self._layout.ends[row]
        size = -(-self._highest_lit[row] // width) * width
        # One dark pixel is too easily part of a picture; 510 against 512 has no whole one.
        if not _LEAST_FILL <= size < end or end - size == width:
            return None
        due_in_gap = slots[size - width : size][: end - size]
        if not any(due_in_gap) or bytes(2 * width - 1) in slots[:size]:
            return None
        return size if any(self._slots(row + 1)[:width]) else None

    def _spills_over(self, row: int, width: int) -> int | None:
        """The chain's last universe is lit beyond its end, by no more than the gaps before it."""
        layout, lit = self._layout, self._highest_lit
        end = layout.ends[row]
        size = next(usual for usual in _USUAL_SIZES if usual >= lit[row])
        if size >= end or size % width or size - lit[row] > _NEAR:
            return None
        first = last = row
        while first and layout.crossed[first - 1] and row - first < _LONGEST_RUN:
            first -= 1
        while layout.crossed[last] and last - row < _LONGEST_RUN:
            last += 1
        spilt = lit[last] - layout.ends[last]
        agreed = max(lit[first:last]) <= size
        return size if agreed and 0 < spilt <= (end - size) * (last - first) else None


def _repeats(slots: bytes, colours: int) -> bool:
    """One 8-bit colour, pixel after pixel. Grey looks the same at either depth."""
    return slots[colours:] == slots[:-colours] and slots[2:] != slots[:-2]


def _finding(verdict: _Verdict, numbers: list[int]) -> Finding:
    subject = universe_list(numbers)
    if verdict.kind == "depth":
        return Finding(
            "depth_differs",
            "warning",
            subject,
            f"The console seems to send 8 bits a colour on {subject}; the patch expects 16.",
            "Set depth = 8 on those chains, or use 16-bit fixtures in the console.",
        )
    if verdict.kind == "packing":
        return Finding(
            "packing_differs",
            "warning",
            subject,
            f"The console {'fills' if verdict.certain else 'seems to fill'} {verdict.sent} "
            f"channels a universe, the patch expects {verdict.expected} ({subject}).",
            f"Set universe_size = {verdict.sent} on those chains, or make the console fill "
            f"{verdict.expected}.",
        )
    return Finding(
        "short_universe",
        "info",
        subject,
        f"The console sends only {verdict.sent} channels on {subject}, and the patch reads up to "
        f"channel {verdict.expected}.",
        "If the last pixels stay dark, patch them in the console.",
    )
