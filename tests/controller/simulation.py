"""The real FrameLoop, Show and Receiver on a clock that the test moves, with one fake socket."""

from collections import deque
from types import SimpleNamespace

from controller.engine import loop as loop_module
from controller.engine.pipeline import Setup
from controller.network.readers import BATCH
from controller.patch.plan import compile_plan
from protocols.receiving.batch import Batch
from tests.controller.rehearsal import Rehearsal, venue

WAKE = 0.00005


def nothing(*_):
    pass


class Inlet(SimpleNamespace):
    __hash__ = object.__hash__


class Timer:
    def __init__(self, due, call):
        self.due, self.call, self.cancelled = due, call, False

    def when(self):
        return self.due

    def cancel(self):
        self.cancelled = True


class Simulation(Rehearsal):
    def __init__(self, monkeypatch, protocol, packets, *chains):
        """`packets` are (time, bytes), in order."""
        super().__init__(*chains)
        self.queue, self.timers = deque(packets), []
        self.inlet = Inlet(protocol=protocol, socket=0, drain=self.drain, patience=1.0)
        self.add_reader = self.remove_reader = nothing
        network = SimpleNamespace(
            every_inlet=[self.inlet],
            answer=nothing,
            review=nothing,
            open_inlets=nothing,
            change=nothing,
        )
        monkeypatch.setattr(loop_module, "asyncio", SimpleNamespace(get_running_loop=lambda: self))
        monkeypatch.setattr(loop_module, "time", SimpleNamespace(sleep=self.sleep))
        self.loop = loop_module.FrameLoop(self.pipeline, network)

    def time(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds + WAKE

    def call_at(self, due, call):
        self.timers.append(Timer(due, call))
        return self.timers[-1]

    def call_later(self, delay, call):
        return self.call_at(self.now + delay, call)

    def call_soon(self, call):
        return self.call_at(self.now, call)

    def drain(self):
        got = []
        while self.queue and self.queue[0][0] <= self.now and len(got) < BATCH:
            got.append((self.queue.popleft()[1], ("10.0.0.1", 1)))
        return Batch.of(got) if got else None

    def run(self, until):
        while True:
            self.timers = [t for t in self.timers if not t.cancelled]
            due = min([t.due for t in self.timers] + [self.queue[0][0] if self.queue else 1e9])
            if due > until:
                self.now = max(self.now, until)
                return self
            self.now = max(self.now, due) + WAKE
            ready = [t for t in self.timers if t.due <= self.now]
            if self.queue and self.queue[0][0] <= self.now:
                self.loop._read(self.inlet)
            for timer in ready:
                if not timer.cancelled:
                    timer.cancel()
                    timer.call()

    def reload(self, *chains):
        self.loop.change(Setup(compile_plan(venue(*chains))))

    def looks(self, port=1):
        """For each frame, the frame numbers that its pixels carry."""
        return [sorted(set(wire)) for _, wire in self.wires(port)]


def sparse_chain(universes, first=1):
    """One pixel on each universe."""
    return f'chip = "ws2811"; pixels = {universes}; universe_size = 3; universe = {first}'
