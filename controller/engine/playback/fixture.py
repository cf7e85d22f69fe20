"""Plays a colour or an effect whose settings a console moves while it runs."""

from dataclasses import replace

from controller.engine.playback.look import LookPlayer
from controller.engine.playback.player import Scope
from controller.venue.control import Settings
from controller.venue.programme import Look


class FixturePlayer(LookPlayer):
    def __init__(self, scope: Scope, effect: str | None, settings: Settings) -> None:
        super().__init__(scope, _look(effect, settings))
        self._lead = 0.0
        """What changes of speed have added to the phase, so that none makes it jump."""

    def follow(self, settings: Settings, now: float) -> None:
        before, look = self._look, _look(self._look.effect, settings)
        if look != before:
            self._lead += (before.speed - look.speed) * (now - self.scope.epoch)
            self._look = look
            if replace(look, speed=before.speed) != before:
                self.aim(self.scope)

    def _phase(self, seconds: float) -> float:
        return super()._phase(seconds) + self._lead


def _look(effect: str | None, settings: Settings) -> Look:
    colours = settings.colour, settings.second_colour
    if effect is None:
        return Look("", None, colours[:1])
    # With both at black, an effect has its own colours.
    return Look(
        "", effect, colours if any(map(any, colours)) else (), settings.speed, settings.size
    )
