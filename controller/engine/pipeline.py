"""The show: takes whole frames from the receiver and hands each board its own. No I/O."""

import math
import time
from collections.abc import Callable, Iterable

from controller.engine.compositor import Compositor
from controller.engine.layers.fallback import Deck
from controller.engine.layers.overrides import PATTERN_SECONDS, Overrides, Pattern
from controller.engine.power import Limiter
from controller.engine.reception import pairs_of, rules_of
from controller.patch.plan import compile_plan
from controller.patch.render import Values, read_picture
from controller.venue.model import Venue
from outputs.rig import Rig
from protocols.receiving.receiver import Receiver, Update


class Setup:
    """A venue compiled for the show. That is slow, and may be done on any thread."""

    def __init__(self, venue: Venue) -> None:
        self.venue = venue
        self.plan = plan = compile_plan(venue)
        self.universes = plan.universes + plan.pages
        self.pairs = pairs_of(venue, self.universes)
        self.stages = {
            name: Compositor(board, self.universes) for name, board in plan.boards.items()
        }
        self.limiters = [Limiter(supply, self.stages) for supply in venue.supplies]


class Pipeline:
    def __init__(self, venue: Venue, rig: Rig, clock: Callable[[], float] = time.monotonic) -> None:
        """`clock` times what the operator does, and must agree with the `now` of `advance`."""
        setup = Setup(venue)
        self.rig = rig
        self.receiver = Receiver(setup.universes, rules_of(venue), setup.pairs)
        self.overrides = Overrides()
        self.deck = Deck()
        self.tap: Callable[[Update, float], None] | None = None
        """Is told of every frame of the input, with its time."""
        self.generation = 0
        """How many times the venue has changed."""
        self.wake: Callable[[], object] = lambda: self.advance(self.now)
        """Has `advance` called at once. Whoever keeps the time replaces it."""
        self._clock = clock
        self._due = math.inf
        self._install(setup)

    @property
    def now(self) -> float:
        return self._clock()

    def advance(self, now: float) -> float | None:
        """Show what is ready. Returns when to be called again, should no packet come first."""
        if update := self.receiver.update(now):
            for board in self.plan.boards_reading(update.rows):
                self._stages[board].touch(update.arrived)
            if self.tap:
                self.tap(update, now)
        if self.deck.active and (update or self.deck.due <= now):
            self._play(now)
        if update or self._due <= now:
            self._present(now)
        deadline = self.receiver.deadline()
        due = min(self._due, self.deck.due, math.inf if deadline is None else deadline)
        return due if due < math.inf else None

    def change(self, setup: Setup) -> None:
        """Go on with another venue. What it has in common with this one is not disturbed."""
        self.receiver.repatch(setup.universes, rules_of(setup.venue), setup.pairs, self.now)
        for new, old in self.rig.change(setup.venue.boards).items():
            setup.stages[new].inherit(self._stages[old])
        limiters = {limiter.supply.name: limiter for limiter in self.limiters}
        for limiter in setup.limiters:
            if limiter.supply.name in limiters:
                limiter.inherit(limiters[limiter.supply.name])
        for chain in self.overrides.patterns.keys() - setup.plan.chains.keys():
            del self.overrides.patterns[chain]
        self._install(setup)
        self.generation += 1
        self._redraw(self._stages)

    def set_pattern(
        self, chains: Iterable[str], pattern: str | None, seconds: float = PATTERN_SECONDS
    ) -> None:
        """None gives the chains back to the console."""
        now, patterns = self.now, self.overrides.patterns
        changed = [chain for chain in chains if patterns.pop(chain, None) or pattern]
        if pattern:
            patterns.update(dict.fromkeys(changed, Pattern(pattern, now, now + seconds)))
        self._redraw(self.plan.chains[chain].chain.board for chain in changed)

    def set_master(self, master: float) -> None:
        self.overrides.master = master
        self._redraw(self._stages)

    def set_blackout(self, blackout: bool) -> None:
        self.overrides.blackout = blackout
        self._redraw(self._stages)

    def wire(self, name: str) -> bytes:
        """A chain's latest frame as it goes on its data line."""
        chain = self.plan.chains[name].chain
        return self.rig.writers[chain.board].wire(chain.port)

    def picture(self, name: str) -> Values:
        return read_picture(self.plan.chains[name].chain, self.wire(name))

    def _install(self, setup: Setup) -> None:
        self.venue, self.plan = setup.venue, setup.plan
        self._stages, self.limiters = setup.stages, setup.limiters
        self.deck.change(setup.venue, setup.plan)

    def _play(self, now: float) -> None:
        for board in self.deck.advance(self.receiver.merger, now):
            self._stages[board].layers = self.deck.layers.get(board, ())
            self._stages[board].touch(arrived=None)
            self._due = -math.inf

    def _redraw(self, boards: Iterable[str]) -> None:
        for board in boards:
            self._stages[board].touch(arrived=None)
        self._due = -math.inf
        self.wake()

    def _present(self, now: float) -> None:
        stages = self._stages
        ready = {name: stage for name, stage in stages.items() if stage.due <= now}
        for stage in ready.values():
            stage.prepare(self.receiver.merger, self.overrides, now)
        rescaled = []
        for limiter in self.limiters:
            if limiter.due <= now or not ready.keys().isdisjoint(limiter.shares.keys()):
                rescaled += limiter.limit(ready, now)
        boards = dict.fromkeys([*ready, *rescaled])
        if frames := {name: frame for name in boards if (frame := stages[name].frame(now))}:
            self.rig.submit(frames)
        dues = [stage.due for stage in stages.values()] + [each.due for each in self.limiters]
        self._due = min(dues, default=math.inf)
