"""A receiver driven as the frame loop drives it, on a clock that the test moves."""

import numpy as np

from protocols.receiving.pairs import Pairs
from protocols.receiving.receiver import Receiver
from protocols.receiving.rules import Rules
from protocols.wire.packets import Protocol

CONSOLE = "10.0.0.1"
BACKUP = "10.0.0.2"


class Bench:
    def __init__(self, universes=(1,), pairs=(), sampling=0, priority_wait=0, **rules):
        self.universes = list(universes)
        wide = Pairs(len(self.universes))
        wide.add(np.array(pairs, np.intp).reshape(-1, 2))
        self.rules = Rules(sampling=sampling, priority_wait=priority_wait, **rules)
        self.receiver = Receiver(self.universes, self.rules, wide)
        self.now = 0.0
        self.frames = []
        """The levels of every frame shown: one bytes object for each universe."""

    def artnet(self, *packets, sender=CONSOLE, port=5000):
        self.send(Protocol.ARTNET, packets, sender, port)

    def sacn(self, *packets, sender=CONSOLE, port=5000):
        self.send(Protocol.SACN, packets, sender, port)

    def ddp(self, *packets, sender=CONSOLE, port=5000):
        self.send(Protocol.DDP, packets, sender, port)

    def send(self, protocol, packets, sender=CONSOLE, port=5000):
        self.receiver.receive(protocol, [(packet, (sender, port)) for packet in packets], self.now)
        self._update()

    def play(self, datagrams):
        start = self.now
        for datagram in datagrams:
            self.wait(start + datagram.time - self.now)
            protocol = Protocol.ARTNET if datagram.port == 6454 else Protocol.SACN
            self.send(protocol, [datagram.payload], datagram.source_ip)
        self.wait()

    def repatch(self, universes):
        self.universes = list(universes)
        self.receiver.repatch(self.universes, self.rules, Pairs(len(universes)), self.now)
        self._update()

    def wait(self, seconds=0.05):
        end = self.now + seconds
        while (due := self.receiver.deadline()) is not None and due <= end:
            self.now = max(due, self.now)
            self._update()
        self.now = end
        self.receiver.expire(self.now)
        self._update()

    def levels(self, universe=1, count=3):
        return list(self.receiver.merger.levels[self.universes.index(universe), :count])

    def shown(self, slot=0):
        """For each frame, that slot of every universe."""
        return [tuple(universe[slot] for universe in frame) for frame in self.frames]

    def dropped(self, protocol):
        return dict(self.receiver.counts[protocol].dropped)

    def _update(self):
        if self.receiver.update(self.now):
            rows = self.receiver.merger.levels[: len(self.universes)]
            self.frames.append([row.tobytes() for row in rows])
