"""Sends one protocol's replies from its socket, a few at a time between frames."""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from ipaddress import IPv4Address, IPv4Network, IPv6Network

from controller.engine.node.outbox import TICK, Asker, Outbox
from controller.network.inlet import Inlet

_PRIVATE = [IPv4Network(text) for text in ("10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16")]
_LOOPBACK = IPv4Network("127.0.0.0/8")


def is_near(address: str, networks: Iterable[IPv4Network | IPv6Network]) -> bool:
    """Replies are larger than questions, so none goes to a stranger on the internet."""
    ip = IPv4Address(address)
    return any(ip in network for network in (*networks, *_PRIVATE, _LOOPBACK))


class Replier:
    def __init__(self, inlet: Inlet, build: Callable[[int, str], bytes]) -> None:
        """`build` makes the reply of some number for the asker at some address."""
        self._socket = inlet.socket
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
        for asker, reply in self._outbox.take(self._loop.time()):
            # No route, or a full buffer: whoever is really there asks again.
            with suppress(OSError):
                self._socket.sendto(self._build(reply, asker[0]), asker)
        if self._outbox.owes:
            self._timer = self._loop.call_later(TICK, self._send)
