"""An engine and its diagnosis on a clock that the test moves. No socket opens and no board runs."""

from collections import Counter
from pathlib import Path
from types import SimpleNamespace

from controller.engine.engine import Engine
from controller.engine.pipeline import Setup
from controller.manager.diagnosis.diagnosis import Diagnosis
from controller.patch.plan import compile_plan
from controller.venue.load import parse_venue
from outputs.rig import Rig
from protocols.wire.packets import Protocol
from protocols.wire.sacn import Discovery
from tests.support.packets import ARTNET_PORT, artdmx, e131
from tests.support.pcap import datagrams
from tests.support.venues import chain, loopback_venue

CONSOLE = "10.0.0.1"


class Socket(SimpleNamespace):
    __hash__ = object.__hash__


def venue_of(chains, **tables):
    return parse_venue(loopback_venue(chains, **{"fps": 20} | tables), Path("venue.toml"))


def strip(pixels, universe=1, **keys):
    return [chain("strip", "wall", 1, pixels, universe, **keys)]


class Bench:
    def __init__(self, chains=(), venue=None, **tables):
        venue = venue or venue_of(chains, **tables)
        self.now = 0.0
        self.kernel_drops = 0
        self.reload_problem = None
        self.ever = set()
        """The code of every finding so far."""
        rig = Rig(venue.boards)
        rig.submit = lambda frames: None
        rig.change = lambda specs: {}
        for writer in rig.writers.values():
            writer.stats.up = True
            writer.tried.set()
        self.engine = Engine(
            compile_plan(venue), rig, clock=lambda: self.now, wall=lambda: 1.8e9 + self.now
        )
        self.pipeline = self.engine.pipeline
        self.engine.network.inlets = {
            protocol: Socket(
                address=each.listen,
                buffer_bytes=0,
                inode=None,
                kernel_drops=lambda: self.kernel_drops,
            )
            for protocol, each in venue.listeners.items()
            if each.enabled
        }
        self.directory = self.engine.network.directory
        self.diagnosis = Diagnosis()
        self._sequences = Counter()
        self._review_at = 0.0

    @property
    def codes(self):
        return [finding.code for finding in self.diagnosis.findings]

    def only(self, code):
        assert self.codes == [code]
        return self.diagnosis.findings[0]

    def receive(self, protocol, packets, address=CONSOLE):
        sent = [(packet, (address, 1)) for packet in packets]
        for request, _ in self.pipeline.receiver.receive(protocol, sent, self.now):
            if isinstance(request, Discovery):
                self.directory.note(request, address, self.now)

    def artnet(self, levels, address=CONSOLE):
        self.receive(Protocol.ARTNET, [artdmx(*each) for each in levels.items()], address)

    def sacn(self, levels, address=CONSOLE, step=1, **keys):
        self._sequences[address] += step
        sequence = self._sequences[address] % 256
        packets = [e131(*each, sequence, **keys) for each in levels.items()]
        self.receive(Protocol.SACN, packets, address)

    def pass_time(self, seconds):
        self.now += seconds
        self.pipeline.advance(self.now)
        self.pipeline.receiver.expire(self.now)
        self.pipeline.advance(self.now)
        if self.now >= self._review_at:
            self._review_at = self.now + 0.999
            snapshot = self.engine.snapshot(with_levels=True)
            self.diagnosis.review(self.pipeline.plan, snapshot, self.reload_problem)
            self.ever.update(self.codes)

    def run(self, *senders, seconds=7):
        """Each sender is called once a second."""
        for _ in range(seconds):
            for send in senders:
                send()
            self.pass_time(1)
        return self

    def replay(self, capture, times=1):
        recorded = datagrams(capture)
        for _ in range(times):
            previous = recorded[0].time
            for each in recorded:
                self.pass_time(min(each.time - previous, 1))
                protocol = Protocol.ARTNET if each.port == ARTNET_PORT else Protocol.SACN
                self.receive(protocol, [each.payload], each.source_ip)
                previous = each.time
        return self

    def reload(self, chains, **tables):
        self.pipeline.change(Setup(compile_plan(venue_of(chains, **tables))))
