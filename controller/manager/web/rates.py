"""Frames a second of each board and source, from their counters."""

import asyncio
import time
from collections import deque

from controller.engine.pipeline import Pipeline

_PERIOD = 0.5
_PERIODS = 4


class Rates:
    def __init__(self, show: Pipeline) -> None:
        self._show = show
        self._samples: dict[object, deque[tuple[float, int]]] = {}

    def of(self, counted: object) -> float:
        """`counted` is a writer or a source."""
        samples = self._samples.get(counted)
        if not samples or len(samples) < 2:
            return 0.0
        (start, first), (end, last) = samples[0], samples[-1]
        return round(max(0, last - first) / (end - start), 1)

    def sample(self, now: float) -> None:
        counts: dict[object, int] = {w: w.stats.frames for w in self._show.rig.writers.values()}
        counts.update((source, source.frames) for source in self._show.receiver.sources.values())
        self._samples = {c: self._samples.get(c) or deque(maxlen=_PERIODS + 1) for c in counts}
        for counted, count in counts.items():
            self._samples[counted].append((now, count))

    async def follow(self) -> None:
        while True:
            self.sample(time.monotonic())
            await asyncio.sleep(_PERIOD)
