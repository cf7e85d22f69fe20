"""Hosts of one venue follow each other's choices. It has no socket and no clock.

The broker retains one `Decision` for each zone. A host takes one that is later than its own, and
publishes its own if the broker's is earlier. Taking one keeps its time, so nothing echoes. The same
two rules catch up a host that was away, and refill a broker that has forgotten.
"""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Annotated

from pydantic import BaseModel, Field, ValidationError

from controller.link.zones import CLOCK_SLACK, Choice, Decision
from controller.manager.remote.commands import CommandError
from controller.venue.programme import LONGEST_FADE

_Time = Annotated[float, Field(ge=0, le=1e11)]
_Level = Annotated[int, Field(ge=0, le=0xFFFF)]
_Show = Annotated[str, Field(min_length=1, max_length=1000)]


class _Choice(BaseModel):
    made: _Time
    content: _Show | tuple[_Level, _Level, _Level, _Level] | None
    since: _Time
    level: float | None = Field(ge=0, le=1)
    off: bool


class _Decision(BaseModel):
    at: _Time
    choice: _Choice | None
    fade: float | None = Field(None, ge=0, le=LONGEST_FADE)


class Sharing:
    """For one connection to the broker."""

    def __init__(self) -> None:
        self.waiting: dict[str, Decision] = {}
        """Heard and not yet taken. Those from a clock that is ahead stay until their time."""
        self._on_broker: dict[str, float] = {}
        self._own: dict[str, float] = {}

    def hear(self, zone: str, payload: bytes, wall: float) -> None:
        """Raises `CommandError`."""
        self._on_broker[zone] = 0.0
        if not payload:
            return
        decision = _decode(payload)
        self._on_broker[zone] = decision.at
        before = self.waiting.get(zone)
        if not before or not decision.at <= before.at <= wall + CLOCK_SLACK:
            self.waiting[zone] = decision

    def to_take(self, wall: float) -> Iterator[tuple[str, Decision]]:
        for zone in list(self.waiting):
            if self.waiting[zone].at <= wall + CLOCK_SLACK:
                yield zone, self.waiting.pop(zone)

    def ahead(self, wall: float) -> list[str]:
        """The zones that have a decision from a clock that is far ahead."""
        return [zone for zone, each in self.waiting.items() if each.at > wall + CLOCK_SLACK]

    def to_publish(self, own: Mapping[str, Decision], wall: float) -> Iterator[tuple[str, str]]:
        for zone, decision in own.items():
            theirs = self._on_broker.get(zone, 0.0)
            is_new = self._own.get(zone, decision.at) != decision.at
            self._own[zone] = decision.at
            # One from the future is replaced only by a new choice, or two hosts would never stop.
            wins = decision.at > theirs or (is_new and theirs > wall + CLOCK_SLACK)
            if wins and decision.at <= wall + CLOCK_SLACK:
                self._on_broker[zone] = decision.at
                yield zone, json.dumps(asdict(decision))


def _decode(payload: bytes) -> Decision:
    try:
        given = _Decision.model_validate_json(payload)
        choice = Choice(**dict(given.choice)) if given.choice else None
        if not choice or max(choice.made, choice.since) <= given.at + CLOCK_SLACK:
            return Decision(given.at, choice, given.fade)
    except ValidationError:
        pass
    raise CommandError("This topic is for pixelgate's hosts. Commands go to one that ends in /set.")
