"""The venue compiled: all that the engine needs to run it."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from controller.patch import colour
from controller.patch.area import Area, compile_area
from controller.patch.board import BoardPlan, ChainPlan, compile_board
from controller.patch.reception import pairs_of
from controller.venue.model import Venue
from protocols.receiving.pairs import Pairs
from protocols.wire.ddp import FIRST_PAGE
from protocols.wire.packets import SLOTS


@dataclass(frozen=True, eq=False)
class Plan:
    venue: Venue
    universes: tuple[int, ...]
    pages: tuple[int, ...]
    """The rows of the levels hold the universes, then these pages of DDP's buffer."""
    boards: dict[str, BoardPlan]
    chains: dict[str, ChainPlan]
    pairs: Pairs
    zones: dict[str, Area]
    everywhere: Area
    controls: dict[str, tuple[int, int]]
    """By zone, the row and first slot of its control channels."""
    _rows: NDArray[np.intp]
    _readers: NDArray[np.intp]
    """Board number `_readers[i]` reads row `_rows[i]`."""

    @property
    def rows(self) -> tuple[int, ...]:
        """The universe or page of each row."""
        return self.universes + self.pages

    def boards_reading(self, rows: NDArray[np.intp]) -> list[str]:
        count = len(self.universes) + len(self.pages)
        if len(rows) == count:
            return [name for name, board in self.boards.items() if board.chains]
        wanted = np.zeros(count, np.bool_)
        wanted[rows] = True
        names = list(self.boards)
        counts = np.bincount(self._readers[wanted[self._rows]])
        return [names[number] for number in np.flatnonzero(counts).tolist()]


def compile_plan(venue: Venue) -> Plan:
    used = {index for chain in venue.chains for index in np.unique(chain.slots // SLOTS).tolist()}
    controls = {zone: divmod(slot, SLOTS) for zone, slot in venue.controls.items()}
    used.update(index for index, _ in controls.values())
    patched = np.array(sorted(used), np.intp)
    on_board = defaultdict(list)
    for chain in venue.chains:
        on_board[chain.board].append(chain)
    supplies = {chain: supply for supply in venue.supplies for chain in supply.chains}
    boards = [compile_board(spec, on_board[spec.name], patched, supplies) for spec in venue.boards]
    reads = [
        (row, number)
        for number, board in enumerate(boards)
        for chain in board.chains
        for row in chain.rows.tolist()
    ]
    rows, readers = np.array(reads, np.intp).reshape(-1, 2).T
    by_name = {chain.chain.name: chain for board in boards for chain in board.chains}
    numbers = (patched + 1).tolist()
    # Tables for a curve would never be asked for again, and the plan has those that it needs.
    colour.table.cache_clear()
    colour.light_table.cache_clear()
    zones = {n: compile_area(venue, z.chains, by_name) for n, z in venue.programme.zones.items()}
    everything = venue.programme.chains
    whole = (zones[n] for n, zone in venue.programme.zones.items() if zone.chains == everything)
    return Plan(
        zones=zones,
        controls={z: (numbers.index(index + 1), slot) for z, (index, slot) in controls.items()},
        everywhere=next(whole, None) or compile_area(venue, everything, by_name),
        venue=venue,
        universes=tuple(number for number in numbers if number < FIRST_PAGE),
        pages=tuple(number for number in numbers if number >= FIRST_PAGE),
        boards={board.spec.name: board for board in boards},
        chains={chain.name: by_name[chain.name] for chain in venue.chains},
        pairs=pairs_of(venue, numbers),
        _rows=rows,
        _readers=readers,
    )
