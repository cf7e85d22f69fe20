"""Boards that are plugged in but not in the venue."""

import asyncio
import math
import os
import time
from collections.abc import Callable, Iterator
from itertools import count

from controller.venue.model import Venue
from outputs import drivers
from outputs.board import Found

_FRESH_SECONDS = 3.0


class Newcomers:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._found: list[Found] = []
        self._looked = -math.inf
        self._turn = asyncio.Lock()

    async def find(self, venue: Venue) -> list[tuple[Found, dict[str, str]]]:
        """Each with the keys of a [[board]] for it."""
        async with self._turn:
            if self._clock() - self._looked >= _FRESH_SECONDS:
                self._found = await asyncio.to_thread(drivers.discover)
                self._looked = self._clock()
            return await asyncio.to_thread(list, _offers(self._found, venue))


def _offers(plugged_in: list[Found], venue: Venue) -> Iterator[tuple[Found, dict[str, str]]]:
    serials = {board.serial.casefold() for board in venue.boards if board.serial}
    devices = {os.path.realpath(board.device) for board in venue.boards if board.device}
    taken = {board.name for board in venue.boards} | venue.hosts.keys()
    names = (name for n in count(1) if (name := f"board-{n}") not in taken)
    for found in plugged_in:
        if (found.serial or "").casefold() in serials:
            continue
        if found.device and os.path.realpath(found.device) in devices:
            continue
        where = {"serial": found.serial} if found.serial else {"device": found.device}
        values = {"name": next(names), "driver": found.driver, "host": venue.node, **where}
        yield found, {key: value for key, value in values.items() if value}
