"""[[chain]], with its segments and its count."""

import numpy as np

from controller.venue.boards import numbered
from controller.venue.faults import Place
from controller.venue.patcher import Patcher, check_start, require_start
from controller.venue.places import chain_runs
from controller.venue.schema import ChainTable, SegmentTable
from controller.venue.slots import Indices, first_slot, pixel_slots, shown_pixels, universe_of
from controller.venue.tables import inherit, read_each, require
from protocols.wire import ddp
from protocols.wire.packets import SLOTS

_INHERITED = ("universe_size", "depth", "fine_first", "zigzag", "group")

Segments = list[tuple[SegmentTable, Place]]


def add_chain(given: ChainTable, at: Place, patcher: Patcher) -> None:
    require(given, at, "name", "board", "port", "chip")
    count = given.count or 1
    segments = _segments(given, at)
    leds = sum(segment.pixels or 0 for segment, _ in segments)
    patcher.reserve(at, "count" if given.count else "pixels", count, count * leds)
    names = numbered(given.name or at.subject, given.count)
    for name in names:
        patcher.take_name(name, at)

    runs_of = chain_runs(given, at, segments)
    drive = patcher.drive(given, at)
    slots, stride = None, 0
    if drive and all(segment.pixels for segment, _ in segments):
        slots = _slots(segments, drive.inputs, patcher)
        if given.segment and given.reverse:
            slots = slots[::-1]
        first, last = int(slots.min()), int(slots.max())
        stride = (universe_of(last) - universe_of(first) + 1) * SLOTS
        if first >= ddp.FIRST_SLOT:
            stride = last - first + 1
        elif last >= ddp.FIRST_SLOT and count > 1:
            problem = "count does not go with segments on both DDP and universes"
            at.fault("count", problem, "Write each chain by itself")
        failed = any(place.failed("universe", "ddp_offset") for _, place in segments)
        end = last + (count - 1) * stride
        if failed or at.failed("count") or (count > 1 and not patcher.check_reach(first, end, at)):
            stride = 0  # so that slots far out of reach cannot overflow
    for index, outlet in enumerate(patcher.outlets(given, count, at, "count")):
        shifted = None if slots is None else slots + index * stride
        patcher.add(names[index], outlet, drive, shifted, "pixels")
        patcher.runs[names[index]] = runs_of(index)


def _segments(given: ChainTable, at: Place) -> Segments:
    """The chain's segments with what they inherit. A plain chain is its own only segment."""
    if at.failed("segment"):
        at.excuse("pixels")
        at.excuse("universe")
    segments: Segments = []
    for segment, place in read_each(SegmentTable, given.segment, at, "segment"):
        inherited = list(_INHERITED)
        follows = segments and "channel" not in segment.model_fields_set
        if first_slot(segment) is None and not follows:
            inherited += ["universe", "channel", "ddp_offset"]
            if at.failed("universe", "ddp_offset"):
                place.excuse("universe")
        elif segment.ddp_offset is not None:
            inherited.remove("universe_size")
        segment = inherit(segment, given, inherited)
        if "universe" in inherited:
            require_start(segment, place)
        segments.append((segment, place))
    if not segments:
        require_start(given, at)
        segments = [(given, at)]
    for segment, place in segments:
        require(segment, place, "pixels")
        check_start(segment, place)
        _warn_of_short_run(segment, place)
    lengths = [segment.pixels or 0 for segment, _ in segments]
    if given.pixels and all(lengths) and given.pixels != sum(lengths):
        problem = f"pixels is {given.pixels}, but the segments add up to {sum(lengths)}"
        at.fault("pixels", problem, "Remove pixels from the chain, or correct the segments")
    return segments


def _slots(segments: Segments, colours: int, patcher: Patcher) -> Indices:
    parts = []
    first = 0
    for segment, at in segments:
        if (stated := first_slot(segment)) is not None:
            first = stated
        pixels = shown_pixels(segment.pixels or 0, segment)
        inputs = pixel_slots(first, int(pixels.max()) + 1, colours, segment)
        parts.append(inputs[pixels])
        last = int(inputs[-1].max())
        first = last + 1 if patcher.check_reach(first, last, at) else 0
    return np.concatenate(parts)


def _warn_of_short_run(segment: SegmentTable, at: Place) -> None:
    if segment.pixels and segment.zigzag:
        runs, left = divmod(segment.pixels, segment.zigzag)
        if runs % 2 and left > 1:
            problem = f"the last run has {left} LEDs, not {segment.zigzag}, so it is not reversed"
            at.warn("zigzag", problem, "To reverse it, make it a segment with reverse = true")
