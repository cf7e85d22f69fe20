"""Levels to values, values to line bytes, and line bytes back to a picture."""

import numpy as np
from numpy.typing import NDArray

from controller.patch.board import BoardPlan, ChainPlan
from controller.patch.colour import line_order
from controller.patch.shaper import Shaper
from controller.venue.model import Chain

Values = NDArray[np.uint16]


class Renderer:
    """Makes the frames of one board."""

    def __init__(self, board: BoardPlan) -> None:
        self._frame = bytearray(b"".join(port.black for port in board.spec.ports))
        line = np.frombuffer(self._frame, np.uint8)
        plain = [run for run in board.runs if not run.shaped]
        self._plain = [(run, line[run.line].view(run.table.dtype)) for run in plain]
        self.shapers = [Shaper(run, line[run.line]) for run in board.runs if run.shaped]

    def take(self, values: Values, now: float) -> None:
        for run, line in self._plain:
            run.look_up(values, line)
        for shaper in self.shapers:
            shaper.take(values, now)

    def encode(self) -> bytes:
        for shaper in self.shapers:
            shaper.write()
        return bytes(self._frame)


def paint(values: Values, plan: ChainPlan, picture: Values, where: NDArray[np.bool_]) -> None:
    """Put `picture` (R, G, B, W: one row, or one for each LED) on a chain's LEDs `where` true."""
    in_order = picture[:, line_order(plan.chain.order)]
    for span in plan.lit.values():
        np.copyto(values[span].reshape(plan.chain.pixels, -1), in_order, where=where[:, None])


def read_picture(chain: Chain, wire: bytes) -> Values:
    """The R, G, B(, W) of each lit LED in a chain's line bytes, widened to 16 bits."""
    lit = wire[len(wire) - chain.pixels * chain.chip.pixel_bytes :]
    wide = chain.chip.bits == 16
    values = np.frombuffer(lit, ">u2" if wide else np.uint8).astype(np.uint16)
    picture: Values = values.reshape(chain.pixels, -1)[:, np.argsort(line_order(chain.order))]
    return picture if wide else picture * np.uint16(257)
