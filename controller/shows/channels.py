"""Which slot each channel of a sequence goes to. The file itself knows no universes."""

from dataclasses import dataclass

import numpy as np

from controller.patch.plan import Plan
from controller.shows.frame import ShowFrame
from controller.shows.fseq import Range
from controller.venue.model import Span
from protocols.wire.ddp import FIRST_PAGE
from protocols.wire.packets import SLOTS


@dataclass(frozen=True)
class Target:
    """What a sequence is played onto."""

    universes: tuple[int, ...] = ()
    spans: tuple[Span, ...] = ()

    @classmethod
    def of(cls, plan: Plan) -> "Target":
        return cls(plan.rows, plan.venue.shows.spans)


class ChannelMap:
    """Turns a sequence's frames into the levels of the patched universes that it reaches."""

    def __init__(self, target: Target, ranges: list[Range]) -> None:
        self.target = target
        universes = np.array(target.universes, np.int64)
        channels = np.full((len(universes), SLOTS), -1, np.int64)
        for span in target.spans:
            universe, slot = divmod(span.slot, SLOTS)
            steps = universes - (universe + 1)
            alike = (universes >= FIRST_PAGE) == (universe + 1 >= FIRST_PAGE)
            rows = np.flatnonzero(alike & (steps >= 0) & (steps * span.size - slot < span.channels))
            along = steps[rows, None] * span.size + np.arange(span.size) - slot
            inside = (along >= 0) & (along < span.channels)
            before = channels[rows, : span.size]
            channels[rows, : span.size] = np.where(inside, span.first + along, before)
        places = _places(channels, ranges)
        reached = (places >= 0).any(axis=1)
        self._universes, self._places = universes[reached], places[reached]

    def levels(self, at: float, frame: bytes) -> ShowFrame:
        # A slot that gets no channel has place -1, and so reads the zero at the end.
        slots = np.frombuffer(frame + b"\0", np.uint8).take(self._places)
        return ShowFrame(at, self._universes, slots)


def _places(channels: np.ndarray, ranges: list[Range]) -> np.ndarray:
    """Where in a frame each channel is, or -1."""
    places = np.full(channels.shape, -1, np.intp)
    offset = 0
    for first, count in ranges:
        inside = (channels >= first) & (channels < first + count)
        places[inside] = channels[inside] - first + offset
        offset += count
    return places
