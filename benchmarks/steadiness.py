"""Whether a serial board's picture keeps moving, whatever is done to the manager."""

import select
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from typing import NamedTuple

import numpy as np
import psutil

from benchmarks import admin
from benchmarks.launch import script
from benchmarks.load import RATE, Sent
from benchmarks.peers import loopback_address
from benchmarks.report import Figure, Result
from benchmarks.trial import FULL_SIZE, GAMMA
from tests.outputs.stock.terminal import Terminal
from tests.support.footprint import family
from tests.support.pixelgate import Pixelgate
from tests.support.process import Process
from tests.support.venues import chain, full_ports, loopback_venue
from tests.support.waiting import wait_until

STOP_SECONDS = 2 / RATE
"""A picture that lasts longer has stood still: a whole frame's turn was missed."""
NOISE_PERCENT = 1
FRAME_BYTES, STAMP = 12, slice(6, 8)
"""Of Adalight, for one WS2816."""


class Stillness(NamedTuple):
    percent: float
    longest_ms: float


class Phase(NamedTuple):
    sent: Sent
    ours: Stillness
    relay: Stillness
    rounds: int
    """How often the disturbance was repeated."""


def stillness(changes, start, end) -> Stillness:
    """Between two times, of a picture that changed at the times given."""
    lasted = np.diff([start, *(time for time in changes if start < time < end), end])
    stopped = lasted[lasted > STOP_SECONDS].sum()
    return Stillness(float(100 * stopped / (end - start)), float(1000 * lasted.max()))


def steady(plan):
    for setup in plan.every_setup([512, FULL_SIZE], 15, protocols=["sacn"], pacings=["burst"]):
        with ExitStack() as stack:
            stage = _Stage(setup, stack)
            stage.watch(setup.warm_up_frames, _nothing)
            phases = {"Calm": stage.watch(setup.frames, _nothing)}
            with admin.open_pages(stage.pixelgate):
                phases["Editing"] = stage.watch(setup.frames, stage.edit)
            phases["Manager killed"] = stage.watch(setup.frames, stage.kill_manager)
            with stage.manager_stopped():
                phases["Manager stopped"] = stage.watch(setup.frames, _nothing)
        yield _result(setup, phases)


def _result(setup, phases) -> Result:
    figures, spoilt, calm = [], [], phases["Calm"]
    for name, (sent, ours, relay, _) in phases.items():
        most = round(max(calm.ours.percent, relay.percent) + NOISE_PERCENT, 2)
        target = None if name == "Calm" else ("at most", most)
        figures += [
            Figure(f"{name}: stood still", ours.percent, "%", target),
            Figure(f"{name}: stood still, relay", relay.percent, "%"),
            Figure(f"{name}: longest picture", ours.longest_ms, "ms"),
            Figure(f"{name}: longest picture, relay", relay.longest_ms, "ms"),
        ]
        spoilt += [f"{name}: {flaw}" for flaw in sent.flaws()]
        spoilt += [f"{name}: even the relay stood still"] * (relay.percent > NOISE_PERCENT)
    figures += [
        Figure("Editing: saves", phases["Editing"].rounds, "", ("at least", 1)),
        Figure("Manager killed: times", phases["Manager killed"].rounds, "", ("at least", 1)),
    ]
    return Result(f"A serial board beside a bare relay: {setup}", figures, spoilt)


def _nothing(_):
    time.sleep(0.1)


class _Stage:
    """pixelgate and the relay, each with a sender and a pseudo-terminal of its own."""

    def __init__(self, setup, stack):
        self.pixelgate = pixelgate = Pixelgate("", setup.host)
        self._terminals = ours, theirs = [
            stack.enter_context(Terminal(pixelgate.folder / name)) for name in ("board", "relay")
        ]
        self._texts = [_venue(setup, ours, gamma) for gamma in (GAMMA, GAMMA + 0.1)]
        pixelgate.venue_path.write_text(self._texts[-1])
        stack.enter_context(pixelgate).wait_until_ready()
        relay = stack.enter_context(Process(script("bare_relay", theirs.path), setup.host))
        stack.callback(lambda: [terminal.unplug() for terminal in self._terminals])
        self._loads = {
            pixelgate.listening(setup.protocol): stack.enter_context(setup.load()),
            loopback_address(relay): stack.enter_context(setup._replace(universes=1).load()),
        }
        self._pool = stack.enter_context(ThreadPoolExecutor(3))

    def watch(self, frames, disturb) -> Phase:
        sending = [self._pool.submit(load.send, frames, to) for to, load in self._loads.items()]

        def over():
            return all(each.done() for each in sending)

        reading, rounds = self._pool.submit(self._changes, over), 0
        while not over():
            disturb(rounds)
            rounds += 1
        sent = [each.result() for each in sending]
        ours, relay = (
            stillness(changes, each.first_packet[0], each.last_packet[-1] + 1 / RATE)
            for changes, each in zip(reading.result(), sent, strict=True)
        )
        return Phase(sent[0], ours, relay, rounds)

    def edit(self, number):
        admin.validate(self.pixelgate, self._texts[number % 2])
        admin.save(self.pixelgate, self._texts[number % 2])
        admin.reload(self.pixelgate)

    def kill_manager(self, _):
        def returns():
            return self.pixelgate.log.count("the page is back")

        before = returns()
        family(self.pixelgate.pid)[1].kill()
        wait_until(lambda: returns() > before, "another manager")

    @contextmanager
    def manager_stopped(self):
        """The engine replaces it meanwhile, if there is time."""
        manager = family(self.pixelgate.pid)[1]
        manager.suspend()
        yield
        with suppress(psutil.NoSuchProcess):
            manager.resume()

    def _changes(self, over) -> list[list[float]]:
        """For each terminal, when it got a frame with a new stamp."""
        changes, stamps = {each: [] for each in self._terminals}, {}
        while not over():
            select.select([each.master for each in changes], [], [], 0.1)
            for terminal, times in changes.items():
                while len(data := terminal.read()) >= FRAME_BYTES:
                    terminal.received = data[FRAME_BYTES:]
                    if data[STAMP] != stamps.get(terminal):
                        stamps[terminal] = data[STAMP]
                        times.append(time.monotonic())
        return list(changes.values())


def _venue(setup, terminal, gamma) -> str:
    """The serial board comes last, and shows the first pixel of the last universe to arrive."""
    chains = full_ports(setup.universes, gamma=gamma)
    names = dict.fromkeys(each["board"] for each in chains)
    boards = [{"name": name, "driver": "virtual"} for name in names]
    serial = {"name": "serial", "driver": "adalight", "device": str(terminal.path)}
    probe = chain("probe", "serial", 1, 1, setup.universes, depth=16)
    return loopback_venue([*chains, probe], board=[*boards, serial])
