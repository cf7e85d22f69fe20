"""Which streams reach the output, for all universes at once."""

from collections.abc import Iterable

import numpy as np

from protocols.receiving.cells import ABSENT, Cells, Index
from protocols.receiving.pairs import Mask
from protocols.receiving.sources import Source
from protocols.wire.packets import Protocol


def winning(cells: Cells, of_interest: Mask | np.bool_ | bool = True) -> Mask:
    """By layer and row, whether a cell's priority lets it reach any slot.

    Looking at each slot is slow, so it is done only for the rows of interest.
    """
    priority = np.where(cells.layered(cells.hidden), ABSENT, cells.layered(cells.priority))
    wins: Mask = (priority != ABSENT) & (priority == priority.max(axis=0))
    rows = np.flatnonzero(cells.layered(cells.by_slot).any(axis=0) & of_interest)
    if rows.size:
        ranks = np.stack([cells.ranks(layer * cells.rows + rows) for layer in range(cells.depth)])
        wins[:, rows] = ((ranks == ranks.max(axis=0)) & (ranks > 0)).any(axis=2)
    return wins


def count_winners(cells: Cells, sources: Iterable[Source]) -> tuple[Index, Index]:
    """For each row, how many Art-Net streams and how many others are not outranked."""
    owners = [id(source) for source in sources if source.protocol is Protocol.ARTNET]
    is_artnet = np.isin(cells.layered(cells.owner), owners)
    wins = winning(cells, is_artnet.any(axis=0))
    return (wins & is_artnet).sum(axis=0), (wins & ~is_artnet).sum(axis=0)
