"""A venue with every shorthand resolved: what the rest of the controller works from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from controller.venue import show_names
from controller.venue.faults import Fault
from controller.venue.map import Map
from controller.venue.programme import Programme
from outputs.board import BoardSpec
from outputs.chips import Chip
from protocols.wire.artnet import HIGHEST_ADDRESS
from protocols.wire.ddp import FIRST_SLOT
from protocols.wire.packets import Protocol


class Endpoint(NamedTuple):
    host: str
    port: int

    @property
    def address(self) -> IPv4Address | IPv6Address | None:
        """None if the host is a name."""
        try:
            return ip_address(self.host)
        except ValueError:
            return None

    @property
    def is_loopback(self) -> bool:
        return self.address.is_loopback if self.address else self.host == "localhost"

    def url(self, secure: bool) -> str:
        """As seen from the computer that listens here."""
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.host, self.host)
        host = f"[{host}]" if ":" in host else host
        return f"{'https' if secure else 'http'}://{host}:{self.port}"


class Tls(NamedTuple):
    certificate: Path
    key: Path


@dataclass(frozen=True)
class Http:
    listen: Endpoint
    hosts: tuple[str, ...]
    """Names to answer to besides this computer's own, in lower case."""
    tls: Tls | None


@dataclass(frozen=True)
class Listener:
    """How one protocol is received."""

    enabled: bool
    listen: Endpoint
    timeout: float
    allow: tuple[IPv4Network | IPv6Network, ...]
    """Empty allows every sender."""


@dataclass(frozen=True)
class ArtNet(Listener):
    first_address: int
    name: str

    def universe(self, port_address: int) -> int:
        """Below 1 for a Port-Address before the first."""
        return port_address + 1 - self.first_address

    def port_address(self, universe: int) -> int:
        return universe - 1 + self.first_address

    @property
    def last_universe(self) -> int:
        return self.universe(HIGHEST_ADDRESS)


@dataclass(frozen=True)
class Sacn(Listener):
    ipv6: bool
    sampling: float
    obey_force_sync: bool
    multicast: bool
    interfaces: tuple[str, ...]
    """Names or addresses of the interfaces to join groups on; empty for all."""


@dataclass(frozen=True)
class Osc:
    listen: Endpoint
    allow: tuple[IPv4Network | IPv6Network, ...]
    """Empty allows every sender."""
    feedback: tuple[Endpoint, ...]
    reply_port: int | None
    """None for the port that a sender sent from."""


@dataclass(frozen=True)
class Mqtt:
    broker: Endpoint
    username: str | None
    password: str | None = field(repr=False)
    password_file: Path | None
    tls: bool
    ca_file: Path | None
    """None for the system's authorities."""
    topic: str
    discovery: str | None
    """Home Assistant's prefix, or None to announce nothing."""


@dataclass(frozen=True, eq=False)
class Curve:
    """Points to be joined by straight lines, all from 0 to 1."""

    inputs: tuple[float, ...]
    outputs: tuple[tuple[float, ...], ...]
    """One column for all colours, or one for each."""


@dataclass(frozen=True)
class Colour:
    """Output = full scale * brightness * tint * white_balance * (input / its full scale) ** gamma.

    Each tuple has an entry for R, G, B(, W).
    """

    gamma: tuple[float, ...]
    curve: Curve | None
    """In place of gamma."""
    brightness: float
    tint: tuple[float, ...]
    """From the colour temperature. It applies before white is extracted, and the balance after."""
    white_balance: tuple[float, ...]
    extract_white: bool
    smooth: bool
    dither: bool


@dataclass(frozen=True)
class Loss:
    """What a chain that does not hold shows once its sources have gone."""

    fade: float
    """Seconds in which it fades to black; 0 to show `colour` at once."""
    colour: tuple[int, ...]
    """R, G, B, W as 16-bit inputs."""


class Span(NamedTuple):
    """Channels of a sequence that go to successive slots."""

    first: int
    """From 0."""
    channels: int
    slot: int
    """Where the first goes, counted as in `Chain.slots`."""
    size: int
    """How many slots of each universe are used."""


