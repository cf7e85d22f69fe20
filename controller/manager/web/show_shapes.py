"""The JSON of scenes, recordings and sequences."""

from pydantic import Field
from typing_extensions import TypedDict

from controller.manager.web.body import Body
from controller.shows.limits import SECONDS
from controller.venue.show_names import AnyKind


class Stored(TypedDict):
    name: str
    kind: AnyKind
    seconds: float
    bytes: int
    problem: str | None


class Shows(TypedDict):
    shows: list[Stored]


class Playing(TypedDict):
    name: str
    position: float
    seconds: float
    loop: bool
    over_console: bool


class Recording(TypedDict):
    name: str
    seconds: float
    frames: int
    frames_dropped: int
    bytes: int


class Playback(TypedDict):
    playing: Playing | None
    recording: Recording | None


class Play(Body):
    name: str = Field(description="a show's name")
    loop: bool = Field(False, description="true or false; optional")
    over_console: bool = Field(False, description="true or false; optional")


class Capture(Body):
    name: str = Field(description="a name for it")
    replace: bool = Field(False, description="true or false; optional")


class Record(Capture):
    seconds: float | None = Field(None, gt=0, le=SECONDS, description=f"up to {SECONDS}; optional")
