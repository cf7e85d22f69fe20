"""From the slots that LEDs must read to the fewest keys of a venue file that say so."""

from typing import NamedTuple

import numpy as np

from controller.exchange.importing.patch import UNSENT, ImportedPatch, Line, Stretch
from controller.venue.faults import shown
from controller.venue.schema import InputKeys
from controller.venue.slots import Indices, pixel_slots, universe_of
from protocols.wire import ddp
from protocols.wire.packets import SLOTS

Keys = dict[str, object]


class Run(NamedTuple):
    pixels: int
    address: Keys | None
    """None for pixels that no address reaches."""


class Segment(NamedTuple):
    remark: str
    keys: Keys


def address(slot: int, size: int | None = None) -> Keys:
    if slot >= ddp.FIRST_SLOT:
        return {"ddp_offset": slot - ddp.FIRST_SLOT}
    keys: Keys = {"universe": universe_of(slot)}
    return keys | set_keys(channel=slot % SLOTS + 1 if slot % SLOTS else None, universe_size=size)


def set_keys(**keys: object) -> Keys:
    """Without those that are zero, false or None."""
    return {key: value for key, value in keys.items() if value}


def _runs(slots: Indices, patch: ImportedPatch) -> list[Run]:
    """`slots`, cut into as few runs as possible."""
    found: list[Run] = []
    done = 0
    while done < len(slots):
        patch.reserve(segments=1)
        run = first_run(slots[done:])
        done += run.pixels
        if run.address is None and found and found[-1].address is None:
            run = Run(found.pop().pixels + run.pixels, None)
        found.append(run)
    return found


def first_run(slots: Indices) -> Run:
    """As many pixels from the first as one address describes."""
    first = int(slots[0, 0])
    if first == UNSENT:
        return Run(int(np.argmax(slots[:, 0] != UNSENT)) or len(slots), None)
    sizes: list[int | None] = [None]
    opening = slots[: SLOTS + 1].ravel()
    if beyond := int(np.argmax(opening // SLOTS != first // SLOTS)):
        sizes.append(max(int(opening[beyond - 1]) % SLOTS, first % SLOTS) + 1)
    reach = {size: _reach(slots, size) for size in sizes}
    best = max(reach, key=reach.__getitem__)
    return Run(reach[best], address(first, best)) if reach[best] else Run(1, None)


def _reach(slots: Indices, size: int | None) -> int:
    """How many pixels are where this universe_size would look for them."""
    form = InputKeys(universe_size=size)
    # A short look first, so that thousands of short runs do not each cost the whole chain.
    for window in (slots[:64], slots[:1024], slots):
        expected = pixel_slots(int(slots[0, 0]), len(window), slots.shape[1], form)[:, :, 0]
        if (wrong := (expected != window).any(axis=1)).any():
            return int(np.argmax(wrong))
    return len(slots)


def segments(line: Line, patch: ImportedPatch) -> list[Segment]:
    """All but the null pixels at the board's end."""
    patch.reserve(segments=len(line.stretches) - 1)
    found = []
    for index, stretch in enumerate(line.stretches):
        if index and stretch.nulls:
            found.append(_dark("null pixels", stretch.nulls, patch))
            patch.note(
                shown(stretch.name),
                "null pixels in the middle of a chain became a segment that reads slots which "
                "nothing sends. Test patterns light them",
            )
        found += _of_stretch(stretch, patch)
    return found


def _dark(remark: str, leds: int, patch: ImportedPatch) -> Segment:
    group = set_keys(group=leds if leds > 1 else None)
    return Segment(
        f"{remark}: nothing sends this", {"pixels": leds} | address(patch.dark_slot) | group
    )


def _of_stretch(stretch: Stretch, patch: ImportedPatch) -> list[Segment]:
    group = stretch.group if stretch.group > 1 else None
    whole = first_run(stretch.slots)
    if whole.address and whole.pixels == len(stretch.slots):
        layout = set_keys(group=group, zigzag=stretch.zigzag, reverse=stretch.reverse)
        return [Segment(stretch.name, {"pixels": stretch.leds} | whole.address | layout)]
    found = []
    for slots, backwards in _legs(stretch, patch):
        for run in _runs(slots, patch)[:: -1 if backwards else 1]:
            leds = run.pixels * stretch.group
            if run.address:
                keys = {"pixels": leds} | run.address | set_keys(group=group, reverse=backwards)
                found.append(Segment(stretch.name, keys))
            else:
                found.append(_dark(stretch.name, leds, patch))
                patch.note(
                    shown(stretch.name),
                    "some pixels stay dark, as their channels are beyond the sender's last or "
                    "split over universes that do not follow one another",
                )
    return found


def _legs(stretch: Stretch, patch: ImportedPatch) -> list[tuple[Indices, bool]]:
    """Zigzag and reverse spelled out: pieces from the board outwards, and which run backwards."""
    length, uneven = divmod(stretch.zigzag, stretch.group)
    if uneven:
        patch.note(shown(stretch.name), "zig-zag is left out, as it splits a group of LEDs")
    if uneven or not length:
        return [(stretch.slots, stretch.reverse)]
    pieces = np.split(stretch.slots, range(length, len(stretch.slots), length))
    legs = [
        (piece, (index % 2 == 1 and len(piece) == length) != stretch.reverse)
        for index, piece in enumerate(pieces)
    ]
    return legs[::-1] if stretch.reverse else legs
