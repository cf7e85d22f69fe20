"""The zones' choices by hand and their schedules. A console hides them, and they fade back."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from controller.engine.layers.console import Console
from controller.engine.layers.layer import Layer
from controller.engine.layers.played import PlayedShow
from controller.engine.layers.zone import RunningZone
from controller.engine.playback.player import Scope
from controller.engine.wall_clock import WallClock
from controller.errors import NoSuchZoneError
from controller.link.zones import Action, Choice, Decision, ZoneState
from controller.patch.board import BoardPlan
from controller.patch.plan import Plan
from controller.patch.render import Values
from controller.shows.schedule import Timetable

_CLOCK_CHECK = 1.0


class Zones(Layer):
    def __init__(self, console: Console, played: PlayedShow, clock: WallClock) -> None:
        self.zones: dict[str, RunningZone] = {}
        self._console, self._played, self._clock = console, played, clock
        self._painting: dict[str, list[RunningZone]] = {}
        """By board."""
        self._tick = 0

    @property
    def choices(self) -> dict[str, Choice]:
        return {name: zone.choice for name, zone in self.zones.items() if zone.choice}

    @property
    def decided(self) -> dict[str, float]:
        return {name: zone.decided for name, zone in self.zones.items() if zone.decided}

    @property
    def decisions(self) -> dict[str, Decision]:
        """A show that is still loading may yet be refused, so its zone is left out."""
        return {name: zone.decision for name, zone in self.zones.items() if not zone.shows.coming}

    @property
    def in_use(self) -> bool:
        return any(zone.paints for zone in self.zones.values())

    def states(self) -> dict[str, ZoneState]:
        live, player = self._console.merger.live, self._played.player
        return {
            name: zone.state(
                bool(live[zone.scope.area.rows].any()), player.name if player else None
            )
            for name, zone in self.zones.items()
        }

    def change(self, plan: Plan, now: float) -> None:
        self._plan, self._timetable = plan, Timetable(plan.venue.programme)
        before, self.zones = self.zones, {}
        chosen = {chain: each.choice for each in before.values() for chain in each.zone.chains}
        for name, zone in plan.venue.programme.zones.items():
            scope = Scope(plan, plan.zones[name], self._clock.epoch)
            if running := before.pop(name, None):
                running.change(zone, scope, self._timetable)
                running.shows.aim(scope)
            else:
                running = RunningZone(zone, scope, self._timetable)
                # So that renaming or dividing a zone does not put it out.
                running.choice = next(filter(None, map(chosen.get, zone.chains)), None)
            self.zones[name] = running
        for gone in before.values():
            gone.shows.close()
        self._seen: object = None

    def advance(self, now: float) -> Iterable[str]:
        self._follow_clock(now)
        played = self._played
        for zone in self.zones.values():
            reached = played.player and played.player.covered[zone.scope.area.rows].any()
            zone.give_way(played.since if reached else -math.inf)
        changed = {zone for zone in self.zones.values() if zone.advance(now)}
        boards: set[str] = set()
        seen = self._console.version, [zone.paints for zone in self.zones.values()]
        if seen != self._seen:
            self._seen, before = seen, self._painting
            self._arrange(now)
            boards.update(before, self._painting)
        self.due = min((zone.due for zone in self.zones.values()), default=math.inf)
        if self._plan.venue.programme.schedule:
            self.due = min(self.due, now + _CLOCK_CHECK)
        changed |= self._returning(now)
        boards.update(
            name for name, zones in self._painting.items() if not changed.isdisjoint(zones)
        )
        return boards & self._plan.boards.keys()

    def paint(self, board: BoardPlan, values: Values, now: float) -> float:
        for zone in self._painting[board.spec.name]:
            part = zone.scope.area.parts[board.spec.name]
            picture = zone.shows.mix.values(board, beneath=values[part.span])
            if now < self._back_at.get(zone, -math.inf):
                picture = self._from_console(zone, board, picture, now)
            np.copyto(values[part.span], picture, where=part.own)
        return math.inf

    def lights(self, chain: str) -> bool:
        return chain in self._lit

    def act(self, name: str, action: Action, now: float) -> RunningZone:
        if name not in self.zones:
            raise NoSuchZoneError.named(name)
        self._follow_clock(now)
        self.zones[name].act(action, now)
        return self.zones[name]

    def follow(self, name: str, decision: Decision, now: float) -> RunningZone | None:
        """The zone, if it took the decision."""
        self._follow_clock(now)
        zone = self.zones.get(name)
        return zone if zone and zone.follow(decision, now) else None

    def restore(self, choices: dict[str, Choice], decided: dict[str, float]) -> None:
        for name, zone in self.zones.items():
            zone.choice = choice = choices.get(name)
            zone.decided = decided.get(name, max(choice.made, choice.since) if choice else 0.0)

    def reread(self, key: str) -> None:
        for zone in self.zones.values():
            zone.reread(key)

    def close(self) -> None:
        for zone in self.zones.values():
            zone.shows.close()

    def _follow_clock(self, now: float) -> None:
        epoch = self._clock.read()
        for zone in self.zones.values():
            if zone.scope.epoch != epoch:
                zone.change(zone.zone, zone.scope._replace(epoch=epoch), self._timetable)
                # If it was set back, what is chosen from now on must still count as later.
                self._played.since = min(self._played.since, now - epoch)
                if zone.choice:
                    zone.choice = replace(zone.choice, since=min(zone.choice.since, now - epoch))

    def _arrange(self, now: float) -> None:
        """Boards on which the console hides a zone are left out, and get no needless frame."""
        self._lit: set[str] = set()
        self._back_at: dict[RunningZone, float] = {}
        self.boards = self._painting = {}
        awaited = {n for n, (row, _) in self._plan.controls.items() if self._console.awaits(row)}
        for zone in (zone for n, zone in self.zones.items() if zone.paints and n not in awaited):
            for board, part in zone.scope.area.parts.items():
                if seen := [each.chain.name for each in part.chains if not self._console.has(each)]:
                    self._painting.setdefault(board, []).append(zone)
                    self._lit.update(seen)
            if now < (end := self._console.lost.latest(zone.scope.area.rows) + zone.zone.fade):
                self._back_at[zone] = end

    def _returning(self, now: float) -> set[RunningZone]:
        """The zones that are due a frame of their fade back from the console."""
        if not (zones := set(self._back_at)):
            return zones
        scope = next(iter(zones)).scope
        if (tick := scope.tick(now)) == self._tick:
            zones = set()
        else:
            self._back_at = {zone: end for zone, end in self._back_at.items() if now < end}
        self._tick, self.due = tick, min(self.due, scope.after(tick))
        return zones

    def _from_console(
        self, zone: RunningZone, board: BoardPlan, picture: Values, now: float
    ) -> Values:
        """Each LED fades from the console's last levels, from when it lost them."""
        part, console = zone.scope.area.parts[board.spec.name], self._console
        held = console.values(board)[part.span]
        left = np.zeros(board.gather.size, np.float32)
        for chain in part.chains:
            since = now - console.lost_at(board, chain, console.lost.rows).ravel()
            for span in chain.lit.values():
                left[span] = np.clip(1 - since / zone.zone.fade, 0, 1)
        blend = picture + (held.astype(np.float32) - picture) * left[part.span]
        return np.asarray(blend + 0.5).astype(np.uint16)
