"""Zones that a console works as fixtures, through their control channels."""

import math
from collections.abc import Iterable
from functools import partial

import numpy as np

from controller.engine.layers.console import Console
from controller.engine.layers.layer import Layer
from controller.engine.playback.changeover import Changeover, Wanted
from controller.engine.playback.fixture import FixturePlayer
from controller.engine.playback.mix import Beneath
from controller.engine.playback.opening import open_show
from controller.engine.playback.player import Scope
from controller.engine.wall_clock import WallClock
from controller.patch.board import BoardPlan
from controller.patch.plan import Plan
from controller.patch.render import Values
from controller.venue import control
from controller.venue.control import Settings

REST_SECONDS = 0.25
"""A fader that selects something must stay this long, so that passing by triggers nothing."""
_WOBBLE = 1
_TOGETHER = 0.15
"""The universes of one console are found to be silent within this time of each other."""


class _Selector:
    """A channel's value, once it has come to rest."""

    def __init__(self, value: int) -> None:
        self.rested = self._near = self._latest = value
        self.due = math.inf

    def follow(self, value: int, now: float) -> None:
        if abs(value - self._near) > _WOBBLE or (value != self._latest and self.due == math.inf):
            self._near, self.due = value, now + REST_SECONDS
        self._latest = value
        if self.due <= now:
            self.rested, self.due = value, math.inf


class _Fixture:
    """From when a zone's channels get a source until they have faded away after losing it."""

    def __init__(self, zone: str, scope: Scope, slots: bytes) -> None:
        self.zone, self.scope, self.slots = zone, scope, slots
        self.settings = Settings.of(slots)
        self.share = 1.0
        """How much of the zone it has."""
        self._beneath = Beneath(scope)
        self.shows = Changeover(scope, self._beneath)
        self._selectors = [
            _Selector(slots[each.offset]) for each in (control.CONTENT, control.SHOW)
        ]
        self._lost_at, self._hold = math.inf, -math.inf
        self._fade: float | None = 0.0
        self._shown: object = None

    @property
    def hides(self) -> bool:
        return self.shows.mix.target is not self._beneath or not self.settings.dimmer

    def aim(self, scope: Scope) -> None:
        self.scope = scope
        self._beneath.aim(scope)
        self.shows.aim(scope)

    def advance(self, has_source: bool, pixels_lost: float, now: float) -> tuple[bool, float]:
        """Whether the picture has changed, and when to look again."""
        self.settings = settings = Settings.of(self.slots)
        for selector, channel in zip(self._selectors, (control.CONTENT, control.SHOW), strict=True):
            selector.follow(self.slots[channel.offset], now)
        wanted, tick = self._wanted(now), self.scope.tick(now)
        self.shows.want(wanted, now, settings.fade if self._fade is None else self._fade)
        self._fade = None
        if isinstance(player := self.shows.mix.target, FixturePlayer):
            player.follow(settings, now)
        changed = self.shows.advance(now)
        due = min(self.shows.due, *(selector.due for selector in self._selectors))
        self.share, self._lost_at = 1.0, math.inf if has_source else min(self._lost_at, now)
        if not has_source:
            fade = self.scope.plan.venue.programme.zones[self.zone].fade
            # Pixel data that went with it fades first, or it would show through the dimmer.
            if pixels_lost <= self._lost_at + _TOGETHER:
                self._hold = pixels_lost + fade
            gone = now - max(self._lost_at, self._hold)
            self.share = min(max(0.0, 1 - gone / fade), 1.0) if fade else 0.0
            due = min(due, self.scope.after(tick))
        # What moves by itself has a frame coming, which will carry the dimmer too.
        shown = settings.dimmer, self.share < 1 and tick
        if changed or (shown != self._shown and self.shows.due > self.scope.after(tick + 1)):
            changed, self._shown = True, shown
        return changed, due

    def _wanted(self, now: float) -> Wanted:
        scope, (content, number) = self.scope, (each.rested for each in self._selectors)
        chosen, programme = control.content_of(content), scope.plan.venue.programme
        if chosen is control.NUMBERED:
            if 0 < number <= len(shows := programme.numbered_shows(self.zone)):
                name = shows[number - 1]
                identity = name, programme.definition(name)
                return Wanted(identity, partial(open_show, scope, name, now, now), 1.0)
        elif chosen is not control.OWN:
            effect = None if chosen is control.PLAIN else chosen.name
            return Wanted(chosen, partial(FixturePlayer, scope, effect, self.settings), 1.0)
        return Wanted(control.OWN, lambda: self._beneath, 1.0)


