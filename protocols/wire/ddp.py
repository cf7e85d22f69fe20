"""DDP packets.

DDP has one long buffer in place of universes. It is cut into pages of 512 bytes, numbered on from
beyond the last universe, so that chains read it as they read any universe.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass

from protocols.wire.packets import SLOTS, DroppedError, Reason

PORT = 4048
MOST_DATA = 9216
"""Bytes in one packet: more than the largest jumbo frame holds."""
LARGEST_PACKET = MOST_DATA + 16
"""With room for the header and a timecode, in whole words."""
HIGHEST_OFFSET = 99_999_999
FIRST_PAGE = 65_537
FIRST_SLOT = (FIRST_PAGE - 1) * SLOTS
"""Where byte 0 is, counting slots from the first of universe 1."""
CONFIG, STATUS = 250, 251

_VERSION_BITS, _VERSION_1 = 0xC0, 0x40
_TIMECODE, _STORAGE, _REPLY, _QUERY, _PUSH = 0x10, 0x08, 0x04, 0x02, 0x01
_DISPLAYS = (1, 255)
_HEADER = 10
_COLOURS = {1: 3, 3: 4}
_BITS = {3: 8, 4: 16}


@dataclass(frozen=True, slots=True)
class Data:
    offset: int
    data: bytes
    push: bool
    colours: int | None = None
    bits: int | None = None
    """This and `colours` are what the packet says of its pixels, if anything."""


@dataclass(frozen=True, slots=True)
class Query:
    id: int


def decode(packet: bytes) -> Data | Query | None:
    """Raises `DroppedError` for a malformed packet; None is one that is of no concern to us."""
    if len(packet) < _HEADER:
        raise DroppedError(Reason.TOO_SHORT)
    flags, _, kind, device = packet[:4]
    if flags & _VERSION_BITS != _VERSION_1:
        raise DroppedError(Reason.BAD_VERSION)
    if flags & _REPLY:
        return None
    if flags & _QUERY:
        return Query(device)
    if flags & _STORAGE or device not in _DISPLAYS:
        return None
    start = _HEADER + (4 if flags & _TIMECODE else 0)
    end = start + int.from_bytes(packet[8:10])
    if end > min(len(packet), start + MOST_DATA):
        raise DroppedError(Reason.BAD_LENGTH)
    colours = _COLOURS.get(kind >> 3)
    bits = _BITS.get(kind & 7) if colours else None
    return Data(int.from_bytes(packet[4:8]), packet[start:end], bool(flags & _PUSH), colours, bits)


def is_question(packet: bytes) -> bool:
    """Whether it may be owed a reply, by a look far quicker than decoding."""
    return bool(packet and packet[0] & _QUERY)


def encode_reply(query: Query, answer: Mapping[str, object] | None) -> bytes:
    """With no `answer`, the reply that says the query is not supported."""
    body = b"" if answer is None else json.dumps(answer, separators=(",", ":")).encode()
    flags = _VERSION_1 | _REPLY | _PUSH
    return bytes([flags, 0, 0, query.id, 0, 0, 0, 0]) + len(body).to_bytes(2) + body
