"""One result for all who ask, so that many viewers cost no more than one."""

import asyncio
import math
import time
from collections.abc import Awaitable, Callable
from typing import Generic, TypeVar

T = TypeVar("T")


class Shared(Generic[T]):
    def __init__(
        self,
        make: Callable[[], Awaitable[T]],
        generation: Callable[[], int],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._make, self._generation, self._clock = make, generation, clock
        self._begun, self._made_for = -math.inf, -1
        self._turn = asyncio.Lock()

    async def get(self, max_age: float = 0.0) -> T:
        """A result for the present venue, begun at most `max_age` seconds before this call."""
        oldest = self._clock() - max_age
        async with self._turn:
            if self._begun < oldest or self._made_for != self._generation():
                begun = self._clock()
                self._result = await self._make()
                self._begun, self._made_for = begun, self._generation()
            return self._result
