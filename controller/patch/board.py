"""One board compiled to index arrays and tables, so that a frame needs no loop over pixels.

A board's frame is made in two steps (`render.py`). One gather from the levels gives its *values*:
a 16-bit number for every colour of every pixel on its ports, in line order. Then each *run* of
like chains is one look-up from values to line bytes, or else goes through a shaper (`shaper.py`).
"""

from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from controller.patch import colour
from controller.patch.gather import Gather
from controller.venue.model import Chain, Supply
from outputs.board import BoardSpec, Port
from protocols.wire.packets import SLOTS


@dataclass(frozen=True, eq=False)
class ChainPlan:
    chain: Chain
    rows: NDArray[np.intp]
    """The rows of the levels that it reads."""
    lit: dict[int, slice]
    """For its port and its backup port, where its lit LEDs are in the board's values."""

    def fill(self, values: NDArray[Any], leds: NDArray[Any]) -> None:
        """Give all the colours of each LED its entry of `leds`, in an array like the values."""
        for span in self.lit.values():
            values[span] = leds.repeat(self.chain.chip.colours)


@dataclass(frozen=True, eq=False)
class Run:
    chain: Chain
    """The first of its chains, which stands for all."""
    values: slice
    line: slice
    """Where its bytes go in the frame."""
    table: NDArray[Any]
    table_rows: NDArray[np.intp] | None
    """What to add to each value to reach its colour's row of the table."""
    shaped: bool
    """The table gives light for a shaper, and not line bytes."""
    supply: Supply | None
    amps: NDArray[np.float32] | None
    """With a supply, the current of one level of each value."""

    def look_up(self, values: NDArray[np.uint16], out: NDArray[Any]) -> None:
        index = values[self.values]
        rows = self.table_rows
        self.table.take(index if rows is None else index + rows, out=out, mode="wrap")


@dataclass(frozen=True, eq=False)
class BoardPlan:
    spec: BoardSpec
    chains: tuple[ChainPlan, ...]
    gather: Gather
    runs: tuple[Run, ...]

    def least(self, chain: ChainPlan, of_row: NDArray[Any], most: float) -> NDArray[Any]:
        """For each LED of a chain, the least of `of_row` over the rows that it reads."""
        own = of_row[chain.rows]
        if (own == own[0]).all():
            return np.full(chain.chain.pixels, own[0])
        reads = self.gather.rows(chain.lit[chain.chain.port]).reshape(chain.chain.pixels, -1)
        # An extracted white reads the dark row, which comes after all others.
        return np.asarray(np.append(of_row, most)[reads].min(axis=1))


@dataclass(frozen=True)
class _Line:
    """A port with its chain, and its place in the board's values and frame."""

    port: Port
    chain: Chain
    supply: Supply | None
    values: slice
    line: slice

    @property
    def shaped(self) -> bool:
        colour = self.chain.colour
        return colour.smooth or colour.dither or colour.extract_white or self.supply is not None

    @property
    def lit(self) -> slice:
        """The dark pixels of a line all come first."""
        end = self.values.stop
        return slice(end - self.chain.pixels * self.chain.chip.colours, end)


def compile_board(
    spec: BoardSpec, chains: list[Chain], patched: NDArray[np.intp], supplies: dict[Chain, Supply]
) -> BoardPlan:
    lines = _lay_out(spec, chains, supplies)
    dark = len(patched) * SLOTS
    places = np.full((lines[-1].values.stop if lines else 0, 2), dark, np.intp)
    plans = []
    for chain in chains:
        index, slot = np.divmod(chain.slots, SLOTS)
        rows = np.searchsorted(patched, index)
        reads = np.full((chain.pixels, chain.chip.colours, 2), dark, np.intp)
        reads[:, : rows.shape[1]] = rows * SLOTS + slot
        lit = {line.port.number: line.lit for line in lines if line.chain is chain}
        for span in lit.values():
            places[span] = reads[:, colour.line_order(chain.order)].reshape(-1, 2)
        plans.append(ChainPlan(chain, np.unique(rows), lit))
    runs = tuple(_compile_run(list(alike)) for _, alike in groupby(lines, _likeness))
    return BoardPlan(spec, tuple(plans), Gather(places, dark), runs)


def _lay_out(spec: BoardSpec, chains: list[Chain], supplies: dict[Chain, Supply]) -> list[_Line]:
    on_port = {port: chain for chain in chains for port in (chain.port, chain.backup_port)}
    lines = []
    value = byte = 0
    for port in spec.ports:
        values = slice(value, value + port.pixels * port.chip.colours)
        line = slice(byte + len(port.header), byte + port.length)
        chain = on_port[port.number]
        lines.append(_Line(port, chain, supplies.get(chain), values, line))
        value, byte = values.stop, line.stop
    return lines


def _likeness(line: _Line) -> object:
    """Equal for neighbours that one look-up can serve. A header comes between, so it never is."""
    chain, port = line.chain, line.port
    shaping = (line.supply, chain.order) if line.shaped else None
    return chain.colour, chain.chip.bits, shaping, port.number if port.header else None


def _compile_run(lines: list[_Line]) -> Run:
    first, last = lines[0], lines[-1]
    make_table = colour.light_table if first.shaped else colour.table
    table = make_table(first.chain.colour, first.chain.chip.bits)
    rows = None
    if len(table) > 1:
        colours = [np.tile(colour.line_order(x.chain.order), x.port.pixels) for x in lines]
        rows = np.concatenate(colours, dtype=np.intp) * table.shape[1]
    values = slice(first.values.start, last.values.stop)
    line = slice(first.line.start, last.line.stop)
    amps = np.concatenate([_amps(x) for x in lines], dtype=np.float32) if first.supply else None
    return Run(first.chain, values, line, table, rows, first.shaped, first.supply, amps)


def _amps(line: _Line) -> NDArray[np.float64]:
    chain = line.chain
    led = np.array(chain.colour_ma)[colour.line_order(chain.order)] / (2**chain.chip.bits - 1)
    # A backup line reaches the same LEDs, so it adds nothing.
    return np.tile(led / 1000 * (line.port.number == chain.port), line.port.pixels)
