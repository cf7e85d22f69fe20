"""Commands on their way to the engine.

Of those that wait, a newer one replaces an older one of the same kind for the same zone. So a
fader's flood ends on its last value, takes bounded memory, and crowds out no button.
"""

import asyncio
from typing import NamedTuple

from controller.errors import RefusalError
from controller.link import messages as m
from controller.link.channel import LinkError
from controller.link.zones import Action
from controller.manager.remote.report import Report
from controller.manager.remote.stage import Stage

_ROUND_SECONDS = 0.025
_SECONDS_EACH = 0.002


class Toggle(NamedTuple):
    zone: str
    fade: float | None


Command = m.Act | Toggle | m.SetMaster | m.SetBlackout


class CommandError(Exception):
    """Its message says what the command should have been."""


class Commands:
    def __init__(self, stage: Stage, report: Report) -> None:
        self._stage, self._report = stage, report
        self._waiting: dict[object, tuple[Command, str]] = {}
        self._any = asyncio.Event()

    def put(self, command: Command, origin: str) -> None:
        """`origin` is how a finding would name it."""
        kind = _kind(command)
        # Taken out first, so that the order of arrival is kept. Two toggles undo each other.
        if not (self._waiting.pop(kind, None) and isinstance(command, Toggle)):
            self._waiting[kind] = command, origin
        self._any.set()

    async def run(self) -> None:
        while await self._any.wait():
            self._any.clear()
            batch, self._waiting = self._waiting, {}
            for command, origin in batch.values():
                try:
                    await self._obey(command)
                    self._report.commands += 1
                except RefusalError as error:
                    self._report.refuse(origin, error)
                except LinkError:
                    self._report.refuse(origin, "The engine did not answer.")
            await asyncio.sleep(max(_ROUND_SECONDS, len(batch) * _SECONDS_EACH))

    async def _obey(self, command: Command) -> None:
        zones = self._stage.zones
        if isinstance(command, Toggle):
            state = (await zones.states()).get(command.zone)
            await zones.act(command.zone, Action(on=not (state and state.on), fade=command.fade))
        elif isinstance(command, m.Act):
            await zones.act(command.zone, command.action)
        else:
            await self._stage.engine.ask(command)


def _kind(command: Command) -> object:
    if isinstance(command, m.Act):
        action = command.action
        given = (each is not None for each in (action.content, action.level, action.on))
        return command.zone, action.release, *given
    return command.zone if isinstance(command, Toggle) else type(command)
