"""The LED chips. A new chip is a row of `CHIPS`."""

import math
import re
from dataclasses import dataclass, fields
from functools import lru_cache
from typing import Any

from outputs import gds5908

Window = tuple[int, int | None]
"""Shortest and longest time a chip accepts, in ns; None where there is no longest."""


@dataclass(frozen=True)
class Timing:
    """What a port puts on its data line. Period and reset are minimums: a board rounds them up."""

    t0h_ns: int
    t1h_ns: int
    period_ns: int
    reset_us: int

    def frame_seconds(self, length: int) -> float:
        """How long `length` bytes and the reset after them occupy the line."""
        return length * 8 * self.period_ns * 1e-9 + self.reset_us * 1e-6


@dataclass(frozen=True)
class Windows:
    """The timing a chip accepts; None where its datasheet sets no limit."""

    t0h_ns: Window | None = None
    t1h_ns: Window | None = None
    t0l_ns: Window | None = None
    t1l_ns: Window | None = None
    period_ns: Window | None = None
    reset_us: int | None = None
    """The shortest reset."""


@dataclass(frozen=True)
class Chip:
    name: str
    order: str
    """Colour order on the data line, such as "GRB" or "RGBW"."""
    bits: int
    """Bits per colour: 8, or 16 with the high byte first."""
    timing: Timing
    colour_ma: float
    """Current of one colour at full."""
    idle_ma: float
    refresh_ms: int | None = None
    """A still picture has to be resent within this time."""
    header: bytes = b""
    """Fixed bytes that open every frame."""
    backup_line: bool = False
    """The first LED's backup input takes a second line from the board."""
    settable_current: bool = False
    """Every frame opens with `gds5908.header`, which sets mode and current."""
    windows: Windows = Windows()
    spellings: tuple[str, ...] = ()
    """Other names of parts with the same frame format."""

    def __reduce__(self) -> tuple[object, ...]:
        """Equal chips unpickle as one object, so that a reload compares its ports quickly."""
        return _shared_chip, tuple(getattr(self, field.name) for field in fields(self))

    @property
    def colours(self) -> int:
        return len(self.order)

    @property
    def pixel_bytes(self) -> int:
        return self.colours * self.bits // 8

    def most_pixels(self, fps: float, header_bytes: int = 0) -> int:
        """The longest chain that one port refreshes `fps` times a second."""
        spare_ns = 1e9 / fps - self.timing.reset_us * 1000
        length = math.floor(spare_ns / (8 * self.timing.period_ns))
        return max(0, (length - header_bytes) // self.pixel_bytes)


@lru_cache(maxsize=64)
def _shared_chip(*values: Any) -> Chip:
    return Chip(*values)


# docs/chips.md says which figures are from a datasheet, which second-hand and which assumed.
_TABLE = [
    Chip(
        "ws2816",
        order="GRB",
        bits=16,
        timing=Timing(280, 650, 1250, 280),
        windows=Windows((200, 320), (520, 800), (800, 1200), (480, 1000), (1250, None), 280),
        colour_ma=20 / 3,
        idle_ma=0.8,
        # Not the WS2816A, whose frames carry a gain word.
        spellings=("ws2816b", "ws2816c", "ws2816b/c"),
    ),
    Chip(
        "ws2812",
        order="GRB",
        bits=8,
        timing=Timing(310, 625, 1250, 280),
        windows=Windows((220, 380), (580, 1000), (580, 1000), (580, 1000), (1250, None), 280),
        colour_ma=12.5,
        idle_ma=0.6,
        spellings=("ws2812b", "ws2812c", "ws2812e", "ws2812b-v5", "ws2812b-eco", "ws2812b-mini"),
    ),
    Chip(
        "sd1002l4",
        order="GRB",
        bits=8,
        timing=Timing(400, 850, 1250, 80),
        windows=Windows((250, 550), (700, 1000), (700, 1000), (250, 550), (650, 1850), 50),
        colour_ma=20,
        idle_ma=1,
    ),
    Chip(
        "gds5908",
        order="RGB",
        bits=8,
        timing=Timing(240, 480, 830, 90),
        windows=Windows((200, 280), (400, 560), period_ns=(830, 2500), reset_us=80),
        colour_ma=sum(gds5908.DEFAULT_MA) / 3,
        idle_ma=0.8,
        refresh_ms=160,
        backup_line=True,
        settable_current=True,
    ),
    Chip(
        "ws2811",
        order="RGB",
        bits=8,
        timing=Timing(310, 625, 1250, 350),
        windows=Windows((220, 380), (580, 1000), (580, 1000), (580, 1000), reset_us=350),
        colour_ma=18.5,
        idle_ma=1,
    ),
    Chip(
        "ws2815",
        order="GRB",
        bits=8,
        timing=Timing(300, 930, 1250, 300),
        windows=Windows((220, 380), (580, 1600), (580, 1600), (220, 420), reset_us=280),
        colour_ma=5,
        idle_ma=2.1,
    ),
    # A row of its own because its low after a 1 must be longer than the WS2815's may be.
    Chip(
        "ws2815b",
        order="GRB",
        bits=8,
        timing=Timing(300, 650, 1300, 300),
        windows=Windows((220, 380), (580, 840), (900, None), (600, None), reset_us=280),
        colour_ma=5,
        idle_ma=2.1,
    ),
    # Plain "SK6812" is left unknown: it is also sold with three colours.
    Chip(
        "sk6812-rgbw",
        order="GRBW",
        bits=8,
        timing=Timing(300, 700, 1250, 250),
        windows=Windows(t1h_ns=(650, 950), period_ns=(1250, None), reset_us=200),
        colour_ma=20,
        idle_ma=1,
        spellings=("sk6812-grbw", "sk6812-rgbww", "sk6812-rgbnw", "sk6812-rgbcw", "sk6812w"),
    ),
    Chip(
        "ucs8903",
        order="RGB",
        bits=16,
        timing=Timing(400, 850, 1280, 1000),
        windows=Windows(period_ns=(1250, None), reset_us=1000),
        colour_ma=20,
        idle_ma=1,
    ),
    Chip(
        "ucs8904",
        order="RGBW",
        bits=16,
        timing=Timing(400, 850, 1280, 1000),
        windows=Windows(period_ns=(1250, None)),
        colour_ma=20,
        idle_ma=1,
        spellings=("ucs8904b",),
    ),
]

CHIPS = {chip.name: chip for chip in _TABLE}


def _plain(spelling: str) -> str:
    """Without case, punctuation or the package size that follows a part number."""
    return re.sub(r"[\W_]+|(?<=[\W_])(1313|2020|2121|2427|3535|5050)\b", "", spelling.lower())


_BY_SPELLING = {_plain(name): chip for chip in _TABLE for name in (chip.name, *chip.spellings)}


def find_chip(spelling: str) -> Chip | None:
    """The chip a user means by `spelling`."""
    return _BY_SPELLING.get(_plain(spelling))
