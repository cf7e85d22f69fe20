"""All that a receiver remembers, put together."""

from collections.abc import Sequence

from protocols.receiving.cells import Cells
from protocols.receiving.counts import Counts
from protocols.receiving.framing import Framing
from protocols.receiving.merge import Merger
from protocols.receiving.newcomers import Newcomers
from protocols.receiving.pairs import Pairs
from protocols.receiving.row_moves import RowMoves
from protocols.receiving.rules import Rules
from protocols.receiving.sampling import Sampling
from protocols.receiving.second_routes import SecondRoutes
from protocols.receiving.sequence import Sequences
from protocols.receiving.source_table import SourceTable
from protocols.receiving.sources import Stream
from protocols.wire.packets import Protocol


class State:
    def __init__(self, universes: Sequence[int], rules: Rules, pairs: Pairs) -> None:
        self.rules = rules
        self.rows = {universe: row for row, universe in enumerate(universes)}
        self.counts = {protocol: Counts() for protocol in Protocol}
        self.cells = Cells(len(universes), rules.ltp)
        self.merger = Merger(self.cells, pairs)
        self.sequences = {p: Sequences(self.cells, p, self.counts[p]) for p in Protocol}
        self.newcomers = Newcomers(self.cells, self.merger)
        self.second_routes = routes = SecondRoutes(self.cells, self.merger, self.newcomers)
        self.framing = Framing(self.cells, self.merger, self.sequences, routes)
        self.sampling = Sampling(self.merger, rules.sampling)
        self.table = SourceTable(
            rules, self.cells, self.merger, self.framing, routes, self.newcomers
        )
        self.slot_priorities_heard: dict[Stream, float] = {}

    def repatch(self, universes: Sequence[int], rules: Rules, pairs: Pairs, now: float) -> None:
        """Universes that stay keep their sources, levels and half-arrived frames."""
        rows = {universe: row for row, universe in enumerate(universes)}
        if rows == self.rows and rules == self.rules:
            self.merger.set_pairs(pairs)
            return
        moves = RowMoves(self.rows, rows)
        self.table.forget_unpatched(moves, rules, now)
        self.cells.repatch(moves, rules.ltp)
        self.merger.repatch(moves, pairs)
        self.framing.repatch(moves)
        self.second_routes.repatch(moves)
        self.sampling.repatch(moves, rules.sampling, bool(rows.keys() - self.rows.keys()))
        self.table.repatch(moves, rules)
        if rules.obey_force_sync != self.rules.obey_force_sync:
            self.cells.usual[:] = 0
        self.rows, self.rules = rows, rules
