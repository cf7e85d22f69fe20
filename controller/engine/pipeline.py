"""Takes whole frames from the receiver and hands each board its own. No I/O."""

import math
import time
from collections.abc import Callable, Iterable

from controller.engine.compositor import Compositor
from controller.engine.layers.stack import Stack
from controller.engine.power import Limiter
from controller.engine.wall_clock import WallClock
from controller.patch.plan import Plan
from controller.patch.reception import rules_of
from controller.patch.render import Values, read_picture
from controller.shows.patterns import PATTERN_SECONDS, Pattern
from controller.venue import show_names
from outputs.rig import Rig
from protocols.receiving.receiver import Receiver, Update


class Setup:
    """A plan with the buffers to run it, made beforehand so that the swap is short."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.compositors = {n: Compositor(each, plan.venue.fps) for n, each in plan.boards.items()}
        self.limiters = [Limiter(supply, self.compositors) for supply in plan.venue.supplies]


class Pipeline:
    def __init__(
        self,
        plan: Plan,
        rig: Rig,
        clock: Callable[[], float] = time.monotonic,
        wall: Callable[[], float] = time.time,
    ) -> None:
        """`clock` times what the operator does, and must agree with the `now` of `advance`."""
        self.rig = rig
        self.receiver = Receiver(plan.rows, rules_of(plan.venue), plan.pairs)
        self.wall_clock = WallClock(clock, wall)
        self.layers = Stack(self.receiver.merger, self.wall_clock)
        self.tap: Callable[[Update, float], None] | None = None
        """Is told of every frame of the input, with its time."""
        self.generation = 0
        """How many times the venue has changed."""
        self.wake: Callable[[], object] = lambda: self.advance(self.now)
        """Has `advance` called at once. Whoever keeps the time replaces it."""
        self._clock = clock
        self._due = math.inf
        self._install(Setup(plan))

    @property
    def now(self) -> float:
        return self._clock()

    def advance(self, now: float) -> float | None:
        """Show what is ready. Returns when to be called again, should no packet come first."""
        if update := self.receiver.update(now):
            for board in self.plan.boards_reading(update.rows):
                self._compositors[board].touch(update.arrived)
            if self.tap:
                self.tap(update, now)
        for board in self.layers.advance(now, heard=update is not None):
            self._compositors[board].animate()
            self._due = -math.inf
        if update or self._due <= now:
            self._present(now)
        deadline = self.receiver.deadline()
        due = min(self._due, self.layers.due, math.inf if deadline is None else deadline)
        return due if due < math.inf else None

    def change(self, setup: Setup) -> None:
        """Go on with another venue. What it has in common with this one is not disturbed."""
        plan = setup.plan
        self.layers.prepare_for(plan, self.now)
        self.receiver.repatch(plan.rows, rules_of(plan.venue), plan.pairs, self.now)
        for new, old in self.rig.change(plan.venue.boards).items():
            setup.compositors[new].inherit(self._compositors[old])
        limiters = {limiter.supply.name: limiter for limiter in self.limiters}
        for limiter in setup.limiters:
            if limiter.supply.name in limiters:
                limiter.inherit(limiters[limiter.supply.name])
        self._install(setup)
        self.generation += 1
        self._repaint()

    def set_pattern(
        self, chains: Iterable[str], name: str | None, seconds: float = PATTERN_SECONDS
    ) -> None:
        """None gives the chains back."""
        now = self.now
        self.layers.patterns.show(chains, Pattern(name, now, now + seconds) if name else None)
        self.stir()

    def set_master(self, master: float) -> None:
        self.layers.master = master
        self._repaint()

    def set_blackout(self, blackout: bool) -> None:
        self.layers.blackout = blackout
        self._repaint()

    def stir(self) -> None:
        """Show what a layer has just been told."""
        self.layers.stir()
        self._touch(self.layers.advance(self.now, heard=False))
        self.wake()

    def reread(self, show: str) -> None:
        """Its file has changed."""
        self.layers.fallback.forget(show_names.key(show))
        self.layers.zones.reread(show_names.key(show))
        self.stir()

    def frames(self) -> dict[str, bytes]:
        """The line bytes last made for each board that has had any."""
        return {name: each.last.data for name, each in self._compositors.items() if each.last}

    def wire(self, name: str) -> bytes:
        """A chain's latest frame as it goes on its data line."""
        chain = self.plan.chains[name].chain
        return self.rig.writers[chain.board].wire(chain.port)

    def picture(self, name: str) -> Values:
        return read_picture(self.plan.chains[name].chain, self.wire(name))

    def _install(self, setup: Setup) -> None:
        self.plan, self.venue = setup.plan, setup.plan.venue
        self._compositors, self.limiters = setup.compositors, setup.limiters
        self.layers.change(setup.plan, self.now)

    def _touch(self, boards: Iterable[str]) -> None:
        for board in boards:
            self._compositors[board].touch(arrived=None)
        self._due = -math.inf

    def _repaint(self) -> None:
        self._touch(self._compositors)
        self.wake()

    def _present(self, now: float) -> None:
        compositors = self._compositors
        ready = {name: each for name, each in compositors.items() if each.due <= now}
        for compositor in ready.values():
            compositor.prepare(self.layers, now)
        rescaled = []
        for limiter in self.limiters:
            if limiter.due <= now or not ready.keys().isdisjoint(limiter.shares.keys()):
                rescaled += limiter.limit(ready, now)
        boards = dict.fromkeys([*ready, *rescaled])
        if frames := {name: frame for name in boards if (frame := compositors[name].frame(now))}:
            self.rig.submit(frames)
        dues = [each.due for each in compositors.values()] + [each.due for each in self.limiters]
        self._due = min(dues, default=math.inf)
