"""The choices that the standards leave to a receiver."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from ipaddress import IPv4Network, IPv6Network, ip_address

from protocols.wire.packets import Protocol

_TIMEOUTS = {Protocol.ARTNET: 10.0, Protocol.SACN: 2.5, Protocol.DDP: 2.5}
_parsed = lru_cache(maxsize=256)(ip_address)


@dataclass(frozen=True)
class Rules:
    first_address: int = 0
    """The Art-Net Port-Address of universe 1."""
    ltp: bool = False
    sampling: float = 1.5
    priority_wait: float = 1.5
    """How long a new sACN source is given to send its per-address priorities: ETC's figure."""
    obey_force_sync: bool = False
    timeouts: Mapping[Protocol, float] = field(default_factory=_TIMEOUTS.copy)
    allow: Mapping[Protocol, Sequence[IPv4Network | IPv6Network]] = field(default_factory=dict)

    def allows(self, protocol: Protocol, address: str) -> bool:
        networks = self.allow.get(protocol)
        return not networks or any(_parsed(address) in network for network in networks)

    def universe(self, protocol: Protocol, number: int) -> int:
        """The universe that has this number on the wire."""
        return number - self.first_address + 1 if protocol is Protocol.ARTNET else number
