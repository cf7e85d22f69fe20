"""Some chains as one picture: what a zone, or the whole venue, gives a show to play on."""

import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from controller.patch.board import ChainPlan
from controller.patch.colour import line_order
from controller.venue.model import Venue


class _Strip(NamedTuple):
    """LEDs of one colour order that follow one another, in the picture and on the board."""

    leds: slice
    values: slice
    order: list[int]


@dataclass(frozen=True, eq=False)
class Part:
    """What an area has of one board."""

    chains: tuple[ChainPlan, ...]
    span: slice
    """Of the board's values, from the area's first to its last."""
    own: NDArray[np.bool_] | bool
    """Which of those are the area's."""
    strips: tuple[_Strip, ...]

    def spread(self, picture: NDArray[np.uint16]) -> NDArray[np.uint16]:
        """The span's values. `picture` is R, G, B(, W): one row, or one for each LED."""
        values = np.zeros(self.span.stop - self.span.start, np.uint16)
        for leds, span, order in self.strips:
            line, source = values[span], picture[leds] if len(picture) > 1 else picture
            for place, colour in enumerate(order):
                if colour < source.shape[1]:
                    line[place :: len(order)] = source[:, colour]
        return values


class Places(NamedTuple):
    """Of each LED, the same on every host."""

    points: NDArray[np.float32]
    """Centred on 0, and scaled so that the longer side of `extent` is 1."""
    extent: tuple[float, float]
    seeds: NDArray[np.uint32]


@dataclass(frozen=True, eq=False)
class Area:
    parts: dict[str, Part]
    """By board."""
    rows: NDArray[np.intp]
    """The rows of the levels that its chains read."""
    places: Places | None
    """None in a venue that has no effect to play."""


def compile_area(venue: Venue, names: Iterable[str], here: Mapping[str, ChainPlan]) -> Area:
    """`names` may include chains on other hosts."""
    names = list(names)
    on_board: dict[str, list[ChainPlan]] = {}
    for plan in sorted((here[n] for n in names if n in here), key=lambda plan: plan.chain.port):
        on_board.setdefault(plan.chain.board, []).append(plan)
    parts, first = {}, 0
    for board, chains in on_board.items():
        parts[board] = _part(chains, first)
        first += sum(plan.chain.pixels for plan in chains)
    chains = [plan for part in parts.values() for plan in part.chains]
    rows = np.unique(np.concatenate([np.zeros(0, np.intp), *(plan.rows for plan in chains)]))
    needs_places = chains and venue.programme.has_effects
    return Area(
        parts,
        rows,
        places_of(venue, names, [p.chain.name for p in chains]) if needs_places else None,
    )


def places_of(venue: Venue, within: list[str], chains: list[str]) -> Places:
    """Of `chains`, within the bounds of a zone's."""
    left, top, right, bottom = venue.map.bounds(within)
    side = max(right - left, bottom - top) or 1.0
    points = [venue.map.places(name) for name in chains]
    seeds = [
        np.arange(len(each), dtype=np.uint32) + np.uint32(zlib.crc32(name.encode()))
        for name, each in zip(chains, points, strict=True)
    ]
    centred = (np.concatenate(points) - ((left + right) / 2, (top + bottom) / 2)) / side
    extent = (right - left) / side, (bottom - top) / side
    return Places(centred.astype(np.float32), extent, np.concatenate(seeds))


def _part(chains: list[ChainPlan], first_led: int) -> Part:
    spans = [span for plan in chains for span in plan.lit.values()]
    start, stop = min(span.start for span in spans), max(span.stop for span in spans)
    own = np.zeros(stop - start, np.bool_)
    strips: list[_Strip] = []
    for plan in chains:
        leds, order = slice(first_led, first_led + plan.chain.pixels), line_order(plan.chain.order)
        first_led = leds.stop
        for span in plan.lit.values():
            strip = _Strip(leds, slice(span.start - start, span.stop - start), order)
            own[strip.values] = True
            if strips and _follows(last := strips[-1], strip):
                leds_both = slice(last.leds.start, leds.stop)
                strips[-1] = _Strip(leds_both, slice(last.values.start, strip.values.stop), order)
            else:
                strips.append(strip)
    return Part(tuple(chains), slice(start, stop), bool(own.all()) or own, tuple(strips))


def _follows(last: _Strip, strip: _Strip) -> bool:
    ends = last.leds.stop, last.values.stop, last.order
    return ends == (strip.leds.start, strip.values.start, strip.order)
