"""This computer's network interfaces."""

import re
import socket
import sys
from dataclasses import dataclass, field
from ipaddress import IPv4Address, IPv4Interface, IPv6Address, ip_address
from pathlib import Path

import ifaddr

from controller.network.links import UNKNOWN_MAC, leased_addresses, mac_of

_ANY_PORT = 9
_TABLES = Path("/proc/thread-self/net")


@dataclass(frozen=True)
class Interface:
    name: str
    index: int
    addresses: tuple[IPv4Interface, ...]
    ipv6_addresses: tuple[IPv6Address, ...] = field(default=(), compare=False)
    """These come and go by the hour, and no membership depends on them."""
    mac: bytes = field(default=UNKNOWN_MAC, compare=False)
    leased: frozenset[IPv4Address] = field(default=frozenset(), compare=False)
    """Those of its addresses that came by DHCP."""

    def is_called(self, word: str) -> bool:
        ips = [*(address.ip for address in self.addresses), *self.ipv6_addresses]
        return word == self.name or word.lower() in map(str, ips)


def interfaces(ipv6: bool = False) -> list[Interface]:
    """Those that have an IPv4 address now, or with `ipv6` an address of either kind."""
    found, leased = [], leased_addresses()
    for adapter in ifaddr.get_adapters():
        v4 = tuple(
            IPv4Interface(f"{ip.ip}/{ip.network_prefix}") for ip in adapter.ips if ip.is_IPv4
        )
        v6 = tuple(IPv6Address(ip.ip[0]) for ip in adapter.ips if ip.is_IPv6)
        if v4 or (ipv6 and v6):
            name, own = adapter.nice_name, leased.intersection(address.ip for address in v4)
            found.append(Interface(name, adapter.index or 0, v4, v6, mac_of(name), own))
    return found


def members_of(group: str) -> set[int]:
    """The indexes of the interfaces in a multicast group. Raises `OSError` except on Linux."""
    ip = ip_address(group)
    if ip.version == 6:
        lines = (_TABLES / "igmp6").read_bytes().splitlines()
        word = ip.packed.hex().encode()
        return {int(line.split()[0]) for line in lines if word in line}
    # Each interface has a line that begins with its index, and then an indented one for each group.
    sections = re.split(rb"\n(?=\d)", (_TABLES / "igmp").read_bytes())[1:]
    word = b"\t%08X " % int.from_bytes(ip.packed, sys.byteorder)
    return {int(section.split(maxsplit=1)[0]) for section in sections if word in section}


def address_towards(peer: str) -> str:
    """Our address as `peer` sees it. Sends nothing; raises `OSError` if there is no route."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.connect((peer, _ANY_PORT))
        return str(probe.getsockname()[0])
