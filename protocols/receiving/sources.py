"""What is remembered of each source, and of each universe that it sends."""

from dataclasses import dataclass, field
from typing import NamedTuple

from protocols.receiving.burst import Burst
from protocols.wire.packets import Protocol


class SourceKey(NamedTuple):
    protocol: Protocol
    address: str
    """It counts because all of xLights shares one CID."""
    cid: bytes
    port: int | None
    """None stands for every port that is not known to be a source of its own."""


class Route:
    """Streams that come from one address and make frames together."""

    def __init__(self) -> None:
        self.bursts: dict[int, Burst] = {}
        """By sync address."""
        self.rank = 0
        """Of routes that carry the same packets, that of the lowest rank is shown."""


@dataclass(eq=False, slots=True)
class Source:
    protocol: Protocol
    address: str
    cid: bytes
    port: int | None
    name: str = ""
    route: Route = field(default_factory=Route)
    streams: dict[tuple[int, int], "Stream"] = field(default_factory=dict)
    """By universe and Art-Net physical port."""
    copies: int = 0
    """How many of them only repeat what another route brings."""
    pixel_format: tuple[int | None, int | None] = (None, None)
    """The colours and bits that a DDP source says it sends."""
    offsets: dict[int, tuple["Stream", float]] = field(default_factory=dict)
    """Those that a DDP source has written to in this frame, each with its page and time."""

    @property
    def key(self) -> SourceKey:
        return SourceKey(self.protocol, self.address, self.cid, self.port)

    @property
    def bursts(self) -> dict[int, Burst]:
        return self.route.bursts

    @property
    def frames(self) -> int:
        """How many it has sent since it last changed its sync address."""
        return max((burst.frames for burst in self.bursts.values()), default=0)

    def __str__(self) -> str:
        name = f' "{self.name}"' if self.name else ""
        port = "" if self.port is None else f", port {self.port}"
        return f"{self.protocol.label} source{name} at {self.address}{port}"


class Refused(NamedTuple):
    """The latest stale packets of a stream."""

    after: tuple[int, float]
    """The number and time of the last packet that was taken."""
    numbers: tuple[int, ...]
    since: float
    """When the last of these numbers first came."""


@dataclass(eq=False, slots=True)
class Stream:
    """One source on one universe."""

    source: Source
    universe: int
    physical: int
    cell: int
    """Its place in the `Cells`."""
    port: int
    port_since: float
    earlier_ports: dict[int, tuple[int, float]] | None = None
    """For each, how many turns it has had, and when the last ended."""
    sync_address: int | None = None
    """Which of its source's bursts it is in; None until it has sent levels."""
    refused: Refused | None = None
    priorities_sequence: int | None = None
    is_copy: bool = False

    @property
    def burst(self) -> Burst | None:
        if self.sync_address is None:
            return None
        return self.source.route.bursts[self.sync_address]
