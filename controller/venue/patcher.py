"""What chains and matrices have in common: from a table's output keys to chains on ports."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from controller.venue import limits
from controller.venue.boards import Board, Boards, Claim
from controller.venue.chips import Chips
from controller.venue.colour import resolve_colour, resolve_loss
from controller.venue.curves import Curves
from controller.venue.faults import Place, choose_from, shown
from controller.venue.model import Chain, Colour, Loss
from controller.venue.schema import InputKeys, OutputKeys
from controller.venue.shapes import Run
from controller.venue.shows import ShowNames
from controller.venue.slots import Indices, universe_of
from controller.venue.tables import require
from outputs import gds5908
from outputs.board import Port
from outputs.chips import Chip
from protocols.wire import ddp
from protocols.wire.sacn import HIGHEST_UNIVERSE


class Outlet(NamedTuple):
    board: Board
    port: int
    backup_port: int | None
    at: Place


@dataclass(frozen=True)
class Drive:
    """How the chains of one table are driven."""

    given: OutputKeys
    chip: Chip
    header: bytes
    colour: Colour
    colour_ma: tuple[float, ...]
    inputs: int
    """Colours that the console sends for a pixel."""
    loss: Loss | None
    loss_show: str | None
    start_show: str | None


class Patcher:
    """The venue's chains so far.

    A chain with a fault still takes its name and ports, so that clashes are found in the same run.
    """

    def __init__(self, boards: Boards, chips: Chips, last_universe: int) -> None:
        self.boards = boards
        self.chains: list[Chain] = []
        self.families: dict[str, list[Chain]] = {}
        """The chains of each table, by its name."""
        self.runs: dict[str, tuple[Run, ...]] = {}
        """Where each chain hangs."""
        self._named: dict[str, list[Chain]] | None = None
        self._extents: list[tuple[int, int]] | None = None
        self._curves = Curves()
        self.shows = ShowNames()
        self._chips = chips
        self._last_universe = last_universe
        self._names: dict[str, Place] = {}
        self._chain_count = self._pixel_count = 0

    def find_chains(self, names: Iterable[str], at: Place) -> list[Chain]:
        """Those that a `chains` key means. Call it only after all chains have been added."""
        if self._named is None:
            self._named = self.families | {chain.name: [chain] for chain in self.chains}
            # Otherwise a chain that cannot be found may be one already reported.
            self._all_named = not at.report.faults
        named = self._named
        chains: dict[Chain, None] = {}
        for name in dict.fromkeys(names):
            if name not in named and self._all_named and not at.failed("chains"):
                remedy = choose_from(name, named) if named else "Add a [[chain]] of that name"
                at.fault("chains", f"unknown chain {shown(name)}", remedy)
            chains |= dict.fromkeys(named.get(name, ()))
        return list(chains)

    def chains_reading(self, first_slot: int, last_slot: int) -> list[Chain]:
        """Those that read any of these slots. Call it only after all chains have been added."""
        if self._extents is None:
            self._extents = [(int(each.slots.min()), int(each.slots.max())) for each in self.chains]
        return [
            chain
            for chain, (low, high) in zip(self.chains, self._extents, strict=True)
            if low <= last_slot and high >= first_slot
            if ((chain.slots >= first_slot) & (chain.slots <= last_slot)).any()
        ]

    def reserve(self, at: Place, key: str, chains: int = 0, pixels: int = 0) -> None:
        """Count towards the venue's limits. Call before making arrays."""
        self._chain_count += chains
        self._pixel_count += pixels
        for count, most, what in (
            (self._chain_count, limits.CHAINS, "chains"),
            (self._pixel_count, limits.PIXELS, "pixels"),
        ):
            if count > most:
                problem = f"this brings the venue to {count:,} {what}, and {most:,} is the most"
                at.give_up(key, problem, "Check the numbers, or split it into several venue files")

    def take_name(self, name: str, at: Place) -> None:
        other = self._names.setdefault(name, at)
        if other is not at:
            problem = f"the name {shown(name)} is taken by {other.subject} (line {other.line()})"
            at.fault("name", problem, "Rename one of them")

    def check_reach(self, first_slot: int, last_slot: int, at: Place) -> bool:
        if first_slot >= ddp.FIRST_SLOT:
            if (offset := last_slot - ddp.FIRST_SLOT) > ddp.HIGHEST_OFFSET:
                problem = f"it ends at byte {offset}, but {ddp.HIGHEST_OFFSET} is the last there is"
                at.fault("ddp_offset", problem, "Start at a lower ddp_offset")
            return offset <= ddp.HIGHEST_OFFSET
        if (universe := universe_of(last_slot)) > self._last_universe:
            reason = "the last there is"
            if self._last_universe < HIGHEST_UNIVERSE:
                reason = "the last that Art-Net reaches while sACN is off"
            problem = f"it ends in universe {universe}, but {self._last_universe} is {reason}"
            at.fault("universe", problem, "Start at a lower universe")
        return universe <= self._last_universe

    def drive(self, given: OutputKeys, at: Place) -> Drive | None:
        chip = self._chips.find(given.chip, at)
        if chip is None:
            return None
        _check_against_chip(given, chip, at)
        colour = resolve_colour(given, chip, self._curves, at)
        inputs = chip.colours - colour.extract_white
        header, colour_ma = chip.header, (chip.colour_ma,) * chip.colours
        if chip.settable_current:
            _warn_of_settings(given, at)
            header = gds5908.header(given.mode, given.current_ma)
            colour_ma = tuple(map(gds5908.actual_ma, given.current_ma))
        loss, shows = resolve_loss(given, inputs, at), self.shows.resolve(given, at)
        return Drive(given, chip, header, colour, colour_ma, inputs, loss, *shows)

    def outlets(self, given: OutputKeys, count: int, at: Place, key: str) -> list[Outlet]:
        """The ports of a table's `count` chains, which `key` asks for. Fewer after a fault."""
        board = self.boards.find(given.board, at)
        if board is None or given.port is None:
            return []
        backup = None if at.failed("backup_port") else given.backup_port
        if count == 1:
            return [Outlet(board, given.port, backup, at)]
        if backup not in (None, given.port + 1):
            problem = "several chains with backup lines take their ports in pairs"
            at.fault("backup_port", problem, f"Set backup_port to {given.port + 1}")
            return []
        places = self.boards.run_on(board, given.port, 2 if backup else 1, count, at, key)
        return [Outlet(board, port, backup and port + 1, at) for board, port in places]

    def add(
        self, name: str, outlet: Outlet, drive: Drive | None, slots: Indices | None, length_key: str
    ) -> None:
        board, port, backup_port, at = outlet
        main, backup = Claim(name, at, length_key), Claim(name, at, length_key)
        board.claim(port, main, at, "port")
        if backup_port:
            board.claim(backup_port, backup, at, "backup_port")
        if drive is None or slots is None:
            return
        given = drive.given
        pixels = given.null_pixels + len(slots)
        main.port = Port(port, drive.chip, pixels, drive.header)
        if backup_port:
            backup.port = Port(backup_port, drive.chip, pixels + 1, drive.header)
        slots = np.ascontiguousarray(slots)
        slots.flags.writeable = False
        chain = Chain(
            name=name,
            board=board.name,
            port=port,
            backup_port=backup_port,
            chip=drive.chip,
            order=given.order or drive.chip.order,
            null_pixels=given.null_pixels,
            slots=slots,
            colour=drive.colour,
            colour_ma=drive.colour_ma,
            loss=drive.loss,
            loss_show=drive.loss_show,
            start_show=drive.start_show,
            line=at.line() or 1,
        )
        self.chains.append(chain)
        self.families.setdefault(given.name or name, []).append(chain)


