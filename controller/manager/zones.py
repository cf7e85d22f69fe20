"""Works the zones for whoever asks: the page, the API, the command line."""

from dataclasses import replace

from controller.errors import NoSuchZoneError
from controller.link import messages as m
from controller.link.channel import Channel
from controller.link.zones import Action, ZoneState
from controller.manager.library import ShowLibrary


class Zones:
    def __init__(self, engine: Channel, shows: ShowLibrary) -> None:
        self._engine, self._shows = engine, shows

    async def states(self) -> dict[str, ZoneState]:
        return (await self._engine.ask(m.GetZones())).states

    async def act(self, zone: str, action: Action) -> ZoneState:
        """Raises `NoSuchZoneError`, or `ShowError` if the show cannot be played."""
        if isinstance(action.content, str):
            action = replace(action, content=await self._shows.playable(action.content))
        await self._engine.ask(m.Act(zone, action))
        if (state := (await self.states()).get(zone)) is None:
            raise NoSuchZoneError.named(zone)
        return state
