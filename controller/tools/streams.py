"""The packets of a sender: one for each universe, frame after frame."""

import itertools
import uuid
from collections.abc import Iterator, Sequence

from sacn.messages.data_packet import DataPacket

from protocols.wire import artnet

_TERMINATIONS = 3


class ArtNetStreams:
    def __init__(self, addresses: Sequence[int]) -> None:
        self.numbers = addresses
        self._sequence = itertools.cycle(range(1, 256))

    def frame(self, levels: Sequence[bytes]) -> list[bytes]:
        sequence = itertools.repeat(next(self._sequence))
        return list(map(artnet.encode_dmx, self.numbers, levels, sequence))

    def ending(self) -> Iterator[list[bytes]]:
        """Art-Net has no way to say so."""
        return iter(())


class SacnStreams:
    # Only the sacn package's packets are used. Its sender binds port 5568, broadcasts discovery,
    # and can choose neither the port it sends to nor the interface for multicast.

    def __init__(self, name: str, universes: Sequence[int], priority: int) -> None:
        self.numbers = universes
        cid = tuple(uuid.uuid4().bytes)
        self._packets = [DataPacket(cid, name, u, priority=priority) for u in universes]

    def frame(self, levels: Sequence[bytes]) -> list[bytes]:
        for packet, slots in zip(self._packets, levels, strict=True):
            packet.dmxData = slots
        return self._next()

    def ending(self) -> Iterator[list[bytes]]:
        for packet in self._packets:
            packet.option_StreamTerminated = True
        return (self._next() for _ in range(_TERMINATIONS))

    def _next(self) -> list[bytes]:
        for packet in self._packets:
            packet.sequence_increase()
        return [bytes(packet.getBytes()) for packet in self._packets]
