"""Work for viewers, done so that it never keeps the event loop from a frame.

Such work is a generator that yields wherever it may pause.
"""

import asyncio
import json
import math
import time
from collections.abc import Callable, Generator, Iterable, Mapping
from itertools import islice
from typing import Generic, TypeVar

T = TypeVar("T")
Work = Generator[None, None, T]

_SLICE_SECONDS = 0.0005
_PAUSE_SECONDS = 0.001
"""A real pause, in which the boards' threads get the interpreter too."""
_REST = 9
"""After each second of work comes this much rest, so one job takes a tenth of the time at most."""
_ITEMS_AT_ONCE = 32


class Shared(Generic[T]):
    """One result for all who ask. If the venue changes under the work, it starts again."""

    def __init__(
        self,
        work: Callable[[], Work[T]],
        generation: Callable[[], int],
        clock: Callable[[], float] = time.perf_counter,
    ) -> None:
        self._work, self._generation, self._clock = work, generation, clock
        self._latest: tuple[T, float, int] | None = None
        self._rested = -math.inf
        self._turn = asyncio.Lock()

    async def get(self, max_age: float = 0.0) -> T:
        """A result begun at most `max_age` seconds before this call."""
        oldest = self._clock() - max_age
        async with self._turn:
            while True:
                if self._latest:
                    result, begun, generation = self._latest
                    if begun >= oldest and generation == self._generation():
                        return result
                await asyncio.sleep(max(0.0, self._rested - self._clock()))
                await self._attempt()

    async def _attempt(self) -> None:
        begun, generation, work = self._clock(), self._generation(), self._work()
        spent = 0.0
        while generation == self._generation():
            started = self._clock()
            try:
                while True:
                    next(work)
                    if self._clock() - started >= _SLICE_SECONDS:
                        break
            except StopIteration as done:
                self._latest = done.value, begun, generation
                return
            finally:
                # By the wall clock, so that viewers give way when the computer is busy.
                spent += self._clock() - started
                self._rested = begun + spent * (1 + _REST)
            await asyncio.sleep(_PAUSE_SECONDS)


def collect(items: Iterable[T]) -> Work[list[T]]:
    found = []
    for item in items:
        found.append(item)
        yield
    return found


def as_json(work: Work[Mapping[str, object]]) -> Work[str]:
    members = []
    for key, value in (yield from work).items():
        if isinstance(value, list | dict):
            kind, pieces = type(value), []
            items = iter(value.items() if isinstance(value, dict) else value)
            while some := kind(islice(items, _ITEMS_AT_ONCE)):
                pieces.append(json.dumps(some)[1:-1])
                yield
            opening, closing = ("{", "}") if kind is dict else ("[", "]")
            members.append(f'"{key}": {opening}{", ".join(pieces)}{closing}')
        else:
            members.append(f'"{key}": {json.dumps(value)}')
    return f"{{{', '.join(members)}}}"
