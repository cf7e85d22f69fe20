"""OSC packets to messages and back.

python-osc reads each message. Bundles are opened here, because it never returns from one that
states a negative size. A bundle's time is ignored: senders' clocks are seldom right.
"""

from collections.abc import Iterator
from typing import NamedTuple

from pythonosc import osc_message
from pythonosc.osc_message_builder import OscMessageBuilder
from pythonosc.parsing import osc_types

LARGEST = 4096
MOST_MESSAGES = 64
_DEEPEST = 4
_BUNDLE = b"#bundle\0"
_BUNDLE_HEADER = 16
# python-osc logs any other tag, and then misreads the arguments after it.
_SIZES = dict.fromkeys("TFN[]", 0) | dict.fromkeys("ifsbrm", 4) | dict.fromkeys("hdt", 8)
_IMPULSE, _SYMBOL = b"I", b"S"

Value = str | float


class DamagedError(Exception):
    pass


class Message(NamedTuple):
    address: str
    arguments: tuple[object, ...]
    """An OSC colour is given as "#rrggbb"."""


def decode(packet: bytes) -> list[Message]:
    """All of its messages, or `DamagedError`."""
    parts = list(_parts(packet, 0))
    if len(parts) > MOST_MESSAGES:
        raise DamagedError(f"it has more than {MOST_MESSAGES} messages")
    try:
        return [_message(part) for part in parts]
    except (osc_message.ParseError, osc_types.ParseError, ValueError, OverflowError):
        raise DamagedError("its address or arguments cannot be read") from None


def encode(address: str, value: Value) -> bytes:
    builder = OscMessageBuilder(address)
    builder.add_arg(value, "s" if isinstance(value, str) else "f")
    return builder.build().dgram


def _parts(packet: bytes, depth: int) -> Iterator[bytes]:
    if len(packet) % 4:
        raise DamagedError("its length is not a multiple of four")
    if packet.startswith(b"/"):
        yield packet
        return
    if not packet.startswith(_BUNDLE) or len(packet) < _BUNDLE_HEADER:
        raise DamagedError("it is neither a message nor a bundle")
    if depth == _DEEPEST:
        raise DamagedError(f"its bundles are nested more than {_DEEPEST} deep")
    end = _BUNDLE_HEADER
    while end < len(packet):
        start = end + 4
        end = start + int.from_bytes(packet[end:start])
        if end > len(packet):
            raise DamagedError("it is cut short")
        yield from _parts(packet[start:end], depth + 1)


def _message(data: bytes) -> Message:
    _, start = osc_types.get_string(data, 0)
    end = osc_types.get_string(data, start)[1] if data[start:] else start
    # A symbol is laid out as a string is, and an impulse as true is.
    plain = data[start:end].replace(_SYMBOL, b"s").replace(_IMPULSE, b"T")
    tags = plain.rstrip(b"\0").decode()[1:]
    if not _SIZES.keys() >= set(tags):
        raise DamagedError("it has an argument of an unknown type")
    message = osc_message.OscMessage(data[:start] + plain + data[end:])
    # It makes up a float that is missing, which would read as a level of 0.
    if len(data) - end < _least_size(tags, message.params):
        raise DamagedError("it is cut short")
    arguments = message.params
    if tags.startswith("r"):
        arguments[0] = f"#{arguments[0] >> 8:06x}"
    return Message(message.address, tuple(arguments))


def _least_size(tags: str, arguments: list[object]) -> int:
    texts = (each.encode() for each in arguments if isinstance(each, str))
    return sum(_SIZES[tag] for tag in tags) + sum(len(text) // 4 * 4 for text in texts)
