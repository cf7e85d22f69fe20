"""A show on a clock that the test moves, with a rig that only remembers its frames."""

from collections import defaultdict
from pathlib import Path
from types import SimpleNamespace

from controller.engine.pipeline import Pipeline, Setup
from controller.engine.playback.transport import Playback
from controller.manager.web.metrics import make_registry
from controller.manager.web.rates import Rates
from controller.manager.web.status import status
from controller.venue.load import parse_venue
from protocols.receiving.discovery import Directory
from protocols.wire.packets import Protocol
from tests.support.packets import artdmx, artsync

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


def finish(work):
    """The result of work that pauses."""
    while True:
        try:
            next(work)
        except StopIteration as done:
            return done.value


class Rehearsal:
    def __init__(self, *chains, extra=""):
        self.frames = defaultdict(list)
        self.log = []
        self.writers = {}
        self.now = 0.0
        self.show = Pipeline(venue(*chains, extra=extra), rig=self, clock=lambda: self.now)

    def submit(self, frames):
        self.log.append((self.now, frames))
        for board, frame in frames.items():
            self.frames[board].append(frame)

    def change(self, specs):
        return {spec.name: spec.name for spec in specs if spec.name in self.show.plan.boards}

    def reload(self, *chains, extra=""):
        self.show.change(Setup(venue(*chains, extra=extra)))
        return self

    def send(self, *universes, first=1):
        """Send these slots by Art-Net on successive universes, and let them show."""
        packets = [artdmx(first - 1 + n, slots) for n, slots in enumerate(universes)]
        self.receive(Protocol.ARTNET, packets)
        self.wait()
        return self

    def receive(self, protocol, packets):
        self.show.receiver.receive(protocol, [(p, ("10.0.0.1", 1)) for p in packets], self.now)
        self.show.advance(self.now)

    def wait(self, seconds=0.05):
        self.now += seconds
        self.show.advance(self.now)
        self.show.receiver.expire(self.now)
        self.show.advance(self.now)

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
        return self.show.advance(self.now) is None

    def reports(self):
        """A function that gives a metric's value, and the status."""
        network = SimpleNamespace(inlets={}, groups=None, directory=Directory())
        diagnosis = SimpleNamespace(findings=[])
        service = SimpleNamespace(
            show=self.show, network=network, diagnosis=diagnosis, reload_problem=None
        )
        service.playback = Playback(self.show)
        state = finish(status(service, Rates(self.show)))
        return make_registry(self.show, network).get_sample_value, state

    def wires(self, port=1, board="wall", since=0.0):
        """The time and line bytes of every frame."""
        shown = [(t, frames[board]) for t, frames in self.log if board in frames and t >= since]
        return [(t, self.wire(port, board, frame)) for t, frame in shown]

    def wire(self, port=1, board="wall", frame=None):
        data = (frame or self.frames[board][-1]).data
        for candidate in self.show.plan.boards[board].spec.ports:
            if candidate.number == port:
                return data[: candidate.length]
            data = data[candidate.length :]
        raise KeyError(port)

    def _advance(self):
        return self.show.advance(self.now)
