"""One zone: works out what it should show now, from the choice by hand and the schedule."""

import logging
import math
from dataclasses import replace
from functools import partial

from controller.engine.layers.choice import after
from controller.engine.playback.changeover import Changeover, Wanted
from controller.engine.playback.look import LookPlayer
from controller.engine.playback.mix import Beneath
from controller.engine.playback.opening import open_show
from controller.engine.playback.player import Player, Scope
from controller.link.zones import CLOCK_SLACK, Action, Choice, Content, Decision, Source, ZoneState
from controller.shows.schedule import Span, Timetable
from controller.venue import show_names
from controller.venue.programme import Look, Zone

log = logging.getLogger(__name__)

_WARM_WHITE = (0xFFFF, 170 * 257, 90 * 257, 0)
"""For switching on a zone in a venue that has no look."""
_JUST_BEFORE = 1e-3
_LONGEST_TRUST = 3600.0
"""The schedule is asked again after this long, as it looks only so far ahead."""
_TICK = 0.001
_NEWS_SECONDS = 2.0
"""Another host's fade is of no more interest this long after its end."""


class RunningZone:
    def __init__(self, zone: Zone, scope: Scope, timetable: Timetable) -> None:
        self.choice: Choice | None = None
        self.decided = 0.0
        """When the choice was last changed or released, by the wall clock."""
        self._decided_fade: float | None = None
        self.refusal: str | None = None
        """Why the show last chosen by hand was dropped."""
        self.due = math.inf
        self._beneath = Beneath(scope)
        self.shows = Changeover(scope, self._beneath)
        self._before: Choice | None = None
        self._last_content: Content | None = None
        self._fade: float | None = None
        self._new = True
        """It begins without a fade, as its LEDs may still be lit with the very same show."""
        self._played_since = -math.inf
        self._rereads = 0
        self._logged: str | None = None
        self.change(zone, scope, timetable)

    @property
    def paints(self) -> bool:
        return self.shows.mix.weights != {self._beneath: 1.0}

    @property
    def decision(self) -> Decision:
        return Decision(self.decided, self.choice, self._decided_fade)

    def change(self, zone: Zone, scope: Scope, timetable: Timetable) -> None:
        """Also after a step of the wall clock."""
        self.zone, self.scope, self._timetable = zone, scope, timetable
        self._span: Span | None = None
        self._next_change: tuple[float, str | None] | None = None
        self._look_again = -math.inf if timetable.scheduled(zone.name) else math.inf
        self._settled = False
        self._beneath.aim(scope)

    def act(self, action: Action, now: float) -> None:
        self._follow_schedule(now)
        wall, self._before = now - self.scope.epoch, self.choice
        self.choice = after(self.choice, action, wall)
        if action.on and self._content(self._span) is None and not self._yields():
            self.choice = after(self.choice, Action(self._usual_content()), wall)
        self._fade, self._settled, self.refusal = action.fade, False, None
        # It must win over the one that it follows, even if that came from a clock a little ahead.
        # The remainder keeps apart two hosts that both do this.
        behind = wall <= self.decided <= wall + CLOCK_SLACK
        self.decided = self.decided + _TICK + wall % _TICK if behind else wall
        self._decided_fade = action.fade

    def follow(self, decision: Decision, now: float) -> bool:
        """Returns whether another host's decision was later than ours, and so was taken."""
        self._follow_schedule(now)
        wall, choice, fade = now - self.scope.epoch, decision.choice, decision.fade
        if decision.at <= self.decided <= wall + CLOCK_SLACK:
            return False
        if choice and self._has_ended(choice, wall):
            choice = None
        self._before, self.choice, self.refusal = self.choice, choice, None
        self.decided, self._decided_fade = decision.at, fade
        age = max(0.0, wall - decision.at)
        recent = fade is not None and age < fade + _NEWS_SECONDS
        self._fade = max(0.0, (fade or 0.0) - age) if recent else None
        self._settled = False
        return True

    def give_way(self, played_since: float) -> None:
        """To a show played on the whole venue since this time by the wall clock, or -inf."""
        if played_since != self._played_since:
            self._played_since, self._settled = played_since, False

    def reread(self, key: str) -> None:
        if isinstance(content := self._content(self._span), str) and show_names.key(content) == key:
            self._rereads += 1
            self._settled = False

    def advance(self, now: float) -> bool:
        """Returns whether the picture has changed."""
        self._follow_schedule(now)
        if not self._settled:
            self._settle(now)
        changed = self.shows.advance(now)
        if self._drop_spent_choice(now):
            self._settle(now)
            changed |= self.shows.advance(now)
        if (problem := self.shows.problem) != self._logged and problem:
            log.warning('zone "%s": %s', self.zone.name, problem)
        self._logged, self.due = problem, min(self.shows.due, self._look_again)
        return changed

    def state(self, console: bool, played: str | None) -> ZoneState:
        content = played if self._yields() else self._content(self._span)
        source: Source = "schedule" if self._span else "none"
        off = bool(self.choice and self.choice.off)
        return ZoneState(
            content=content,
            level=self._level(self._span),
            on=content is not None and not off,
            source="hand" if self.choice or self._yields() else source,
            console=console,
            runs_itself=content is not None or off or self._span is not None,
            problem=self.shows.problem,
            scheduled=self._span is not None,
            next_change=self._next_change,
        )

    def _follow_schedule(self, now: float) -> None:
        if now < self._look_again:
            return
        epoch, before = self.scope.epoch, self._span
        self._span = span = self._timetable.at(self.zone.name, now - epoch)
        self._look_again = min(span.end + epoch + 1e-4, now + _LONGEST_TRUST)
        self._next_change = None
        if span.end < math.inf:
            following = self._timetable.at(self.zone.name, span.end).window
            self._next_change = span.end, following.show if following else None
        # A computer with no battery boots with its clock behind, and must not forget for that.
        end = math.inf if self._new else span.end
        if self.choice and (self.choice.made >= end or self._has_ended(self.choice, now - epoch)):
            self.choice, self._decided_fade = None, None
            self.decided = max(self.decided, span.start)
        if before and before != span:
            self._fade = self._fade_between(before, span)
        self._settled = False

    def _has_ended(self, choice: Choice, wall: float) -> bool:
        if not (span := self._span):
            return False
        if span.start > -math.inf:
            return choice.made < span.start
        # The last change is further back than a span looks, as it is after a season.
        return self._timetable.at(self.zone.name, choice.made).end <= wall

    def _settle(self, now: float) -> None:
        if self._new:
            self._begin(now)
        else:
            fade = self.zone.fade if self._fade is None else self._fade
            self.shows.want(self._wanted(self._span, now), now, fade)
        self._last_content = self._content(self._span) or self._last_content
        self._fade, self._settled, self._new = None, True, False

    def _begin(self, now: float) -> None:
        """With what it would show by now, even in the middle of a scheduled fade."""
        span, wanted = self._span, self._wanted(self._span, now)
        if span and span.start > -math.inf and not (self.choice or self._yields()):
            before = self._timetable.at(self.zone.name, span.start - _JUST_BEFORE)
            began, fade = span.start + self.scope.epoch, self._fade_between(before, span)
            if now < began + fade:
                self.shows.join(self._wanted(before, now), wanted, now, began, fade)
                return
        self.shows.want(wanted, now, 0.0)

    def _fade_between(self, before: Span, span: Span) -> float:
        window = span.window or before.window
        return self.zone.fade if window is None or window.fade is None else window.fade

    def _wanted(self, span: Span | None, now: float) -> Wanted:
        scope, choice, content = self.scope, self.choice, self._content(span)
        level = 0.0 if choice and choice.off else self._level(span)
        # A zone that is all on other hosts needs no file from this one.
        if self._yields() or not scope.area.parts:
            return Wanted("beneath", lambda: self._beneath, level)
        if content is None:
            dark = span is not None or bool(choice and choice.off)
            return Wanted("beneath", lambda: self._beneath, 0.0 if dark else 1.0)
        if not isinstance(content, str):
            return Wanted(content, partial(LookPlayer, scope, Look("", None, (content,))), level)
        origin = choice.since if choice and choice.content else span.origin if span else 0.0
        definition = scope.plan.venue.programme.definition(content)
        # A look has no beginning, so the same one goes on from window to window.
        identity = (
            definition or (content, self._rereads),
            scope.epoch,
            isinstance(definition, Look) or origin,
        )
        return Wanted(identity, partial(self._open, content, origin, now), level)

    def _open(self, name: str, origin: float, now: float) -> Player:
        return open_show(self.scope, name, now, min(now, origin + self.scope.epoch))

    def _content(self, span: Span | None) -> Content | None:
        window = span.window if span else None
        return (self.choice.content if self.choice else None) or (window.show if window else None)

    def _level(self, span: Span | None) -> float:
        if self.choice and self.choice.level is not None:
            return self.choice.level
        return span.window.level if span and span.window else 1.0

    def _yields(self) -> bool:
        """Of a show on the whole venue, the zone's own choice and its schedule, the latest wins."""
        chosen = self.choice.since if self.choice and self.choice.content else -math.inf
        return self._played_since > max(chosen, self._span.start if self._span else -math.inf)

    def _usual_content(self) -> Content:
        programme = self.scope.plan.venue.programme
        offered = self.zone.shows or [look.name for look in programme.looks.values()]
        return self._last_content or next(iter(offered), _WARM_WHITE)

    def _drop_spent_choice(self, now: float) -> bool:
        """A show that has ended, or cannot be played, must not hide the schedule."""
        if not (self.choice and self.choice.content) or self._yields():
            return False
        if self.shows.failure:
            self.refusal = self.shows.failure
            log.warning('zone "%s": %s', self.zone.name, self.refusal)
            earlier = self._before if self._before != self.choice else None
            self.choice, self._before, self._last_content = earlier, None, None
            return True
        if self.shows.coming:
            return False
        self._before = None
        if (player := self.shows.mix.target) and player.ended(now):
            self.choice = after(
                replace(self.choice, content=None), Action(), now - self.scope.epoch
            )
            return True
        return False
