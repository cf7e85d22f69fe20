"""Sends one protocol's replies from its socket, a few at a time between frames."""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import suppress

from controller.engine.node.outbox import TICK, Asker, Outbox
from controller.network.arrivals import send_from
from controller.network.inlet import Inlet


class Replier:
    def __init__(self, inlet: Inlet, build: Callable[[int, str], bytes]) -> None:
        """`build` makes the reply of some number, as given from one of our addresses."""
        self.inlet = inlet
        self._build = build
        self._outbox = Outbox()
        self._loop = asyncio.get_running_loop()
        self._timer: asyncio.TimerHandle | None = None

    def owe(self, asker: Asker, replies: Sequence[int], favoured: bool) -> None:
        if replies:
            self._outbox.ask(asker, replies, self._loop.time(), favoured)
            self._timer = self._timer or self._loop.call_later(TICK, self._send)

    def close(self) -> None:
        if self._timer:
            self._timer.cancel()

    def _send(self) -> None:
        self._timer = None
        for (address, port, asked), reply in self._outbox.take(self._loop.time()):
            # No route, or a full buffer: whoever is really there asks again.
            with suppress(OSError):
                send_from(self.inlet.socket, asked, self._build(reply, asked), (address, port))
        if self._outbox.owes:
            self._timer = self._loop.call_later(TICK, self._send)
