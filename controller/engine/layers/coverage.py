"""Which LEDs of a board a show has."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from controller.engine.playback.player import Player
from controller.patch.board import BoardPlan, ChainPlan
from controller.patch.render import Values

Mask = NDArray[np.bool_]


class Coverage(NamedTuple):
    player: Player
    where: Mask
    """For each of the board's values."""
    chains: frozenset[str]

    def paint(self, board: BoardPlan, values: Values) -> None:
        span = self.player.scope.area.parts[board.spec.name].span
        np.copyto(values[span], self.player.values(board), where=self.where[span])


def coverage_of(
    player: Player, board: BoardPlan, offers: Iterable[tuple[ChainPlan, Mask]]
) -> Coverage | None:
    """Each chain offers some rows. An LED is taken whole, if the show has all that it reads."""
    where = np.zeros(board.gather.size, np.bool_)
    chains = set()
    for plan, offered in offers:
        if (offered & player.covered)[plan.rows].any():
            none_offered = board.least(plan, ~offered, True)
            plan.fill(where, ~none_offered & board.least(plan, player.covered, True))
            chains.add(plan.chain.name)
    return Coverage(player, where, frozenset(chains)) if chains else None
