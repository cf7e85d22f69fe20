"""The demo's stand-in for a console: real sACN packets, unicast over loopback."""

import asyncio
import socket

import numpy as np

from controller.demo.animation import EFFECTS
from controller.demo.surfaces import surfaces
from controller.tools.streams import SacnStreams
from controller.venue.model import Endpoint, Venue
from protocols.wire.packets import SLOTS

PRIORITY = 50
"""Below a console's usual 100, so that a console takes over each universe it sends."""


class Sender:
    def __init__(self, venue: Venue) -> None:
        self._fps = venue.fps
        self._surfaces = [surface for surface in surfaces(venue) if surface.name in EFFECTS]
        slots = np.concatenate([surface.slots.ravel() for surface in self._surfaces])
        universes = np.unique(slots // SLOTS + 1).tolist()
        self._streams = SacnStreams("pixelgate demo", universes, PRIORITY)
        self._levels = np.zeros((universes[-1], SLOTS), np.uint8)

    def frame(self, time: float) -> list[bytes]:
        """One packet for each universe, with the animation as it is `time` seconds in."""
        for surface in self._surfaces:
            x, y = surface.cells.T.astype(np.float64)
            values = np.rint(EFFECTS[surface.name](x, y, time) * 0xFFFF).astype(np.uint16)
            slots = surface.slots
            # Coarse goes last: an 8-bit input has one slot for both.
            self._levels.put(slots[..., 1], values & 0xFF)
            self._levels.put(slots[..., 0], values >> 8)
        return self._streams.frame([self._levels[n - 1].tobytes() for n in self._streams.numbers])

    async def send_to(self, address: Endpoint) -> None:
        """Play until cancelled."""
        clock = asyncio.get_running_loop().time
        started, period = clock(), 1 / self._fps
        with socket.socket(type=socket.SOCK_DGRAM) as outlet:
            outlet.bind(("127.0.0.1", 0))
            while True:
                for packet in self.frame(clock() - started):
                    outlet.sendto(packet, address)
                await asyncio.sleep(period - (clock() - started) % period)
