"""ArtPollReply: how a node tells controllers which Port-Addresses it outputs."""

import struct
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum, IntFlag
from ipaddress import IPv4Address
from itertools import groupby
from typing import NamedTuple

from protocols.wire.artnet import MAGIC, PORT, Op

LAST_BIND_INDEX = 255

_PORTS = 4
_UNKNOWN_OEM = 0x00FF
_PROTOTYPE_ESTA = 0x7FF0
_ADDRESSES_SET_LOCALLY = 0x10
_OUTPUT = b"\x80"
_NO_RDM = b"\xb0"
"""GoodOutputB: RDM is off, and neither kind of discovery runs."""
_BROWSER_SET_UP, _BY_DHCP, _CAN_DHCP, _FIFTEEN_BIT_ADDRESSES = 0x01, 0x02, 0x04, 0x08

_LAYOUT = struct.Struct(
    "<8sH4sH"  # 0: magic, opcode, IP address, UDP port
    "2sBB2sx"  # 16: firmware version, net, subnet, OEM
    "BH"  # 23: Status1, ESTA
    "17sx63sx63sx"  # 26: port name, long name and report, each ending in NUL
    "xB4s4x4s4x4s7x"  # 172: ports, their types, GoodOutputA, SwOut
    "6s4sB"  # 201: MAC address, the root's IP address, bind index
    "B4sB8x"  # 212: Status2, GoodOutputB, Status3
    "2s11x"  # 226: refresh rate
)


class Indicators(IntEnum):
    LOCATE = 0x40
    MUTE = 0x80
    NORMAL = 0xC0


class Output(IntFlag):
    """GoodOutputA."""

    SACN = 0x01
    LTP = 0x02
    MERGING = 0x08
    FLOWING = 0x80


class Failsafe(IntEnum):
    """Status3: what the outputs do when their sources are lost."""

    HOLD = 0x00
    ZERO = 0x40
    FULL = 0x80
    SCENE = 0xC0


class Binding(NamedTuple):
    """What one reply advertises: Port-Addresses that share a net and a subnet."""

    bind_index: int
    addresses: tuple[int, ...]


class Host(NamedTuple):
    """The node as one network knows it."""

    ip: IPv4Address
    mac: bytes = bytes(6)
    dhcp: bool = False


@dataclass(frozen=True, slots=True)
class Node:
    short_name: str
    long_name: str
    version: tuple[int, int]
    fps: int


def bind(addresses: Iterable[int]) -> list[Binding]:
    """The replies for these Port-Addresses, in ascending order of their first.

    Some controllers keep one reply for each bind index, and xLights reads one port of each reply.
    So replies have one port while the indexes last, and the highest have four to make them last.
    If that hides any of the first 255 addresses from xLights, those are repeated alone. The last
    index is then left to the repeats, and to whatever finds no index of its own.
    """
    ordered = sorted(addresses)
    subnets = [tuple(subnet) for _, subnet in groupby(ordered, lambda address: address >> 4)]
    fours = [each[at : at + _PORTS] for each in subnets for at in range(0, len(each), _PORTS)]
    for indexes in (LAST_BIND_INDEX, LAST_BIND_INDEX - 1):
        runs = _split(fours, spare=indexes - len(fours))
        hidden = set(ordered[:LAST_BIND_INDEX]) - {run[0] for run in runs}
        if not hidden:
            break
    bindings = [Binding(min(index, LAST_BIND_INDEX), run) for index, run in enumerate(runs, 1)]
    bindings += [Binding(LAST_BIND_INDEX, (address,)) for address in hidden]
    return sorted(bindings, key=lambda binding: binding.addresses)


def _split(fours: Sequence[tuple[int, ...]], spare: int) -> list[tuple[int, ...]]:
    """Spend the spare indexes on giving the lowest addresses a reply each."""
    runs: list[tuple[int, ...]] = []
    for place, four in enumerate(fours):
        if spare <= 0:
            return [*runs, *fours[place:]]
        alone = min(spare, len(four) - 1)
        spare -= alone
        runs += [*zip(four[:alone]), four[alone:]]
    return runs


def encode(
    node: Node,
    host: Host,
    binding: Binding,
    *,
    outputs: bytes,
    failsafe: int,
    indicators: Indicators,
    count: int,
    report: str,
) -> bytes:
    """`outputs` has the `Output` of each address; `count` is the number of replies so far."""
    addresses, ip = binding.addresses, host.ip.packed
    first = addresses[0] if addresses else 0
    ports = len(addresses)
    return _LAYOUT.pack(
        *(MAGIC, Op.POLL_REPLY, ip, PORT),
        *(bytes(node.version), first >> 8, first >> 4 & 0x0F, _UNKNOWN_OEM.to_bytes(2)),
        *(indicators | _ADDRESSES_SET_LOCALLY, _PROTOTYPE_ESTA),
        *map(_ascii, (node.short_name, node.long_name, f"#0001 [{count % 10_000:04}] {report}")),
        *(ports, _OUTPUT * ports, outputs),
        # The standard asks for the low four bits. OLA compares all eight, and others mask them.
        bytes([address & 0xFF for address in addresses]),
        *(host.mac, ip, binding.bind_index),
        _BROWSER_SET_UP | _BY_DHCP * host.dhcp | _CAN_DHCP | _FIFTEEN_BIT_ADDRESSES,
        *(_NO_RDM * ports, failsafe, node.fps.to_bytes(2)),
    )


def _ascii(text: str) -> bytes:
    return text.encode("ascii", "replace")
