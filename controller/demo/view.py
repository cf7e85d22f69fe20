"""Draws the virtual boards' pixels in the terminal."""

import asyncio
import logging
import sys
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray
from rich.color import Color
from rich.console import Console, Group, RenderableType
from rich.segment import Segment, Segments
from rich.style import Style
from rich.table import Table
from rich.text import Text

from controller.demo.surfaces import Surface, surfaces
from controller.engine.pipeline import Pipeline
from controller.patch.sheet import input_depth
from controller.text import ranges
from protocols.wire.packets import SLOTS

_REDRAW_SECONDS = 1 / 15
_LOG_LINES = 3
_MOST_CELLS = 80
"""Each way. The page can make a chain far longer than a terminal is wide."""


def can_draw(console: Console) -> bool:
    return sys.stdout.isatty() and console.color_system is not None and not console.no_color


async def draw(console: Console, pipeline: Pipeline, heading: Sequence[str]) -> None:
    """Fill the screen until cancelled, then put back what was on it."""
    with _latest_log() as log, console.screen() as screen:
        while True:
            page = Group(
                *(_line(line, "" if n else "bold") for n, line in enumerate(heading)),
                "",
                _rig(
                    pipeline, surfaces(pipeline.venue), half_blocks=not console.options.ascii_only
                ),
                _line(frame_counts(pipeline)),
                *(_line(line, "dim") for line in list(log)),
            )
            # Off the loop, so that a slow terminal holds up no frame.
            drawing = asyncio.create_task(asyncio.to_thread(screen.update, page))
            try:
                await asyncio.gather(asyncio.shield(drawing), asyncio.sleep(_REDRAW_SECONDS))
            finally:
                await drawing  # or it would land on the restored screen


def frame_counts(pipeline: Pipeline) -> str:
    counts = (f"{name} {writer.stats.frames}" for name, writer in pipeline.rig.writers.items())
    return f"Frames shown by each board: {', '.join(counts)}"


def _rig(pipeline: Pipeline, shown: Sequence[Surface], half_blocks: bool) -> RenderableType:
    """Matrices side by side, and strips beneath them."""
    matrices, strips = Table.grid(padding=(0, 2, 0, 0)), []
    side_by_side = []
    for surface in shown:
        x, y = surface.cells.T
        image = np.zeros((y.max() + 1, x.max() + 1, 3), np.uint8)
        image[y, x] = np.concatenate([pipeline.picture(c.name)[:, :3] for c in surface.chains]) >> 8
        label = _label(surface)
        drawn = Group(
            _line(label), Segments(list(_cells(image[:_MOST_CELLS, :_MOST_CELLS], half_blocks)))
        )
        if len(image) == 1:
            strips.append(drawn)
        else:
            matrices.add_column(width=max(image.shape[1], len(label)), no_wrap=True)
            side_by_side.append(drawn)
    matrices.add_row(*side_by_side)
    return Group(matrices, "", *strips)


def _label(surface: Surface) -> str:
    chain = surface.chains[0]
    universes = ranges(n for c in surface.chains for n in np.unique(c.slots // SLOTS + 1).tolist())
    return (
        f"{surface.name} {chain.chip.name.upper()} {input_depth(chain)}-bit, universe {universes}"
    )


def _cells(image: NDArray[np.uint8], half_blocks: bool) -> Iterator[Segment]:
    """Two rows of pixels to a line where the terminal has the character for it, else one."""
    rows = [[Color.from_rgb(*pixel) for pixel in row] for row in image.tolist()]
    while rows:
        upper = rows.pop(0)
        if half_blocks:
            lower: Sequence[Color | None] = rows.pop(0) if rows else [None] * len(upper)
            for top, bottom in zip(upper, lower, strict=True):
                yield Segment("\N{UPPER HALF BLOCK}", Style.from_color(top, bottom))
        else:
            yield from (Segment(" ", Style.from_color(bgcolor=colour)) for colour in upper)
        yield Segment.line()


def _line(text: str, style: str = "") -> Text:
    return Text(text, style, no_wrap=True, overflow="crop")


class _Tail(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.lines: deque[str] = deque(maxlen=_LOG_LINES)

    def emit(self, record: logging.LogRecord) -> None:
        self.lines.append(record.getMessage())


@contextmanager
def _latest_log() -> Iterator[deque[str]]:
    """Keeps log lines from scrolling the picture away, and gives the last few to draw."""
    root, tail = logging.getLogger(), _Tail()
    handlers, root.handlers = root.handlers, [tail]
    try:
        yield tail.lines
    finally:
        root.handlers = handlers
