"""The figures of the patch sheet, as plain data."""

from dataclasses import dataclass

import numpy as np

from controller.venue.control import FOOTPRINT, Channel
from controller.venue.model import ArtNet, Chain, Matrix, Supply, Venue
from outputs.board import BoardSpec, Port
from outputs.drivers import DRIVERS
from protocols.wire import ddp
from protocols.wire.artnet import HIGHEST_ADDRESS
from protocols.wire.packets import SLOTS


@dataclass(frozen=True)
class UniverseRow:
    """What one chain or zone reads from one universe."""

    universe: int
    channels: tuple[tuple[int, int], ...]
    """The first and last channel of each unbroken run, ascending."""
    port_address: int | None
    """The universe's number in Art-Net packets; None if Art-Net is off or cannot reach it."""

    @property
    def net_sub_uni(self) -> str | None:
        address = self.port_address
        return None if address is None else f"{address >> 8}:{address >> 4 & 15}:{address & 15}"


@dataclass(frozen=True)
class ChainRow:
    name: str
    pixels: int
    depth: int
    universes: tuple[UniverseRow, ...]
    ddp_bytes: tuple[tuple[int, int], ...]
    """The first and last offset of each unbroken run that it reads from DDP."""


@dataclass(frozen=True)
class MatrixRow:
    """A matrix as the console sees it: one fixture, however many chains carry it."""

    name: str
    width: int
    height: int
    first: tuple[int | str, int]
    last: tuple[int | str, int]
    """Each a universe and a channel, or "DDP" and an offset."""


@dataclass(frozen=True)
class ControlRow:
    """A zone that a console can work as a fixture."""

    zone: str
    address: UniverseRow
    shows: tuple[str, ...]
    """In the order of their numbers, from 1."""

    def span(self, channel: Channel) -> tuple[int, int]:
        """Its first and last channel in the universe."""
        first = self.address.channels[0][0] + channel.offset
        return first, first + channel.slots - 1


@dataclass(frozen=True)
class PortRow:
    number: int
    chain: str
    backup: bool
    chip: str
    pixels: int
    """Every pixel sent, dark ones included."""
    frame_seconds: float
    amps: float
    """With every colour at full. A backup port has no LEDs of its own, and so none."""

    @property
    def highest_fps(self) -> float:
        return 1 / self.frame_seconds


@dataclass(frozen=True)
class BoardRow:
    name: str
    driver: str
    ports: tuple[PortRow, ...]
    link_bytes_per_second: float
    """At the venue's frame rate."""
    link_load: float
    """The share of the link's time that this takes; above 1 the rate is out of reach."""
    highest_fps: float | None
    """What its ports and its link allow together; None for a board with no chains."""

    @property
    def amps(self) -> float:
        return sum(port.amps for port in self.ports)


@dataclass(frozen=True)
class SupplyRow:
    name: str
    chains: tuple[str, ...]
    amps: float
    idle_amps: float
    full_amps: float
    """With every colour at full, were it not limited."""
    full_gain: float
    """What the limiter leaves of that picture."""


@dataclass(frozen=True)
class Sheet:
    fps: float
    chains: tuple[ChainRow, ...]
    matrices: tuple[MatrixRow, ...]
    controls: tuple[ControlRow, ...]
    boards: tuple[BoardRow, ...]
    supplies: tuple[SupplyRow, ...]

    @property
    def pixels(self) -> int:
        return sum(chain.pixels for chain in self.chains)

    @property
    def universes(self) -> set[int]:
        controls = {control.address.universe for control in self.controls}
        return controls | {row.universe for chain in self.chains for row in chain.universes}

    @property
    def amps(self) -> float:
        return sum(board.amps for board in self.boards)


def patch_sheet(venue: Venue) -> Sheet:
    in_file_order = sorted(venue.chains, key=lambda chain: chain.line)
    return Sheet(
        fps=venue.fps,
        chains=tuple(_chain_row(chain, venue.artnet) for chain in in_file_order),
        matrices=tuple(_matrix_row(matrix, venue) for matrix in venue.matrices),
        controls=tuple(_control_row(zone, slot, venue) for zone, slot in venue.controls.items()),
        boards=tuple(_board_row(spec, venue) for spec in venue.boards),
        supplies=tuple(map(_supply_row, venue.supplies)),
    )