def require_start(given: InputKeys, at: Place) -> None:
    if given.ddp_offset is None and not at.failed("ddp_offset"):
        require(given, at, "universe")


def check_start(given: InputKeys, at: Place) -> None:
    for key in ("universe", "channel", "universe_size") if given.ddp_offset is not None else ():
        if getattr(given, key) != InputKeys.model_fields[key].default:
            at.fault(key, f"{key} does not go with ddp_offset", "Remove one or the other")
    if given.universe_size and given.channel > given.universe_size:
        problem = f"channel {given.channel} is beyond universe_size = {given.universe_size}"
        at.fault("channel", problem, f"Use a channel from 1 to {given.universe_size}")


def _check_against_chip(given: OutputKeys, chip: Chip, at: Place) -> None:
    label = chip.name.upper()
    for key, colours in (("order", given.order), ("white_balance", given.white_balance)):
        # White may be left out of the balance.
        if colours and len(colours) != chip.colours and (key == "order" or len(colours) > 3):
            problem = f"{key} has {len(colours)} colours, but the {label} has {chip.colours}"
            at.fault(key, problem, f"Give {chip.colours}, or check the chip")
    for key, possible in (
        ("mode", chip.settable_current),
        ("current_ma", chip.settable_current),
        ("backup_port", chip.backup_line),
    ):
        if key in given.model_fields_set and not possible:
            at.fault(key, f"{key} does not apply to the {label}", "Remove it, or check the chip")


def _warn_of_settings(given: OutputKeys, at: Place) -> None:
    currents = zip(("red", "green", "blue"), given.current_ma, gds5908.RATED_MA, strict=True)
    if over := [
        f"{name} at {ma:g} mA (rated {most:g})" for name, ma, most in currents if ma > most
    ]:
        problem = f"current_ma drives {' and '.join(over)}, which shortens the LEDs' life"
        at.warn("current_ma", problem, "Keep each colour within its rating")
    if given.mode == "fdin" and given.backup_port is None:
        problem = 'in mode "fdin" the LEDs listen only to the backup line, which no port drives'
        at.warn("mode", problem, "Add backup_port, or remove mode")
