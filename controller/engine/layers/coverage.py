"""Which LEDs of a board a show has."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from controller.engine.playback.player import Player
from controller.patch.plan import BoardPlan, ChainPlan

Mask = NDArray[np.bool_]


class Layer(NamedTuple):
    track: Player
    where: Mask
    """For each of the board's values."""
    chains: frozenset[str]


def layer_of(
    track: Player, board: BoardPlan, offers: Iterable[tuple[ChainPlan, Mask]]
) -> Layer | None:
    """Each chain offers some rows. An LED is taken whole, if the show has all that it reads."""
    where = np.zeros(board.gather.size, np.bool_)
    chains = set()
    for plan, offered in offers:
        usable = (offered & track.covered)[plan.rows]
        if not usable.any():
            continue
        taken: Mask | bool = True
        if not usable.all():
            rows = board.gather.rows(plan.lit[plan.chain.port]).reshape(plan.chain.pixels, -1)
            # An extracted white reads the dark row, which comes after all others.
            leds = np.append(offered, False)[rows].any(axis=1)
            leds &= np.append(track.covered, True)[rows].all(axis=1)
            taken = np.repeat(leds, plan.chain.chip.colours)
        for span in plan.lit.values():
            where[span] = taken
        chains.add(plan.chain.name)
    return Layer(track, where, frozenset(chains)) if chains else None
