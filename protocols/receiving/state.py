"""All that a receiver remembers, put together."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from protocols.receiving.cells import Cells
from protocols.receiving.framing import Framing
from protocols.receiving.merge import Merger
from protocols.receiving.pairs import Pairs
from protocols.receiving.row_moves import RowMoves
from protocols.receiving.rules import Rules
from protocols.receiving.sampling import Sampling
from protocols.receiving.source_table import SourceTable
from protocols.receiving.sources import Stream
from protocols.wire.packets import Protocol, Reason


@dataclass
class Counts:
    packets: int = 0
    missed: int = 0
    dropped: Counter[Reason] = field(default_factory=Counter)


class State:
    def __init__(self, universes: Sequence[int], rules: Rules, pairs: Pairs) -> None:
        self.rules = rules
        self.rows = {universe: row for row, universe in enumerate(universes)}
        self.counts = {protocol: Counts() for protocol in Protocol}
        self.cells = Cells(len(universes), rules.ltp)
        self.merger = Merger(self.cells, pairs)
        self.framing = Framing(self.cells, self.merger)
        self.sampling = Sampling(self.merger, rules.sampling)
        self.table = SourceTable(rules, self.cells, self.merger, self.framing, self.sampling)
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
        self.sampling.repatch(moves, rules.sampling, bool(rows.keys() - self.rows.keys()))
        self.table.repatch(moves, rules)
        if rules.obey_force_sync != self.rules.obey_force_sync:
            self.cells.usual[:] = 0
        self.rows, self.rules = rows, rules
