"""Where `pixelgate send` sends, and the socket that gets there."""

import socket
from dataclasses import dataclass
from ipaddress import IPv4Interface

from controller.network.interfaces import interfaces
from controller.tools.choices import ToolError, find_interface
from protocols.wire.packets import Protocol

_MULTICAST_HOPS = 8


@dataclass(frozen=True)
class Route:
    host: str | None
    """None is each universe's sACN group."""
    port: int
    source: str | None

    def open(self) -> socket.socket:
        """On a free port: the protocol's own would take unicast from a controller here."""
        ipv6 = ":" in (self.host or "")
        udp = socket.socket(socket.AF_INET6 if ipv6 else socket.AF_INET, socket.SOCK_DGRAM)
        if not ipv6:
            udp.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
            udp.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, _MULTICAST_HOPS)
        if self.source:
            udp.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton(self.source))
        udp.bind((self.source or "", 0))
        return udp


def find_route(protocol: Protocol, to: str | None, port: int, interface: str | None) -> Route:
    if to is not None:
        source = str(_own_address(interface).ip) if interface else None
        return Route(_resolve(to, ipv6=protocol is Protocol.SACN and not source), port, source)
    own = _own_address(interface)
    if protocol is Protocol.SACN:
        return Route(None, port, str(own.ip))
    host = own.ip if own.is_loopback else own.network.broadcast_address
    return Route(str(host), port, str(own.ip))


def _resolve(name: str, ipv6: bool) -> str:
    try:
        found = socket.getaddrinfo(name, None, socket.AF_UNSPEC if ipv6 else socket.AF_INET)
    except (OSError, UnicodeError) as error:
        raise ToolError(
            f'Cannot find "{name}". Give --to an address such as 10.0.0.5, and any port with '
            "--port. IPv6 is for sACN without --interface."
        ) from error
    address = min(found, key=lambda each: each[0] != socket.AF_INET)[4]
    return socket.getnameinfo(address, socket.NI_NUMERICHOST)[0]


def _own_address(word: str | None) -> IPv4Interface:
    if word:
        addresses = find_interface(word).addresses
        return next((each for each in addresses if str(each.ip) == word), addresses[0])
    # Never a guess: the wrong network may have a show on it.
    found = [(i.name, each) for i in interfaces() for each in i.addresses if not each.is_loopback]
    if len(found) != 1:
        names = ", ".join(f"{name} ({each.ip})" for name, each in found) or "no network"
        raise ToolError(f"Say where to send, with --to or --interface. This computer has: {names}.")
    return found[0][1]
