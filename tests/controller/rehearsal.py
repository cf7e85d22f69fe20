"""An engine on a clock that the test moves, with a rig that only remembers its frames."""

from collections import defaultdict
from datetime import UTC, datetime
from pathlib import Path

from controller.engine.engine import Engine
from controller.engine.pipeline import Setup
from controller.manager.manager import Manager
from controller.manager.web.metrics import make_registry
from controller.manager.web.status import status
from controller.patch.plan import compile_plan
from controller.venue.load import parse_venue
from outputs.rig import Rig
from protocols.wire.packets import Protocol
from tests.support.packets import artdmx, artsync

NEW_YEARS_NOON = datetime(2027, 1, 1, 12, tzinfo=UTC).timestamp()
LOOPBACK = """
version = 1
[http]
listen = "127.0.0.1:0"
[artnet]
listen = "127.0.0.1:0"
[sacn]
listen = "127.0.0.1:0"
multicast = false
sampling_s = 0
"""


def venue(*chains, extra=""):
    """Each chain is its keys, parted by semicolons. Unless they say otherwise, it is named a, b,
    c, and is on the next port of board "wall" at universe 1."""
    text, boards = "", {}
    for number, keys in enumerate(chains):
        table = {"name": f'"{chr(97 + number)}"', "board": '"wall"', "port": number + 1}
        table |= {"chip": '"ws2816"', "pixels": 1, "universe": 1}
        table |= dict(map(str.strip, key.split("=")) for key in keys.split(";") if key.strip())
        boards[table["board"]] = f'[[board]]\nname = {table["board"]}\ndriver = "virtual"\n'
        text += "[[chain]]\n" + "".join(f"{k} = {v}\n" for k, v in table.items() if v != "")
    return parse_venue(LOOPBACK + "".join(boards.values()) + text + extra, Path("venue.toml"))


class Rehearsal:
    def __init__(self, *chains, extra="", wall=NEW_YEARS_NOON):
        self.wall = wall
        """The wall clock when `now` is 0."""
        self.frames = defaultdict(list)
        self.log = []
        self.now = 0.0
        plan = compile_plan(venue(*chains, extra=extra))
        self.writers = Rig(plan.venue.boards).writers
        self.engine = Engine(
            plan, rig=self, clock=lambda: self.now, wall=lambda: self.wall + self.now
        )
        self.pipeline = self.engine.pipeline

    def submit(self, frames):
        self.log.append((self.now, frames))
        for board, frame in frames.items():
            self.frames[board].append(frame)

    def change(self, specs):
        self.writers = Rig(specs).writers
        return {spec.name: spec.name for spec in specs if spec.name in self.pipeline.plan.boards}

    def reload(self, *chains, extra=""):
        self.pipeline.change(Setup(compile_plan(venue(*chains, extra=extra))))
        return self

    def send(self, *universes, first=1):
        """Send these slots by Art-Net on successive universes, and let them show."""
        packets = [artdmx(first - 1 + n, slots) for n, slots in enumerate(universes)]
        self.receive(Protocol.ARTNET, packets)
        self.wait()
        return self

    def receive(self, protocol, packets):
        self.pipeline.receiver.receive(protocol, [(p, ("10.0.0.1", 1)) for p in packets], self.now)
        self.pipeline.advance(self.now)

    def wait(self, seconds=0.05):
        self.now += seconds
        self.pipeline.advance(self.now)
        self.pipeline.receiver.expire(self.now)
        self.pipeline.advance(self.now)

    def play(self, seconds):
        """Let time pass, and wake the show exactly when it asks."""
        end = self.now + seconds
        while (due := self._advance()) is not None and due <= end:
            assert due > self.now
            self.now = due
        self.now = end
        return self

    def stream(self, looks, rate=40):
        """Send each look, a list of universes, as a frame with ArtSync."""
        for universes in looks:
            packets = [artdmx(n, slots) for n, slots in enumerate(universes)]
            self.receive(Protocol.ARTNET, [*packets, artsync()])
            self.play(1 / rate)
        return self

    @property
    def resting(self):
        return self.pipeline.advance(self.now) is None

    async def ask(self, request):
        """In place of the link."""
        return await self.engine.answer(request)

    def manager(self):
        plan = self.pipeline.plan
        return Manager(self, plan, self.engine.snapshot(), plan.venue.http)

    def reports(self):
        """A function that gives a metric's value, and the status."""
        manager = self.manager()
        registry = make_registry(manager, manager.latest)
        return registry.get_sample_value, status(manager, manager.latest)

    def wires(self, port=1, board="wall", since=0.0):
        """The time and line bytes of every frame."""
        shown = [(t, frames[board]) for t, frames in self.log if board in frames and t >= since]
        return [(t, self.wire(port, board, frame)) for t, frame in shown]

    def wire(self, port=1, board="wall", frame=None):
        data = (frame or self.frames[board][-1]).data
        for candidate in self.pipeline.plan.boards[board].spec.ports:
            if candidate.number == port:
                return data[: candidate.length]
            data = data[candidate.length :]
        raise KeyError(port)

    def _advance(self):
        return self.pipeline.advance(self.now)