def input_depth(chain: Chain) -> int:
    """Bits per colour as the console sends them; 16 if any segment has a fine channel."""
    return 16 if (chain.slots[..., 0] != chain.slots[..., 1]).any() else 8


def _chain_row(chain: Chain, artnet: ArtNet) -> ChainRow:
    slots = np.unique(chain.slots)
    breaks = (np.diff(slots) != 1) | ((slots[1:] % SLOTS == 0) & (slots[1:] < ddp.FIRST_SLOT))
    firsts, lasts = slots[np.append(True, breaks)], slots[np.append(breaks, True)]
    runs: dict[int | str, list[tuple[int, int]]] = {}
    for first, last in zip(firsts.tolist(), lasts.tolist(), strict=True):
        universe, channel = _address(first)
        runs.setdefault(universe, []).append((channel, channel + last - first))
    return ChainRow(
        name=chain.name,
        pixels=chain.pixels,
        depth=input_depth(chain),
        universes=tuple(
            UniverseRow(universe, tuple(channels), _port_address(universe, artnet))
            for universe, channels in runs.items()
            if isinstance(universe, int)
        ),
        ddp_bytes=tuple(runs.get("DDP", ())),
    )


def _matrix_row(matrix: Matrix, venue: Venue) -> MatrixRow:
    slots = np.concatenate([chain.slots for chain in venue.chains if chain.name in matrix.cells])
    first, last = _address(int(slots.min())), _address(int(slots.max()))
    return MatrixRow(matrix.name, matrix.width, matrix.height, first, last)


def _control_row(zone: str, slot: int, venue: Venue) -> ControlRow:
    universe, first = slot // SLOTS + 1, slot % SLOTS + 1
    channels = ((first, first + FOOTPRINT - 1),)
    address = UniverseRow(universe, channels, _port_address(universe, venue.artnet))
    return ControlRow(zone, address, venue.programme.numbered_shows(zone))


def _supply_row(supply: Supply) -> SupplyRow:
    light = sum(chain.light_amps for chain in supply.chains)
    return SupplyRow(
        name=supply.name,
        chains=tuple(chain.name for chain in supply.chains),
        amps=supply.amps,
        idle_amps=supply.idle_amps,
        full_amps=supply.idle_amps + light,
        full_gain=supply.spare_amps / max(light, supply.spare_amps),
    )


def _address(slot: int) -> tuple[int | str, int]:
    if slot >= ddp.FIRST_SLOT:
        return "DDP", slot - ddp.FIRST_SLOT
    return slot // SLOTS + 1, slot % SLOTS + 1


def _port_address(universe: int, artnet: ArtNet) -> int | None:
    address = artnet.port_address(universe)
    return address if artnet.enabled and address <= HIGHEST_ADDRESS else None


def _board_row(spec: BoardSpec, venue: Venue) -> BoardRow:
    chain_on = {
        number: chain
        for chain in venue.chains
        if chain.board == spec.name
        for number in (chain.port, chain.backup_port)
    }
    ports = tuple(_port_row(port, chain_on[port.number]) for port in spec.ports)
    if not ports:
        return BoardRow(spec.name, spec.driver, (), 0, 0, None)
    driver = DRIVERS[spec.driver]
    link_seconds = driver.link_seconds(spec)
    return BoardRow(
        name=spec.name,
        driver=spec.driver,
        ports=ports,
        link_bytes_per_second=driver.link_bytes(spec) * venue.fps,
        link_load=link_seconds * venue.fps,
        highest_fps=1 / driver.frame_seconds(spec),
    )


def _port_row(port: Port, chain: Chain) -> PortRow:
    backup = port.number == chain.backup_port
    # Brightness is left out: a supply is wired once, and a setting can be changed.
    amps = chain.light_amps + chain.idle_amps
    return PortRow(
        number=port.number,
        chain=chain.name,
        backup=backup,
        chip=chain.chip.name,
        pixels=port.pixels,
        frame_seconds=port.frame_seconds,
        amps=0 if backup else amps,
    )
