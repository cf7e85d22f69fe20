"""What can be done to a zone, and what a zone tells about itself."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from controller.venue.programme import Rgbw

Content = str | Rgbw
"""A show's name, or a plain colour."""
Source = Literal["hand", "schedule", "none"]
SOURCES: tuple[Source, ...] = get_args(Source)
CLOCK_SLACK = 60.0
"""A decision from further in the future than this was made by a wrong clock."""


@dataclass(frozen=True)
class Action:
    """The one way to work a zone, whoever asks. What is None stays as it is."""

    content: Content | None = None
    level: float | None = None
    on: bool | None = None
    release: bool = False
    """First give the zone back to its schedule."""
    fade: float | None = None
    """None for the zone's own."""


@dataclass(frozen=True)
class Choice:
    """It lasts until it is released, or the zone's schedule next changes."""

    made: float
    """This and `since` are by the wall clock."""
    content: Content | None = None
    """None leaves it to the schedule, as does a `level` of None."""
    since: float = 0.0
    """When the content was chosen."""
    level: float | None = None
    off: bool = False


@dataclass(frozen=True)
class Decision:
    """A zone's choice as hosts pass it to each other. The latest wins."""

    at: float
    """When it was last changed, by the wall clock; 0 for never."""
    choice: Choice | None
    """None once it is released."""
    fade: float | None = None


@dataclass(frozen=True)
class ZoneState:
    content: Content | None
    level: float
    on: bool
    """It has content, and has not been switched off."""
    source: Source
    console: bool
    """A console has some of its LEDs."""
    runs_itself: bool
    """It has something to play, or a schedule, and so does not miss a console."""
    problem: str | None
    scheduled: bool
    next_change: tuple[float, str | None] | None
    """When, by the wall clock, the schedule next changes, and to which show."""


class ZoneStates(NamedTuple):
    states: dict[str, ZoneState]
    blackout: bool


class RemoteView(NamedTuple):
    """What OSC and MQTT pass on."""

    zones: dict[str, ZoneState]
    decisions: dict[str, Decision]
    master: float
    blackout: bool
