"""sACN (ANSI E1.31) packets."""

import struct
from dataclasses import dataclass

from protocols.wire.packets import SLOTS, Dmx, DroppedError, Reason, Sync, decode_name

PORT = 5568
HIGHEST_UNIVERSE = 63999
HIGHEST_PRIORITY = 200
DISCOVERY_UNIVERSE = 64214
SLOT_PRIORITIES = 0xDD
"""The start code of per-address priority."""
SEQUENCE_AT = 111
UNIVERSE_AT = 113
SLOTS_AT = 126

_PREAMBLE = b"\x00\x10\x00\x00ASC-E1.17\0\0\0"
_DMP_HEADER = b"\x02\xa1\x00\x00\x00\x01"
_LAYERS_AT = (16, 38, 115)
_PREVIEW = 0x80
_TERMINATED = 0x40
_FORCE_SYNC = 0x20

# Root and framing vectors.
_DATA = (4, 2)
_SYNC = (8, 1)
_DISCOVERY = (8, 2)
_DRAFT_DISCOVERY = (4, 4)


@dataclass(frozen=True, slots=True)
class Discovery:
    """One page of the universes that a source says it sends."""

    cid: bytes
    name: str
    page: int
    last_page: int
    universes: tuple[int, ...]


def group(universe: int) -> str:
    """The IPv4 multicast group that carries a universe."""
    return f"239.255.{universe >> 8}.{universe & 0xFF}"


def group_ipv6(universe: int) -> str:
    return f"ff18::8300:{universe:x}"


def decode(packet: bytes) -> Dmx | Sync | Discovery:
    """Raises `DroppedError` for a malformed packet."""
    if not _PREAMBLE.startswith(packet[:16]):
        raise DroppedError(Reason.BAD_HEADER)
    if len(packet) < 44:
        raise DroppedError(Reason.TOO_SHORT)
    vectors = int.from_bytes(packet[18:22]), int.from_bytes(packet[40:44])
    if vectors == _DATA:
        return _decode_data(packet)
    if vectors == _SYNC:
        return _decode_sync(packet)
    if vectors == _DISCOVERY:
        return _decode_discovery(packet, page_at=118)
    if vectors == _DRAFT_DISCOVERY:
        return _decode_discovery(packet, page_at=115)
    raise DroppedError(Reason.BAD_HEADER)


def _decode_sync(packet: bytes) -> Sync:
    if len(packet) < 49:
        raise DroppedError(Reason.TOO_SHORT)
    address = int.from_bytes(packet[45:47])
    if not 1 <= address <= HIGHEST_UNIVERSE:
        raise DroppedError(Reason.BAD_UNIVERSE)
    return Sync(address, packet[22:38], packet[44])


def _decode_discovery(packet: bytes, page_at: int) -> Discovery:
    if len(packet) < page_at + 2:
        raise DroppedError(Reason.TOO_SHORT)
    end = 38 + int.from_bytes(packet[38:40]) - 0x7000
    count = (end - page_at - 2) // 2
    if end > len(packet) or not 0 <= count <= 512:
        raise DroppedError(Reason.BAD_LENGTH)
    page, last_page, *universes = struct.unpack_from(f">BB{count}H", packet, page_at)
    return Discovery(packet[22:38], decode_name(packet[44:108]), page, last_page, tuple(universes))


def _decode_data(packet: bytes) -> Dmx:
    if len(packet) < SLOTS_AT:
        raise DroppedError(Reason.TOO_SHORT)
    if packet[117:123] != _DMP_HEADER:
        raise DroppedError(Reason.BAD_HEADER)
    count = int.from_bytes(packet[123:125]) - 1
    end = SLOTS_AT + count
    if not 0 <= count <= SLOTS or end > len(packet):
        raise DroppedError(Reason.BAD_LENGTH)
    # The slot count alone says where the slots are, and real senders get the other lengths wrong.
    wrong_lengths = False
    for at in _LAYERS_AT:
        wrong_lengths |= not end <= at + int.from_bytes(packet[at : at + 2]) - 0x7000 <= len(packet)
    universe = int.from_bytes(packet[UNIVERSE_AT : UNIVERSE_AT + 2])
    if not 1 <= universe <= HIGHEST_UNIVERSE:
        raise DroppedError(Reason.BAD_UNIVERSE)
    if packet[108] > HIGHEST_PRIORITY:
        raise DroppedError(Reason.BAD_PRIORITY)
    return Dmx(
        universe,
        packet[SLOTS_AT:end],
        packet[SEQUENCE_AT],
        start_code=packet[125],
        priority=packet[108],
        cid=packet[22:38],
        name=decode_name(packet[44:108]),
        preview=bool(packet[112] & _PREVIEW),
        terminated=bool(packet[112] & _TERMINATED),
        sync_address=int.from_bytes(packet[109:111]),
        force_sync=bool(packet[112] & _FORCE_SYNC),
        wrong_lengths=wrong_lengths,
    )
