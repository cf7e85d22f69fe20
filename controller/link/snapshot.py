"""The engine at one moment, as plain data. The manager knows it in no other way."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from controller.link.playback import PlaybackState
from controller.link.zones import ZoneState
from controller.network.outsider import Outsider
from controller.shows.patterns import Pattern
from controller.venue.model import Endpoint
from outputs.stats import Stats
from protocols.receiving.discovery import Listing
from protocols.receiving.receiver import StreamView
from protocols.receiving.report import Report, SourceReport
from protocols.wire.packets import Protocol


class SocketState(NamedTuple):
    address: Endpoint
    buffer_bytes: int
    kernel_drops: int | None
    inode: int


class BoardState(NamedTuple):
    stats: Stats
    tried: bool
    """The first attempt to open it has ended."""


class SupplyState(NamedTuple):
    amps: float
    wanted_amps: float
    gain: float


class UniverseState(NamedTuple):
    live: bool
    slots: bytes
    streams: list[tuple[SourceReport, StreamView]]


@dataclass(frozen=True, eq=False)
class Snapshot:
    now: float
    """By the engine's clock, which only counts seconds."""
    generation: int
    """How many times the venue has changed."""
    alive: bool
    overloaded: bool
    input: Report
    levels: NDArray[np.uint8] | None
    """Only if they were asked for, and a source is live."""
    sockets: dict[Protocol, SocketState]
    multicast_interfaces: list[str]
    announced: list[Listing]
    outsiders: list[Outsider]
    boards: dict[str, BoardState]
    supplies: dict[str, SupplyState]
    master: float
    blackout: bool
    patterns: dict[str, Pattern]
    """By chain."""
    playback: PlaybackState
    zones: dict[str, ZoneState]
    state_file_problem: str | None
