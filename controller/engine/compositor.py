"""Makes the frames of one board from what the layers paint, and knows when the next is due."""

import math

from controller.engine.layers.stack import Stack
from controller.patch.board import BoardPlan, ChainPlan
from controller.patch.render import Renderer
from outputs.board import Frame
from outputs.drivers import DRIVERS

_SHORTEST_PERIOD = 1 / 400
_REST_OF_CHAIN = 0.1
"""How long a chain's first frame waits for its other universes, in case we started in mid-burst."""


class Compositor:
    """A frame is made in two calls, `prepare` and `frame`. Supplies set their scales between."""

    def __init__(self, board: BoardPlan) -> None:
        self._board = board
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
        """What it shows has changed."""
        self._compose_at = -math.inf
        if arrived is not None:
            self._arrived = arrived
        # A moving board keeps its pace. Its lines are taken until then, and a frame that was
        # replaced before it showed would upset the dithering.
        if not self._moving:
            self.due = -math.inf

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
        return frame if len(frame.unfed) < len(self._board.spec.ports) else None

    def _compose(self, layers: Stack, now: float) -> None:
        values, changes_at = layers.paint(self._board, now)
        self._compose_at = max(changes_at, now + self.period)
        if self._unfed_ports:
            self._unfed = {plan for plan in self._unfed if not self._lights(plan, layers, now)}
            self._unfed_ports = frozenset(port for plan in self._unfed for port in plan.lit)
        self._renderer.take(values, now)

    def _lights(self, plan: ChainPlan, layers: Stack, now: float) -> bool:
        """Whether there is now a picture for a chain that has had none."""
        fed = layers.console.merger.fed[plan.rows]
        if fed.all() or layers.lights(plan.chain):
            return True
        if not fed.any():
            return False
        due = self._partly_fed.setdefault(plan, now) + _REST_OF_CHAIN
        if now < due:
            self._compose_at = min(self._compose_at, due)
        return now >= due