@dataclass(frozen=True)
class Shows:
    start_wait: float
    """Seconds in which a console may be heard before a start-up show begins."""
    spans: tuple[Span, ...]


@dataclass(frozen=True, eq=False)
class Chain:
    name: str
    board: str
    port: int
    backup_port: int | None
    """Carries the same frame with one dummy pixel after the header."""
    chip: Chip
    order: str
    null_pixels: int
    slots: NDArray[np.int32]
    """Where each lit LED reads from, with shape (LED, colour in R G B W order, coarse and fine).

    A slot is `(universe - 1) * 512 + channel - 1`. An 8-bit input names one slot twice, which
    widens its value to `v * 257`. DDP's bytes count on from `ddp.FIRST_SLOT`. A white that is
    extracted has no slots.
    """
    colour: Colour
    colour_ma: tuple[float, ...]
    """Current of one LED's R, G, B(, W) at full."""
    loss: Loss | None
    """None to hold the last frame."""
    loss_show: str | None
    start_show: str | None
    line: int

    @property
    def pixels(self) -> int:
        return len(self.slots)

    @property
    def reads_ddp(self) -> bool:
        return bool(self.slots.max() >= FIRST_SLOT)

    @property
    def idle_amps(self) -> float:
        return (self.null_pixels + self.pixels) * self.chip.idle_ma / 1000

    @property
    def light_amps(self) -> float:
        """What every colour at full adds to `idle_amps`."""
        return self.pixels * sum(self.colour_ma) / 1000


@dataclass(frozen=True, eq=False)
class Supply:
    name: str
    amps: float
    chains: tuple[Chain, ...]

    @property
    def idle_amps(self) -> float:
        return sum(chain.idle_amps for chain in self.chains)

    @property
    def dither_amps(self) -> float:
        """The most that dithering adds to a frame: one level on every colour."""
        return sum(chain.light_amps for chain in self.chains if chain.colour.dither) / 255

    @property
    def spare_amps(self) -> float:
        return self.amps - self.idle_amps - self.dither_amps


@dataclass(frozen=True, eq=False)
class Matrix:
    name: str
    width: int
    height: int
    cells: dict[str, NDArray[np.int32]]
    """For each of its chains, the (x, y) of every lit LED, from the top left."""


@dataclass(frozen=True)
class Venue:
    path: Path
    http: Http
    artnet: ArtNet
    sacn: Sacn
    ddp: Listener
    """Enabled only if a chain reads it."""
    merge: Literal["htp", "ltp"]
    fps: float
    """The frame rate that the rig should reach; `check` warns where it cannot."""
    boards: tuple[BoardSpec, ...]
    chains: tuple[Chain, ...]
    matrices: tuple[Matrix, ...]
    map: Map
    """Of the whole venue, also in a node's share."""
    supplies: tuple[Supply, ...]
    shows: Shows
    programme: Programme
    hosts: Mapping[str, str]
    """The computer of each board, also of those left out of a node's share; or empty."""
    osc: Osc | None = None
    mqtt: Mqtt | None = None
    node: str | None = None
    """The host whose share this is."""
    warnings: tuple[Fault, ...] = ()
    """What works, but probably not as intended; in line order."""

    @property
    def shows_folder(self) -> Path:
        return self.path.parent / show_names.FOLDER

    @property
    def controls(self) -> dict[str, int]:
        """The first control slot of each zone that has some, and has a chain on this host."""
        zones = [zone for zone in self.programme.zones.values() if zone.control is not None]
        here = {chain.name for chain in self.chains} if zones else set()
        return {z.name: z.control or 0 for z in zones if not here.isdisjoint(z.chains)}

    @property
    def fallback_shows(self) -> dict[str, str]:
        """The shows that chains name, by the key of the name."""
        named = (name for chain in self.chains for name in (chain.loss_show, chain.start_show))
        return {show_names.key(name): name for name in named if name}

    @property
    def listeners(self) -> dict[Protocol, Listener]:
        return {Protocol.ARTNET: self.artnet, Protocol.SACN: self.sacn, Protocol.DDP: self.ddp}
