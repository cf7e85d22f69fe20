"""Everything that one process can ask of the other. The type in brackets is the answer."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Generic, NamedTuple, TypeVar

from controller.link.playback import PlaybackState
from controller.link.snapshot import Snapshot, UniverseState
from controller.link.zones import Action, Decision, RemoteView, ZoneStates
from controller.patch.plan import Plan
from controller.shows.frame import ShowFrame
from controller.shows.patterns import PATTERN_SECONDS
from controller.venue.model import Endpoint, Http

T = TypeVar("T")

_WITH_A_DISK = 15.0


class Request(Generic[T]):
    patience: ClassVar[float | None] = 3.0
    """Seconds to wait for the answer."""


class Serving(NamedTuple):
    url: str
    address: Endpoint


class Running(NamedTuple):
    """What a manager takes over from the one before."""

    plan: Plan
    first_http: Http
    """The settings that only a restart of the controller changes."""
    address: Endpoint
    reload_problem: str | None
    restarts: int


# From the engine to the manager.


@dataclass(frozen=True)
class Start(Request[Serving]):
    patience = None
    path: Path
    node: str | None
    running: Running | None


class Ping(Request[None]):
    patience = None


class Reload(Request[bool]):
    """Whether the venue file was taken."""

    patience = None


# From the manager to the engine.


@dataclass(frozen=True)
class Log(Request[None]):
    logger: str
    level: int
    text: str


@dataclass(frozen=True)
class Apply(Request[Snapshot]):
    """Every answer after this one's is in terms of the new plan."""

    patience = None
    plan: Plan


@dataclass(frozen=True)
class NoteReloadProblem(Request[None]):
    problem: str


@dataclass(frozen=True)
class NoteServing(Request[None]):
    """The page has moved, and a later manager is to come back there."""

    serving: Serving


class IsAlive(Request[bool]):
    pass


@dataclass(frozen=True)
class GetSnapshot(Request[Snapshot]):
    with_levels: bool = False


@dataclass(frozen=True)
class GetUniverse(Request[UniverseState | None]):
    """None if it is not patched."""

    universe: int


class GetFrames(Request[dict[str, bytes]]):
    """The line bytes last made for each board that has had any."""


@dataclass(frozen=True)
class GetWire(Request[bytes | None]):
    """None if there is no such chain."""

    chain: str


class GetLevels(Request[ShowFrame]):
    """Of every universe that has had a source."""


class GetZones(Request[ZoneStates]):
    pass


@dataclass(frozen=True)
class Act(Request[None]):
    patience = _WITH_A_DISK
    zone: str
    action: Action


class GetRemoteView(Request[RemoteView]):
    pass


@dataclass(frozen=True)
class Follow(Request[None]):
    """Take another host's decision, if it is later than ours."""

    patience = _WITH_A_DISK
    zone: str
    decision: Decision


class GetPlayback(Request[PlaybackState]):
    pass


@dataclass(frozen=True)
class SetMaster(Request[None]):
    master: float


@dataclass(frozen=True)
class SetBlackout(Request[None]):
    blackout: bool


@dataclass(frozen=True)
class SetPattern(Request[None]):
    chains: tuple[str, ...]
    pattern: str | None
    """None gives the chains back."""
    seconds: float = PATTERN_SECONDS


@dataclass(frozen=True)
class Identify(Request[None]):
    board: str
    seconds: int


@dataclass(frozen=True)
class Play(Request[None]):
    patience = _WITH_A_DISK
    name: str
    loop: bool
    over_console: bool


class Stop(Request[None]):
    pass


@dataclass(frozen=True)
class StartRecording(Request[None]):
    patience = _WITH_A_DISK
    name: str
    seconds: float
    replace: bool


class StopRecording(Request[Path]):
    patience = _WITH_A_DISK


@dataclass(frozen=True)
class ShowChanged(Request[None]):
    """Its file was added, replaced or deleted."""

    name: str
