"""The longer way from values to line bytes, for a run that one look-up cannot serve.

values ─► curve ─► white ─► smooth ─► the supply's scale ─► dither ─► line bytes

After the curve everything is *light*: float32, in the chip's levels, and proportional to current.
The last step rounds down, so that a frame draws no more than its light says, dithering apart.
"""

import numpy as np
from numpy.typing import NDArray

from controller.patch import dither
from controller.patch.board import Run
from controller.patch.colour import line_order
from controller.patch.smooth import Smoother


class Shaper:
    def __init__(self, run: Run, line: NDArray[np.uint8]) -> None:
        self.run = run
        self.demand = 0.0
        """The amps that the light would take if not scaled, idle current apart."""
        self.scale = 1.0
        self.moving = False
        """The next frame will differ from the last, even with no new values."""
        chip, colour = run.chain.chip, run.chain.colour
        self._line = line.view(">u2") if chip.bits == 16 else line
        size = len(self._line)
        self._target = self._light = np.zeros(size, np.float32)
        self._work = np.zeros(size, np.float32)
        self._whole = np.zeros(size, np.int32)
        self._smoother = Smoother(size) if colour.smooth else None
        self._offsets = None
        if colour.dither:
            self._offsets = dither.offsets(size // chip.colours, chip.colours)
        self._ramping = False
        self._frames = 0

    def take(self, values: NDArray[np.uint16], now: float) -> None:
        """New values, of the whole board."""
        self.run.look_up(values, self._target)
        if self.run.chain.colour.extract_white:
            self._extract_white()
        if self._smoother:
            self._smoother.aim(values[self.run.values], self._target, now)

    def prepare(self, now: float) -> None:
        """Work out the light of this moment, and its `demand`."""
        if self._smoother:
            self._light = self._smoother.light(now)
            self._ramping = now < self._smoother.until
        if self.run.amps is not None:
            self.demand = float(np.multiply(self._light, self.run.amps, out=self._work).sum())

    def write(self) -> None:
        light = self._light
        if self.scale != 1:
            light = np.multiply(light, self.scale, out=self._work)
        self.moving = self._ramping
        if self._offsets is not None:
            self.moving = self.moving or dither.needs_dither(light)
            self._frames += 1
            light = np.add(light, self._offsets[self._frames % dither.CYCLE], out=self._work)
        # In two steps, because numpy has a fast loop for each but not for both together.
        np.copyto(self._whole, light, casting="unsafe")
        np.copyto(self._line, self._whole, casting="unsafe")

    def drawn(self) -> float:
        """The amps of the bytes last written, idle current apart."""
        amps = self.run.amps
        return 0.0 if amps is None else float((self._line * amps).sum(dtype=np.float64))

    def _extract_white(self) -> None:
        chain = self.run.chain
        leds = self._target.reshape(-1, 4)
        red, green, blue, white = (leds[:, chain.order.index(colour)] for colour in "RGBW")
        np.minimum(np.minimum(red, green, out=white), blue, out=white)
        for colour in (red, green, blue):
            colour -= white
        leds *= np.array(chain.colour.white_balance, np.float32)[line_order(chain.order)]
        if not chain.colour.dither:
            np.rint(leds, out=leds)
