"""Works the zones for whoever asks: the page, the API, the command line."""

from contextlib import suppress
from dataclasses import replace

from controller.errors import NoSuchZoneError, RefusalError
from controller.link import messages as m
from controller.link.channel import Channel
from controller.link.zones import Action, ZoneState
from controller.manager.library import ShowLibrary
from controller.venue.show_names import key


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

    async def follow_renaming(
        self, before: dict[str, ZoneState], kind: str, old: str, new: str
    ) -> None:
        """Make again the choices by hand that named a zone, look or playlist by its old name."""
        for zone, state in before.items():
            if state.source != "hand":
                continue
            plays_it = isinstance(state.content, str) and key(state.content) == key(old)
            with suppress(RefusalError):
                if kind == "zone" and zone == old:
                    await self.act(new, Action(state.content, state.level, state.on))
                elif kind in ("look", "playlist") and plays_it:
                    await self.act(zone, Action(new, state.level, state.on))
