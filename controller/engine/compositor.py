"""Makes the frames of one board from what the layers paint, and knows when the next is due."""

import math

from controller.engine.layers.stack import Stack
from controller.patch.board import BoardPlan, ChainPlan
from controller.patch.render import Renderer
from outputs.board import Frame
from outputs.drivers import DRIVERS

_SHORTEST_PERIOD = 1 / 400
_SLOWEST_CARRIER = 2
"""A console whose frames are no more than this many of ours apart carries ours with its own."""
_REST_OF_CHAIN = 0.1
"""How long a chain's first frame waits for its other universes, in case we started in mid-burst."""


class Compositor:
    """A frame is made in two calls, `prepare` and `frame`. Supplies set their scales between."""

    def __init__(self, board: BoardPlan, fps: float) -> None:
        self._board, self._fps = board, fps
        self._renderer = Renderer(board)
        self.shapers = self._renderer.shapers
        self.period = _SHORTEST_PERIOD
        """The time between frames while smoothing or dithering."""
        if board.chains:
            self.period = max(self.period, DRIVERS[board.spec.driver].frame_seconds(board.spec))
        self.due = math.inf
        """When it wants its next frame."""
        self._unfed = set(board.chains)
        self._unfed_ports = frozenset(port.number for port in board.spec.ports)
        self._partly_fed: dict[ChainPlan, float] = {}
        self._compose_at = math.inf
        self._free_at = -math.inf
        """When the board will have shown the frames that it has been given."""
        self._heard_at = self._carried_until = -math.inf
        self._moving = False
        self._arrived: float | None = None
        self.last: Frame | None = None
        self._inherited: Frame | None = None

    def inherit(self, before: "Compositor") -> None:
        """Carry on from the same board's compositor under the venue before."""
        fed = {port.number for port in before._board.spec.ports} - before._unfed_ports
        self._unfed = {plan for plan in self._unfed if plan.chain.port not in fed}
        if before._board.spec.ports == self._board.spec.ports:
            self._inherited = before.last

    def touch(self, arrived: float | None) -> None:
        """The console or the operator has changed what it shows."""
        if arrived is not None:
            gap, self._arrived, self._heard_at = arrived - self._heard_at, arrived, arrived
            steady = gap <= _SLOWEST_CARRIER / self._fps
            self._carried_until = arrived + _SLOWEST_CARRIER / self._fps if steady else -math.inf
        self._compose_by(-math.inf)

    def animate(self) -> None:
        """A show or fade has moved on. That waits for the board, or the console's next frame."""
        self._compose_by(max(self._free_at, self._carried_until))

    def busy(self, now: float) -> bool:
        return self._moving and now < self.due

    def prepare(self, layers: Stack, now: float) -> None:
        if now >= self._compose_at:
            self._compose(layers, now)
        for shaper in self.shapers:
            shaper.prepare(now)

    def frame(self, now: float) -> Frame | None:
        """None if there is nothing to send."""
        frame = self.last = Frame(self._renderer.encode(), self._unfed_ports, self._arrived)
        before, self._inherited, self._arrived = self._inherited, None, None
        self._moving = bool(self.shapers) and any(shaper.moving for shaper in self.shapers)
        self.due = now + self.period if self._moving else self._compose_at
        # A reload that changes nothing here must not take the place of the console's next frame.
        if before and frame == before._replace(arrived=None):
            return None
        if len(frame.unfed) == len(self._board.spec.ports):
            return None
        # One frame can wait behind the one on the lines. Another takes its place.
        self._free_at = min(max(self._free_at, now), now + self.period) + self.period
        return frame

    def _compose_by(self, when: float) -> None:
        self._compose_at = min(self._compose_at, when)
        # A moving board keeps its pace. Its lines are taken until then, and a frame that was
        # replaced before it showed would upset the dithering.
        if not self._moving:
            self.due = min(self.due, when)

    def _compose(self, layers: Stack, now: float) -> None:
        values, changes_at = layers.paint(self._board, now)
        self._compose_at = max(changes_at, now + self.period)
        if self._unfed_ports:
            self._unfed = {plan for plan in self._unfed if not self._lights(plan, layers, now)}
            self._unfed_ports = frozenset(port for plan in self._unfed for port in plan.lit)
        self._renderer.take(values, now)

    def _lights(self, plan: ChainPlan, layers: Stack, now: float) -> bool:
        """Whether there is now a picture for a chain that has had none."""
        if layers.awaits(plan):
            self._compose_at = min(self._compose_at, layers.console.due)
            return False
        fed = layers.console.merger.fed[plan.rows]
        if fed.all() or layers.lights(plan):
            return True
        if not fed.any():
            return False
        due = self._partly_fed.setdefault(plan, now) + _REST_OF_CHAIN
        if now < due:
            self._compose_at = min(self._compose_at, due)
        return now >= due
