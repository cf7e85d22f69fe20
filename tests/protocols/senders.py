"""A model of senders: one working console, with any mix of habits, on a network that loses nothing.

It shares no code with the receiver. Each universe carries the number of the frame in which it last
changed, rising in one slot and falling in the next, so that no mix of two frames looks like one.
"""

import random
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from tests.support.packets import artdmx, e131

FRAMES = 60
UPSET = 30
"""The frame at which the sender's one upset happens."""


class Packet(NamedTuple):
    time: float
    data: bytes
    sender: tuple[str, int]


@dataclass
class Sender:
    seed: int
    protocol: str
    universes: int
    fps: int
    order: str
    duty: float
    """The share of the frame period over which a frame's packets are spread."""
    jitter: float
    numbering: str
    elsewhere: int
    """Numbers of a shared counter that go to other nodes in each frame."""
    duplicates: float | None
    """How long after each packet it comes again."""
    second_route: float | None
    """How long after each packet it comes from another address."""
    ports: str
    sends: str
    upset: str | None

    @classmethod
    def draw(cls, seed):
        pick = random.Random(seed).choice
        sender = cls(
            seed,
            protocol=pick(["artnet", "sacn", "sacn with a CID for each universe"]),
            universes=pick([1, 2, 3, 8, 8, 20]),
            fps=pick([25, 30, 44]),
            order=pick(["rising", "rising", "falling", "its own", "shuffled"]),
            duty=pick([0.01, 0.2, 0.6, 1]),
            jitter=pick([0, 0.0003]),
            numbering=pick(["by universe", "by universe", "none", "stuck", "shared"]),
            elsewhere=pick([0, 0, 4, 47, 232]),
            duplicates=pick([None, None, 0.0005, 0.003]),
            second_route=pick([None, None, 0.0002, 0.07]),
            ports=pick(["one", "one", "one for each universe", "one for each packet"]),
            sends=pick(["all", "all", "all, though some are still", "changes"]),
            upset=pick([None, "late packet", "stall", "restart", "first route stops"]),
        )
        # Where nothing in the packets or their timing marks a frame's end, nobody can find it.
        if sender.sends == "changes":
            sender.duty = min(sender.duty, 0.2)
        if sender.order == "shuffled" or (sender.order == "falling" and sender.universes == 2):
            sender.duty = min(sender.duty, 0.6 if sender.universes > 3 else 0.2)
        if sender.universes <= 3 and sender.order == "its own":
            sender.duty = min(sender.duty, 0.2)
        # Those are so many separate programs, for all that a receiver can tell.
        if sender.ports != "one" and sender.numbering == "shared" and sender.sends == "changes":
            sender.elsewhere = 0
        return sender

    def play(self):
        """The frames that it sends, and its packets in the order in which they arrive."""
        dice, universes = random.Random(self.seed), list(range(1, self.universes + 1))
        own_order = dice.sample(universes, len(universes))
        still = [] if self.sends == "all" else universes[1::3]
        changed, frames, packets = {}, [], []
        counters, start, port = Counter({"first": dice.randrange(255)}), 0.0, 40_000
        for frame in range(1, FRAMES + 1):
            start += 1 / self.fps
            if frame == UPSET and self.upset == "restart":
                counters, start, port = Counter(), start + 0.5, 41_000
            order = {"rising": universes, "falling": universes[::-1], "its own": own_order}.get(
                self.order
            ) or dice.sample(universes, len(universes))
            moving = [u for u in order if frame == 1 or u not in still]
            if self.sends == "changes" and frame > 1:
                moving = [u for u in moving if dice.random() < 0.7] or moving[:1]
            changed |= dict.fromkeys(moving, frame)
            frames.append(tuple(levels(changed[u]) for u in universes))
            sent = moving if self.sends == "changes" and frame % 20 else order
            victim = dice.randrange(len(sent)) if frame == UPSET else None
            counters["shared"] += self.elsewhere
            time = start
            for place, universe in enumerate(sent):
                due = start + place * self.duty / self.fps / len(universes)
                time = max(time + 1e-6, due + dice.uniform(0, self.jitter))
                time += 0.006 * (place == victim and self.upset == "stall")
                late = 0.006 * (place == victim and self.upset == "late packet")
                data = self._packet(universe, changed[universe], counters)
                own_port = {"one": 0, "one for each universe": universe}.get(self.ports)
                own_port = dice.randrange(20_000) if own_port is None else own_port
                packets += self._deliveries(frame, time + late, data, port + own_port)
        return frames, sorted(packets, key=lambda packet: packet.time)

    def _packet(self, universe, frame, counters):
        counter = "shared" if self.numbering == "shared" else universe
        counters[counter] += 1
        count = counters["first"] + counters[counter]
        number = (count - 1) % 255 + 1 if self.protocol == "artnet" else count % 256
        number = {"none": 0, "stuck": 7}.get(self.numbering, number)
        if self.protocol == "artnet":
            return artdmx(universe - 1, levels(frame), number)
        cid = (1 if self.protocol == "sacn" else universe).to_bytes(16)
        return e131(universe, levels(frame), number, cid=cid)

    def _deliveries(self, frame, time, data, port):
        routes = {"10.0.0.1": 0.0}
        if self.second_route is not None:
            routes["10.0.1.1"] = self.second_route
            if self.upset == "first route stops" and frame >= UPSET:
                del routes["10.0.0.1"]
        copies = [0] if self.duplicates is None else [0, self.duplicates]
        return [
            Packet(time + lag + later, data, (address, port))
            for address, lag in routes.items()
            for later in copies
        ]


def levels(frame):
    return bytes([frame, 255 - frame])
