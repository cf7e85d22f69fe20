"""What is remembered of each source, and of each universe that it sends."""

from dataclasses import dataclass, field

from protocols.receiving.burst import Burst
from protocols.wire.packets import Protocol

SourceKey = tuple[Protocol, str, bytes]
"""Protocol, address and CID. The address counts because all of xLights shares one CID."""


@dataclass(eq=False, slots=True)
class Source:
    protocol: Protocol
    address: str
    cid: bytes
    name: str
    streams: dict[tuple[int, int], "Stream"] = field(default_factory=dict)
    """By universe and Art-Net physical port."""
    bursts: dict[int, Burst] = field(default_factory=dict)
    """By sync address."""
    pixel_format: tuple[int | None, int | None] = (None, None)
    """The colours and bits that a DDP source says it sends."""
    offsets: set[int] = field(default_factory=set)
    """Those that a DDP source has written to in this frame."""

    @property
    def key(self) -> SourceKey:
        return self.protocol, self.address, self.cid

    @property
    def frames(self) -> int:
        """How many it has sent since it last changed its sync address."""
        return max((burst.frames for burst in self.bursts.values()), default=0)

    def __str__(self) -> str:
        name = f' "{self.name}"' if self.name else ""
        return f"{self.protocol.label} source{name} at {self.address}"


@dataclass(eq=False, slots=True)
class Stream:
    """One source on one universe."""

    source: Source
    universe: int
    physical: int
    cell: int
    """Its place in the `Cells`."""
    sync_address: int | None = None
    """Which of its source's bursts it is in; None until it has sent levels."""

    @property
    def burst(self) -> Burst | None:
        return None if self.sync_address is None else self.source.bursts[self.sync_address]