class ControlChannels(Layer):
    def __init__(self, console: Console, clock: WallClock) -> None:
        self.fixtures: dict[str, _Fixture] = {}
        """By zone."""
        self._console, self._clock = console, clock
        self._painting: dict[str, list[_Fixture]] = {}

    def change(self, plan: Plan, now: float) -> None:
        self._plan = plan
        for zone, fixture in list(self.fixtures.items()):
            if zone in plan.controls:
                fixture.aim(self._scope(zone))
            else:
                self.fixtures.pop(zone).shows.close()
        self._arrange()

    def listen(self) -> bool:
        """Take the console's latest levels. Returns whether any has changed."""
        changed = False
        for zone, fixture in self.fixtures.items():
            if (slots := self._slots(zone)) and slots != fixture.slots:
                fixture.slots, changed = slots, True
        return changed

    def advance(self, now: float) -> Iterable[str]:
        boards: set[str] = set()
        self.due, before = math.inf, set(self.fixtures)
        for zone in self._plan.controls:
            if zone not in self.fixtures and (slots := self._slots(zone)):
                self.fixtures[zone] = _Fixture(zone, self._scope(zone), slots)
            if fixture := self.fixtures.get(zone):
                has_source, rows = self._slots(zone) is not None, fixture.scope.area.rows
                pixels_lost = -math.inf if has_source else self._console.lost.latest(rows)
                changed, due = fixture.advance(has_source, pixels_lost, now)
                if not fixture.share:
                    self.fixtures.pop(zone).shows.close()
                if changed or not fixture.share:
                    boards.update(fixture.scope.area.parts)
                self.due = min(self.due, due)
        if before != self.fixtures.keys():
            self._arrange()
        return boards

    def paint(self, board: BoardPlan, values: Values, now: float) -> float:
        for fixture in self._painting[board.spec.name]:
            part, share = fixture.scope.area.parts[board.spec.name], fixture.share
            beneath = values[part.span]
            picture = fixture.shows.mix.values(board, beneath)
            if (gain := fixture.settings.dimmer * share) < 1:
                blend = picture * np.float32(gain) + beneath * np.float32(1 - share)
                picture = (blend + 0.5).astype(np.uint16)
            np.copyto(beneath, picture, where=part.own)
        return math.inf

    def lights(self, chain: str) -> bool:
        zones = self._plan.venue.programme.zones
        return any(each.hides and chain in zones[n].chains for n, each in self.fixtures.items())

    def awaits(self, chain: str) -> bool:
        """Whether its zone's channels are expected to have a source, and have had none yet."""
        zones = self._plan.venue.programme.zones
        return any(
            self._console.awaits(row) and chain in zones[name].chains
            for name, (row, _) in self._plan.controls.items()
        )

    def close(self) -> None:
        for fixture in self.fixtures.values():
            fixture.shows.close()

    def _slots(self, zone: str) -> bytes | None:
        """None while they have no source."""
        (row, first), merger = self._plan.controls[zone], self._console.merger
        if not merger.live[row]:
            return None
        # With a priority for each slot, a console may send the universe and leave these alone.
        if merger.partly_driven[row] and not merger.driven(np.array([row]))[0, first]:
            return None
        return merger.levels[row, first : first + control.FOOTPRINT].tobytes()

    def _scope(self, zone: str) -> Scope:
        return Scope(self._plan, self._plan.zones[zone], self._clock.epoch)

    def _arrange(self) -> None:
        self.boards = self._painting = {}
        for fixture in self.fixtures.values():
            for board in fixture.scope.area.parts:
                self._painting.setdefault(board, []).append(fixture)
