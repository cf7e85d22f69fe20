"""Keeps the chains of a supply within its amps.

One *gain* scales every colour of every chain on the supply, which keeps hue and balance. It falls
at once, and rises only after a hold and slowly, so that a beat does not pump the whole picture.

Boards do not change at the same instant. So amps that one board gives up stay *held* for it until
it has surely shown its dimmer frame, and a board that wants them is trimmed until then.
"""

import math
from collections import deque
from collections.abc import Container, Mapping

from controller.engine.compositor import Compositor
from controller.engine.layers.layer import FADE_PERIOD
from controller.patch.shaper import Shaper
from controller.venue.model import Supply
from outputs.rig import LONGEST_WAIT

_HOLD = 2.0
_RISE_PER_SECOND = 0.2
_ROUNDING = 1 - 1e-5
"""Room for the error of float32 sums."""


class _Share:
    """What one board takes from the supply, idle current apart."""

    def __init__(self, compositor: Compositor, shapers: list[Shaper]) -> None:
        self.compositor = compositor
        self.shapers = shapers
        self.demand = self.amps = 0.0
        self.earlier: deque[tuple[float, float]] = deque()
        """Higher amps that may still be flowing, and until when; the highest first."""
        # The frame on the lines has to end, and the next to be loaded and sent.
        self._lag = LONGEST_WAIT + 2 * compositor.period

    def held(self, now: float) -> float:
        while self.earlier and self.earlier[0][1] <= now:
            self.earlier.popleft()
        return self.earlier[0][0] if self.earlier else self.amps

    def grant(self, scale: float, now: float) -> bool:
        """Returns whether that changes the board's frame."""
        amps = self.demand * scale
        if amps < self.amps:
            self.earlier.append((self.amps, now + self._lag))
        while self.earlier and self.earlier[-1][0] <= amps:
            self.earlier.pop()
        changed, self.amps = amps != self.amps, amps
        for shaper in self.shapers:
            shaper.scale = scale
        return changed


class Limiter:
    def __init__(self, supply: Supply, compositors: Mapping[str, Compositor]) -> None:
        self.supply = supply
        self.gain = 1.0
        self.due = math.inf
        """When `limit` should next be called, even if no picture changes."""
        self.shares: dict[str, _Share] = {}
        for board in dict.fromkeys(chain.board for chain in supply.chains):
            compositor = compositors[board]
            shapers = [shaper for shaper in compositor.shapers if shaper.run.supply is supply]
            self.shares[board] = _Share(compositor, shapers)
        self._budget = supply.spare_amps * _ROUNDING
        self._fitting = 1.0
        self._rises_from = -math.inf

    def inherit(self, before: "Limiter") -> None:
        self.gain, self._fitting = before.gain, before._fitting
        self._rises_from = before._rises_from

    @property
    def amps(self) -> float:
        """The estimate for the frames last made, from their line bytes."""
        lit = sum(shaper.drawn() for share in self.shares.values() for shaper in share.shapers)
        return self.supply.idle_amps + lit

    @property
    def wanted_amps(self) -> float:
        return self.supply.idle_amps + sum(share.demand for share in self.shares.values())

    def limit(self, prepared: Container[str], now: float) -> list[str]:
        """Scale the boards' light. Returns the boards that need a frame for that."""
        demand = 0.0
        for share in self.shares.values():
            share.demand = sum([shaper.demand for shaper in share.shapers])
            demand += share.demand
        self._follow(self._budget / demand if demand > self._budget else 1.0, now)

        spare, rise, free = self._budget, 0.0, []
        for board, share in self.shares.items():
            held = share.held(now)
            spare -= held
            # A busy board keeps its scale, and comes back here for its next frame.
            if board in prepared or not share.compositor.busy(now):
                rise += max(0.0, share.demand * self.gain - held)
                free.append((board, share, held))
        spare = max(spare, 0.0)
        trimmed = rise > spare + self._budget * 1e-9
        changed = []
        for board, share, held in free:
            scale = self.gain
            if trimmed and (wanted := share.demand * scale) > held:
                scale = (held + (wanted - held) * spare / rise) / share.demand
            if share.grant(scale, now):
                changed.append(board)
        if trimmed:
            self.due = min(self.due, now + FADE_PERIOD)
        return changed

    def _follow(self, fitting: float, now: float) -> None:
        """`fitting` is the highest gain that the picture allows."""
        if self._fitting <= self.gain:
            self._rises_from = now + _HOLD
        if now > self._rises_from:
            self.gain += (now - self._rises_from) * _RISE_PER_SECOND
            self._rises_from = now
        self.gain, self._fitting = min(self.gain, fitting), fitting
        self.due = max(self._rises_from, now + FADE_PERIOD) if self.gain < fitting else math.inf
