"""What can be done to a zone, and what a zone tells about itself."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from controller.venue.programme import Rgbw

Content = str | Rgbw
"""A show's name, or a plain colour."""
Source = Literal["hand", "schedule", "none"]
SOURCES: tuple[Source, ...] = get_args(Source)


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
