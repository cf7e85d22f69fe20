"""The JSON of zones."""

from datetime import datetime
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import Field
from typing_extensions import TypedDict

from controller.link.zones import Source, ZoneState
from controller.manager.web.body import Body
from controller.venue.programme import LONGEST_FADE, Programme


class NextChange(TypedDict):
    at: str
    show: str | None


class Zone(TypedDict):
    name: str
    show: str | None
    colour: list[float] | None
    level: float
    on: bool
    source: Source
    console: bool
    problem: str | None
    runs_itself: bool
    scheduled: bool
    next: NextChange | None
    chains: list[str]
    shows: list[str] | None


class Zones(TypedDict):
    zones: list[Zone]
    blackout: bool


class Release(Body):
    fade_s: float | None = Field(
        None, ge=0, le=LONGEST_FADE, description=f"seconds, up to {LONGEST_FADE}; optional"
    )


class Change(Release):
    show: str | None = Field(None, description="a show's name; optional")
    colour: list[Annotated[float, Field(ge=0, le=255)]] | None = Field(
        None,
        min_length=3,
        max_length=4,
        description="red, green, blue and perhaps white, each from 0 to 255; optional",
    )
    level: float | None = Field(None, ge=0, le=1, description="a number from 0 to 1; optional")
    on: bool | None = Field(None, description="true or false; optional")


def described(programme: Programme, name: str, state: ZoneState) -> Zone:
    zone = programme.zones[name]
    coming: NextChange | None = None
    if state.next_change and programme.site:
        when, show = state.next_change
        at = datetime.fromtimestamp(round(when), ZoneInfo(programme.site.time_zone))
        coming = {"at": at.isoformat(), "show": show}
    content, colour = state.content, None
    if isinstance(content, tuple):
        levels = content if content[3] else content[:3]
        colour = [each // 257 if each % 257 == 0 else round(each / 257, 3) for each in levels]
    return {
        "name": zone.name,
        "show": content if isinstance(content, str) else None,
        "colour": colour,
        "level": state.level,
        "on": state.on,
        "source": state.source,
        "console": state.console,
        "problem": state.problem,
        "runs_itself": state.runs_itself,
        "scheduled": state.scheduled,
        "next": coming,
        "chains": list(zone.chains),
        "shows": None if zone.shows is None else list(zone.shows),
    }
