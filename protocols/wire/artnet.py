"""Art-Net 4 packets."""

from dataclasses import dataclass
from enum import IntEnum
from ipaddress import IPv4Address

from protocols.wire.packets import SLOTS, Dmx, DroppedError, Reason, Sync, decode_name

PORT = 6454
HIGHEST_ADDRESS = 0x7FFF
SEQUENCE_AT = 12
ADDRESS_AT = 14
SLOTS_AT = 18
MAGIC = b"Art-Net\0"

_VERSION = 14
_ON_CHANGE, _TARGETED = 0x02, 0x20


class Op(IntEnum):
    POLL = 0x2000
    POLL_REPLY = 0x2100
    DMX = 0x5000
    NZS = 0x5100
    SYNC = 0x5200
    ADDRESS = 0x6000


_QUESTIONS = {opcode.to_bytes(2, "little") for opcode in (Op.POLL, Op.ADDRESS)}


class Command(IntEnum):
    """Those of ArtAddress that we obey."""

    CANCEL_MERGE = 0x01
    LED_NORMAL = 0x02
    LED_MUTE = 0x03
    LED_LOCATE = 0x04


@dataclass(frozen=True, slots=True)
class Poll:
    targets: range | None = None
    """Only nodes with one of these Port-Addresses are to answer."""
    on_change: bool = False
    """The poller wants a reply, unasked, whenever a node's state changes."""


@dataclass(frozen=True, slots=True)
class Address:
    bind_index: int
    command: int


@dataclass(frozen=True, slots=True)
class PollReply:
    ip: str
    short_name: str
    long_name: str
    bind_index: int
    inputs: tuple[int, ...]
    """The Port-Addresses that it sends to the network."""
    outputs: tuple[int, ...]


Message = Dmx | Sync | Poll | Address | PollReply


def decode(packet: bytes) -> Message | None:
    """Raises `DroppedError` for a malformed packet; None is one that is of no concern to us."""
    if not MAGIC.startswith(packet[:8]):
        raise DroppedError(Reason.BAD_HEADER)
    _need(packet, 12)
    opcode = int.from_bytes(packet[8:10], "little")
    if opcode == Op.NZS:
        raise DroppedError(Reason.START_CODE)
    if opcode not in _DECODERS:
        return None
    if opcode != Op.POLL_REPLY and int.from_bytes(packet[10:12]) < _VERSION:
        raise DroppedError(Reason.BAD_VERSION)
    return _DECODERS[opcode](packet)


def is_question(packet: bytes) -> bool:
    """Whether it may be owed a reply, by a look far quicker than decoding."""
    return packet[8:10] in _QUESTIONS


def encode_dmx(address: int, slots: bytes, sequence: int) -> bytes:
    slots += bytes(len(slots) % 2)
    fields = bytes([sequence, 0]) + address.to_bytes(2, "little") + len(slots).to_bytes(2)
    return _header(Op.DMX) + fields + slots


def encode_poll() -> bytes:
    return _header(Op.POLL) + bytes(10)


def _header(opcode: Op) -> bytes:
    return MAGIC + opcode.to_bytes(2, "little") + _VERSION.to_bytes(2)


def _need(packet: bytes, length: int) -> None:
    if len(packet) < length:
        raise DroppedError(Reason.TOO_SHORT)


def _decode_dmx(packet: bytes) -> Message:
    _need(packet, SLOTS_AT + 1)
    address = int.from_bytes(packet[ADDRESS_AT : ADDRESS_AT + 2], "little")
    if address > HIGHEST_ADDRESS:
        raise DroppedError(Reason.BAD_UNIVERSE)
    # Real senders use odd lengths, and lengths that disagree with the packet.
    length = min(int.from_bytes(packet[16:18]), SLOTS)
    if length == 0:
        raise DroppedError(Reason.BAD_LENGTH)
    return Dmx(address, packet[SLOTS_AT : SLOTS_AT + length], packet[12], physical=packet[13])


def _decode_poll(packet: bytes) -> Message:
    packet = packet.ljust(18, b"\0")
    top, bottom = int.from_bytes(packet[14:16]), int.from_bytes(packet[16:18])
    targets = range(bottom, top + 1) if packet[12] & _TARGETED else None
    return Poll(targets, bool(packet[12] & _ON_CHANGE))


def _decode_address(packet: bytes) -> Message:
    _need(packet, 107)
    return Address(packet[13], packet[106])


def _decode_poll_reply(packet: bytes) -> Message:
    _need(packet, 207)
    base = (packet[18] & 0x7F) << 8 | (packet[19] & 0x0F) << 4
    ports = range(min(packet[173], 4))
    return PollReply(
        ip=str(IPv4Address(packet[10:14])),
        short_name=decode_name(packet[26:44]),
        long_name=decode_name(packet[44:108]),
        bind_index=packet[211] if len(packet) > 211 else 0,
        inputs=tuple(base | packet[186 + n] & 0x0F for n in ports if packet[174 + n] & 0x40),
        outputs=tuple(base | packet[190 + n] & 0x0F for n in ports if packet[174 + n] & 0x80),
    )


_DECODERS = {
    int(Op.DMX): _decode_dmx,
    int(Op.SYNC): lambda _: Sync(),
    int(Op.POLL): _decode_poll,
    int(Op.ADDRESS): _decode_address,
    int(Op.POLL_REPLY): _decode_poll_reply,
}
