"""Where QLC+ is to send, and the `Output` of a universe that says so."""

from collections.abc import Iterator
from dataclasses import dataclass
from ipaddress import IPv4Address
from xml.etree.ElementTree import Element

from controller.exchange.files import ExportError
from controller.exchange.markup import add
from controller.venue.model import Listener, Venue
from protocols.wire import artnet, sacn
from protocols.wire.packets import Protocol

_LOOPBACK = IPv4Address("127.0.0.1")
_LAST_GROUP = 255
"""QLC+ 4.12 multicasts to 239.255.0.x only."""


@dataclass(frozen=True)
class Output:
    venue: Venue
    protocol: Protocol
    to: IPv4Address | None
    """None to broadcast or multicast."""
    source: IPv4Address | None
    """The address of QLC+'s computer, by which it names its output lines."""

    @property
    def listener(self) -> Listener:
        return self.venue.listeners[self.protocol]

    @property
    def last_universe(self) -> int:
        if self.protocol is Protocol.SACN:
            return sacn.HIGHEST_UNIVERSE
        return self.venue.artnet.last_universe

    def __str__(self) -> str:
        everyone = "by multicast" if self.protocol is Protocol.SACN else "by broadcast"
        where = f"to {self.to}" if self.to else everyone
        return f"{self.protocol.label} {where}" + (f" from {self.source}" if self.source else "")

    def add_to(self, parent: Element, universe: int) -> None:
        # Full: newer versions otherwise repeat a still Art-Net universe only every 2 s.
        keys: dict[str, object] = {"transmitMode": "Full"}
        if self.protocol is Protocol.ARTNET:
            keys["outputUni"] = self.venue.artnet.port_address(universe)
            keys |= {"outputIP": self.to} if self.to else {}
        elif self.to:
            port = self.listener.listen.port
            keys |= {"universe": universe, "multicast": 0, "ucastIP": self.to, "ucastPort": port}
        elif universe <= _LAST_GROUP:
            keys |= {"universe": universe, "multicast": 1, "mcastIP": universe}
        else:
            raise ExportError(
                f"QLC+ 4.12 cannot multicast universe {universe}, nor any above {_LAST_GROUP}. "
                "Give the controller's address with --to."
            )
        plugin = "E1.31" if self.protocol is Protocol.SACN else "ArtNet"
        # Line counts only where no line has that address. Art-Net's unicast leaves by any line.
        output = add(parent, "Output", Plugin=plugin, UID=self.source or _LOOPBACK, Line=0)
        add(output, "PluginParameters", **keys)

    def doubts(self) -> Iterator[str]:
        """What in the venue file would keep the controller from hearing this."""
        table, host = f"[{self.protocol.value}]", self.listener.listen.host
        if (bound := _bound_address(self.listener)) and bound != self.to:
            yield (
                f"{table} listens on {host} only, so it may not hear {self}. "
                "Change listen, or --to."
            )
        allow = self.listener.allow
        if allow and self.source and not any(self.source in network for network in allow):
            yield f"{table} does not allow {self.source}, so QLC+ will be ignored. Add it to allow."


def choose_output(
    venue: Venue, protocol: Protocol | None, to: IPv4Address | None, source: IPv4Address | None
) -> Output:
    """With neither address, QLC+ is taken to run on the controller's computer."""
    if protocol is None:
        by_artnet = not _obstacle(venue, Protocol.ARTNET) or not venue.sacn.enabled
        protocol = Protocol.ARTNET if by_artnet else Protocol.SACN
    if obstacle := _obstacle(venue, protocol):
        raise ExportError(f"{venue.path}: {obstacle}, or choose another --protocol.")
    if not to and not source:
        to = source = _bound_address(venue.listeners[protocol]) or _LOOPBACK
    elif to and to.is_loopback:
        source = source or _LOOPBACK
    if protocol is Protocol.SACN:
        if not source:
            raise ExportError(
                "QLC+ sends sACN only through the interface that it is given. "
                "Add --from with the address of QLC+'s computer."
            )
        if not to and not (venue.sacn.multicast and venue.sacn.listen.port == sacn.PORT):
            raise ExportError(
                f"{venue.path}: [sacn] takes no multicast on port {sacn.PORT}. "
                "Give the controller's address with --to."
            )
    return Output(venue, protocol, to, source)


def _obstacle(venue: Venue, protocol: Protocol) -> str | None:
    listener, table = venue.listeners[protocol], f"[{protocol.value}]"
    port = listener.listen.port
    if not listener.enabled:
        return f"{protocol.label} is off. Enable it under {table}"
    if protocol is Protocol.ARTNET and port != artnet.PORT:
        return f"QLC+ sends Art-Net only to port {artnet.PORT}, not {port}. Change {table} listen"
    if not port:
        return f"QLC+ cannot know which port {protocol.label} will take. Name one in {table} listen"
    return None


def _bound_address(listener: Listener) -> IPv4Address | None:
    """None for every address, and for a host name, which only the controller can resolve."""
    address = listener.listen.address
    return address if isinstance(address, IPv4Address) and not address.is_unspecified else None
