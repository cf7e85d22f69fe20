"""All that a remote can reach. Nothing here edits the venue."""

import asyncio
import math
import time
from collections.abc import Callable
from contextlib import suppress

from controller.errors import ShowError
from controller.link.channel import Channel
from controller.manager.diagnosis.finding import Finding
from controller.manager.zones import Zones
from controller.venue import show_names
from controller.venue.model import Venue

_LISTING_SECONDS = 2.0
_MOST_OFFERED = 255


class Stage:
    def __init__(
        self,
        engine: Channel,
        zones: Zones,
        venue: Callable[[], Venue],
        findings: Callable[[], list[Finding]],
    ) -> None:
        self.engine, self.zones, self.venue, self.findings = engine, zones, venue, findings
        self._stored: list[str] = []
        self._listed = -math.inf

    async def shows(self) -> list[str]:
        """The names of looks, playlists and stored shows."""
        if time.monotonic() - self._listed > _LISTING_SECONDS:
            with suppress(ShowError):
                paths = await asyncio.to_thread(show_names.listed, self.venue().shows_folder)
                self._stored = list(dict.fromkeys(path.stem for path in paths))
            self._listed = time.monotonic()
        programme = self.venue().programme
        names = [look.name for look in programme.looks.values()]
        names += [playlist.name for playlist in programme.playlists.values()]
        return names + [name for name in self._stored if not programme.definition(name)]

    async def offered(self) -> dict[str, list[str]]:
        """Each zone's shows, as on the staff page."""
        shows = await self.shows()
        spelled = {show_names.key(name): name for name in shows}
        return {
            name: shows[:_MOST_OFFERED]
            if zone.shows is None
            else [spelled.get(show_names.key(show), show) for show in zone.shows]
            for name, zone in self.venue().programme.zones.items()
        }
