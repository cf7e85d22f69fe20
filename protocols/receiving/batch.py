"""Packets that were read together, laid out so that numpy can look at them all at once."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from hashlib import blake2b
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Sender = tuple[Any, ...]
"""As `socket.recvfrom` gives it: host, port, and more for IPv6."""
Datagram = tuple[bytes, Sender]

LENGTH_AT = 28
PACKET_AT = 32
SHORTEST_ROW = 672
"""Room for the longest packet of levels."""


class Batch(NamedTuple):
    rows: NDArray[np.uint8]
    """For each packet: bytes that are the same only for the same sender, its length in four bytes,
    and the packet. What follows it in the row means nothing."""
    datagram: Callable[[int], Datagram]

    def datagrams(self) -> Iterator[Datagram]:
        return map(self.datagram, range(len(self.rows)))

    @classmethod
    def of(cls, datagrams: Sequence[Datagram]) -> "Batch":
        rows = b"".join(
            (_mark(sender) + len(packet).to_bytes(4) + packet)[:SHORTEST_ROW].ljust(SHORTEST_ROW)
            for packet, sender in datagrams
        )
        return cls(np.frombuffer(rows, np.uint8).reshape(-1, SHORTEST_ROW), datagrams.__getitem__)


@lru_cache(maxsize=256)
def _mark(sender: Sender) -> bytes:
    return blake2b(repr(sender).encode(), digest_size=LENGTH_AT).digest()
