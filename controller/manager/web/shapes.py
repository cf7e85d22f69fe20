"""The JSON of the API. mypy holds the answers to these, and the OpenAPI text is made from them."""

from typing import Any, Literal

from pydantic import Field

# pydantic cannot read the standard library's before Python 3.12.
from typing_extensions import TypedDict

from controller.manager.editing.forms import FormField
from controller.manager.web.body import Body
from controller.manager.web.passwords import LONGEST, SHORTEST, Role
from controller.manager.web.show_shapes import Playback
from controller.manager.web.zone_shapes import Zone
from controller.shows.patterns import PATTERN_SECONDS, PATTERNS


class Source(TypedDict):
    protocol: str
    address: str
    port: int | None
    cid: str | None
    name: str
    priority: int
    fps: float
    universes: list[int]
    winning: list[int]


class Board(TypedDict):
    name: str
    driver: str
    serial: str | None
    device: str | None
    up: bool
    problem: str | None
    since: float
    fps: float
    frames: int
    frames_skipped: int
    reconnects: int
    errors: int


class Placed(TypedDict):
    name: str
    board: str
    port: int
    chip: str
    pixels: int


class Chain(Placed):
    universes: list[int]
    ddp_bytes: list[int] | None
    live: bool
    pattern: str | None
    playing: bool
    stand_in: str | None


class Supply(TypedDict):
    name: str
    chains: list[str]
    amps: float
    estimated_amps: float
    wanted_amps: float
    gain: float


class Announced(TypedDict):
    address: str
    cid: str
    name: str
    universes: list[int]
    complete: bool


class Unpatched(TypedDict):
    protocol: str
    number: int
    universe: int | None
    address: str
    name: str


class Finding(TypedDict):
    code: str
    severity: Literal["error", "warning", "info"]
    subject: str
    problem: str
    remedy: str


class Diagnosis(TypedDict):
    findings: list[Finding]


class RunningPattern(TypedDict):
    chain: str
    pattern: str
    seconds_left: float


class Overrides(TypedDict):
    master: float
    blackout: bool
    patterns: list[RunningPattern]


class UniverseCounts(TypedDict):
    patched: int
    live: int


class Remote(TypedDict):
    protocol: Literal["osc", "mqtt"]
    address: str
    up: bool
    problem: str | None
    peers: list[str]
    received: int
    commands: int
    dropped: dict[str, int]


class Status(Diagnosis):
    version: str
    generation: int
    venue: str
    time: float
    fps: float
    listening: dict[str, str]
    multicast_interfaces: list[str]
    universes: UniverseCounts
    sources: list[Source]
    boards: list[Board]
    chains: list[Chain]
    supplies: list[Supply]
    announced: list[Announced]
    unpatched: list[Unpatched]
    overrides: Overrides
    playback: Playback
    zones: list[Zone]
    remotes: list[Remote]
    reload_problem: str | None


class LaidBoard(TypedDict):
    name: str
    driver: str


class LaidChain(Placed):
    matrix: str | None
    step: int
    samples: int


class LaidMatrix(TypedDict):
    name: str
    width: int
    height: int
    step: int
    cells: dict[str, list[list[int]]]


class Layout(TypedDict):
    generation: int
    patterns: list[str]
    universes: list[int]
    boards: list[LaidBoard]
    chains: list[LaidChain]
    matrices: list[LaidMatrix]


class MappedChain(TypedDict):
    name: str
    placed: bool
    places: list[list[float]]


class VenueMap(TypedDict):
    generation: int
    unplaced: int
    chains: list[MappedChain]


class Preview(TypedDict):
    generation: int
    chains: dict[str, str]
    map: str


class Reader(TypedDict):
    name: str
    first: int
    last: int


class Stream(TypedDict):
    protocol: str
    address: str
    port: int | None
    name: str
    priority: int | None
    by_slot: bool
    synced: bool
    winning: bool
    length: int
    slots: list[int]


class Universe(TypedDict):
    universe: int | None
    patched: bool
    live: bool
    slots: list[int]
    chains: list[Reader]
    sources: list[Stream]


class PatternSet(TypedDict):
    pattern: str | None


class Fault(TypedDict):
    line: int | None
    subject: str
    problem: str
    remedy: str
    keys: list[str | int]


class Refusal(TypedDict):
    error: str


class Faulty(Refusal):
    faults: list[Fault]


class Verdict(TypedDict):
    valid: bool
    faults: list[Fault]
    warnings: list[Fault]


class File(TypedDict):
    name: str
    text: str
    etag: str
    has_previous: bool


class Saved(File):
    notes: list[str]
    warnings: list[Fault]


class FormTable(TypedDict):
    index: int
    values: dict[str, Any]


class Forms(TypedDict):
    etag: str
    fields: dict[str, list[FormField]]
    tables: dict[str, list[FormTable]]
    respelt: dict[str, list[dict[str, Any]]]
    chain_names: list[list[str]]


class Newcomer(TypedDict):
    description: str
    problem: str | None
    values: dict[str, str]


class Adoptable(TypedDict):
    boards: list[Newcomer]


class Session(TypedDict):
    role: Role | None
    logged_in: bool
    passwords: list[Role]


class Pattern(Body):
    pattern: str = Field(
        pattern=f"^({'|'.join(PATTERNS)})$", description=f"one of {', '.join(PATTERNS)}"
    )
    seconds: float = Field(
        PATTERN_SECONDS, gt=0, le=86_400, description="above 0 and up to 86400; optional"
    )


class Master(Body):
    master: float = Field(ge=0, le=1, description="a number from 0 to 1")


class Blackout(Body):
    blackout: bool = Field(description="true or false")


class Identify(Body):
    seconds: int = Field(10, ge=0, le=255, description="a whole number up to 255; 0 stops")


class Text(Body):
    text: str = Field(description="the whole venue file")


_Plain = bool | int | float | str
_Item = _Plain | list[_Plain] | dict[str, _Plain]


class Values(Body):
    values: dict[str, _Plain | dict[str, _Plain] | list[_Item] | None] = Field(
        description="an object of keys and their values; null removes a key"
    )


class Move(Body):
    to: int = Field(ge=0, description="its new place, from 0")


class NewPassword(Body):
    password: str = Field(description=f"from {SHORTEST} to {LONGEST} characters")


class Password(Body):
    password: str = Field(max_length=LONGEST, description="the operator's or the admin's")
