"""Frames a second of each board and source, from their counters."""

from collections import deque

from controller.link.snapshot import Snapshot

_SAMPLES = 3


class Rates:
    def __init__(self) -> None:
        self._samples: dict[str | int, deque[tuple[float, int]]] = {}

    def of(self, counted: str | int) -> float:
        """`counted` is a board's name or a source's number."""
        samples = self._samples.get(counted) or [(0.0, 0)]
        (start, first), (end, last) = samples[0], samples[-1]
        return round(max(0, last - first) / (end - start), 1) if end > start else 0.0

    def sample(self, snapshot: Snapshot) -> None:
        counts: dict[str | int, int] = {n: each.stats.frames for n, each in snapshot.boards.items()}
        counts.update((source.number, source.frames) for source in snapshot.input.sources)
        self._samples = {c: self._samples.get(c) or deque(maxlen=_SAMPLES) for c in counts}
        for counted, count in counts.items():
            self._samples[counted].append((snapshot.now, count))
