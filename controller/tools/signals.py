"""The colours and patterns of `pixelgate send`, as slots."""

import re
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from controller.tools.choices import ToolError
from protocols.wire.packets import SLOTS

Shares = NDArray[np.float64]
"""Each pixel's colours, from 0 to 1."""

_COLOURS = {
    "red": "ff0000",
    "green": "00ff00",
    "blue": "0000ff",
    "cyan": "00ffff",
    "magenta": "ff00ff",
    "yellow": "ffff00",
    "black": "000000",
}
_PERIOD = 4.0
_CHASE_SPACING, _CHASE_STEPS_A_SECOND = 8, 4


def _cycle(pixels: Shares, time: float) -> None:
    pixels[:, int(time) % pixels.shape[1]] = 1


def _chase(pixels: Shares, time: float) -> None:
    pixels[int(time * _CHASE_STEPS_A_SECOND) % _CHASE_SPACING :: _CHASE_SPACING] = 1


def _fade(pixels: Shares, time: float) -> None:
    pixels[:] = 1 - abs(2 * (time / _PERIOD % 1) - 1)


def _rainbow(pixels: Shares, time: float) -> None:
    hues = np.arange(len(pixels))[:, None] / len(pixels) - time / _PERIOD
    pixels[:, :3] = np.clip(np.abs((6 * hues + (0, 4, 2)) % 6 - 3) - 1, 0, 1)


_PATTERNS = {"cycle": _cycle, "chase": _chase, "fade": _fade, "rainbow": _rainbow}


class Signal:
    def __init__(self, text: str, universes: int, depth: int, rgbw: bool, level: float) -> None:
        colours = 4 if rgbw else 3
        self._universes, self._depth, self._level = universes, depth, level
        self._shape = (universes * (SLOTS // (colours * depth // 8)), colours)
        self._draw = _PATTERNS.get(text.lower()) or _solid(text, colours)

    def slots(self, time: float) -> list[bytes]:
        """Those of each universe, which holds whole pixels only."""
        pixels = np.zeros(self._shape)
        self._draw(pixels, time)
        values = np.rint(pixels * self._level * (2**self._depth - 1))
        rows = values.astype(f">u{self._depth // 8}").reshape(self._universes, -1)
        return [row.tobytes() for row in rows]


def _solid(text: str, colours: int) -> Callable[[Shares, float], None]:
    named = _COLOURS | {"white": "ff" * colours}
    digits = named.get(text.lower(), text.removeprefix("#"))
    if not re.fullmatch(r"[0-9a-fA-F]+", digits) or len(digits) not in (6, 8, 12, 16):
        raise ToolError(
            f'"{text}" is not a colour or pattern. Use {", ".join([*named, *_PATTERNS])}, '
            "or hex such as ff8020 or ffff80002000."
        )
    width = 2 if len(digits) <= 8 else 4
    shares = [
        int(digits[at : at + width], 16) / (16**width - 1) for at in range(0, len(digits), width)
    ]
    if len(shares) > colours:
        raise ToolError(f'"{text}" has a white part. Add --rgbw, or leave that part out.')

    def draw(pixels: Shares, _time: float) -> None:
        pixels[:, : len(shares)] = shares

    return draw
