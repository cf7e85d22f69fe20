"""Where things are on the broker."""

import re
import zlib
from collections.abc import Iterable

from controller.venue.model import Mqtt, Venue

_ONLY_HOST = "controller"


class Topics:
    def __init__(self, settings: Mqtt, venue: Venue) -> None:
        self.root, self.discovery = settings.topic, settings.discovery
        self.id = identifier(self.root)
        self.me = venue.node or _ONLY_HOST
        self.hosts = sorted(set(venue.hosts.values())) if venue.node else [_ONLY_HOST]
        self.zones = {_level(name): name for name in venue.programme.zones}
        """By their spelling in a topic."""

    def zone(self, name: str, leaf: str) -> str:
        return f"{self.root}/zone/{_level(name)}/{leaf}"

    def host(self, name: str, leaf: str) -> str:
        return f"{self.root}/host/{name}/{leaf}"

    def config(self, component: str, name: str) -> str:
        return f"{self.discovery}/{component}/{self.id}/{name}/config"

    def subscriptions(self) -> Iterable[str]:
        yield from (f"{self.root}/{each}" for each in ("zone/+/+", "host/+/+", "+/set"))
        if self.discovery:
            yield from (f"{self.discovery}/status", self.config("+", "+"))


def identifier(name: str) -> str:
    """As Home Assistant takes them. The checksum keeps apart names that would read the same."""
    plain = re.sub(r"[^A-Za-z0-9_-]", "_", name)
    return plain if plain == name else f"{plain}_{zlib.crc32(name.encode()):08x}"


def _level(name: str) -> str:
    """A topic cannot hold the wildcards."""
    return name.replace("%", "%25").replace("+", "%2B").replace("#", "%23")
