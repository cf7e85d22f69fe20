"""What the decoders produce, whichever protocol the packet came in."""

from dataclasses import dataclass
from enum import StrEnum

SLOTS = 512
"""Slots in a universe."""


class Protocol(StrEnum):
    ARTNET = "artnet"
    SACN = "sacn"
    DDP = "ddp"

    @property
    def label(self) -> str:
        return {"artnet": "Art-Net", "sacn": "sACN", "ddp": "DDP"}[self]


class Reason(StrEnum):
    """Why a packet was dropped. The values are metric labels."""

    TOO_SHORT = "too_short"
    BAD_HEADER = "bad_header"
    BAD_VERSION = "bad_version"
    BAD_LENGTH = "bad_length"
    BAD_UNIVERSE = "bad_universe"
    BAD_PRIORITY = "bad_priority"
    PREVIEW = "preview"
    START_CODE = "start_code"
    UNPATCHED = "unpatched"
    SEQUENCE = "sequence"
    SOURCE_LIMIT = "source_limit"
    NOT_ALLOWED = "not_allowed"
    MERGE_CANCELLED = "merge_cancelled"


class DroppedError(Exception):
    def __init__(self, reason: Reason) -> None:
        super().__init__(reason)
        self.reason = reason


@dataclass(frozen=True, slots=True)
class Dmx:
    """One universe's worth of data."""

    number: int
    """As on the wire: an sACN universe or an Art-Net Port-Address."""
    slots: bytes
    sequence: int
    start_code: int = 0
    priority: int = 100
    cid: bytes = b""
    name: str = ""
    physical: int = 0
    preview: bool = False
    terminated: bool = False
    sync_address: int = 0
    force_sync: bool = False
    wrong_lengths: bool = False
    """A length field that is not needed to find the slots disagrees with them."""


@dataclass(frozen=True, slots=True)
class Sync:
    """Show what was held. Art-Net's has no fields."""

    address: int = 0
    cid: bytes = b""
    sequence: int | None = None


def decode_name(field: bytes) -> str:
    """A NUL-terminated name, with anything that could steer a terminal or split a log replaced."""
    text = field.partition(b"\0")[0].decode(errors="replace")
    return text if text.isprintable() else "".join(c if c.isprintable() else "?" for c in text)
