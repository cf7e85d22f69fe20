"""ArtPollReply: how a node tells controllers which Port-Addresses it outputs."""

import struct
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum, IntFlag
from ipaddress import IPv4Address
from itertools import groupby

from protocols.wire.artnet import MAGIC, PORT, Op

LAST_BIND_INDEX = 255

_PORTS = 4
_NO_OEM = 0xFFFF
_PROTOTYPE_ESTA = 0x7FF0
_ADDRESSES_SET_LOCALLY = 0x10
_OUTPUT = 0x80
_NO_RDM = 0x80
_FIFTEEN_BIT_ADDRESSES = 0x08
_LENGTH = 239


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


@dataclass(frozen=True, slots=True)
class Binding:
    """What one reply advertises: Port-Addresses that share a net and a subnet."""

    index: int
    addresses: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Node:
    short_name: str
    long_name: str
    version: tuple[int, int]
    fps: int


def bind(addresses: Iterable[int]) -> list[Binding]:
    """One address to a reply while the bind indexes last, which every controller understands.

    Beyond that each reply takes four, and those that still find no index share the last.
    """
    ordered = sorted(addresses)
    size = 1 if len(ordered) <= LAST_BIND_INDEX else _PORTS
    subnets = [tuple(subnet) for _, subnet in groupby(ordered, lambda address: address >> 4)]
    runs = [subnet[at : at + size] for subnet in subnets for at in range(0, len(subnet), size)]
    return [Binding(min(index, LAST_BIND_INDEX), run) for index, run in enumerate(runs, 1)]


def encode(
    node: Node,
    binding: Binding,
    *,
    ip: str,
    outputs: Sequence[Output],
    indicators: Indicators,
    count: int,
    report: str,
) -> bytes:
    """`outputs` has the state of each address; `count` is the number of replies so far."""
    addresses, packed_ip = binding.addresses, IPv4Address(ip).packed
    first = addresses[0] if addresses else 0
    ports = len(addresses)
    fields = {
        0: MAGIC + struct.pack("<H4sH", Op.POLL_REPLY, packed_ip, PORT),
        16: bytes(node.version),
        18: struct.pack(">BBH", first >> 8, first >> 4 & 0x0F, _NO_OEM),
        23: struct.pack("<BH", indicators | _ADDRESSES_SET_LOCALLY, _PROTOTYPE_ESTA),
        26: _text(node.short_name, 18),
        44: _text(node.long_name, 64),
        108: _text(f"#0001 [{count % 10_000:04}] {report}", 64),
        172: ports.to_bytes(2) + bytes([_OUTPUT] * ports),
        182: bytes(outputs),
        # The standard asks for the low four bits. OLA compares all eight, and others mask them.
        190: bytes(address & 0xFF for address in addresses),
        207: packed_ip + bytes([binding.index, _FIFTEEN_BIT_ADDRESSES]),
        213: bytes([_NO_RDM] * ports),
        226: node.fps.to_bytes(2),
    }
    packet = bytearray(_LENGTH)
    for at, field in fields.items():
        packet[at : at + len(field)] = field
    return bytes(packet)


def _text(text: str, size: int) -> bytes:
    """Leaves room for the closing NUL."""
    return text.encode("ascii", "replace")[: size - 1]
