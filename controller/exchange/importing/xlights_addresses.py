"""Which of the venue's slots each channel of an xLights show arrives in."""

from typing import NamedTuple

import numpy as np

from controller.exchange.importing.patch import UNSENT, Unusable
from controller.exchange.importing.xlights_controllers import Networks, Output
from controller.exchange.importing.xml_file import whole
from controller.venue.limits import SEQUENCE_CHANNELS
from controller.venue.slots import Indices, universe_of
from protocols.wire import artnet, ddp
from protocols.wire.packets import SLOTS
from protocols.wire.sacn import HIGHEST_UNIVERSE

CHOSEN_SIZE = 510
"""Of the universes that the import chooses, as xLights would."""


class _Route(NamedTuple):
    first: int
    channels: int
    slot: int
    size: int = SLOTS
    """After so many channels, the next universe begins."""


class Addresses:
    """Raises `Unusable` if an output's numbers are impossible."""

    def __init__(self, outputs: list[Output], unsent: range, networks: Networks) -> None:
        """Channels in `unsent` that none of `outputs` brings are given universes of their own."""
        received = [output for output in outputs if output.is_received and output.channels]
        numbers = [output.universe for output in received if output.protocol == "ARTNET"]
        self.first_address = min(*numbers, 1) if numbers else None
        """Such that universes keep xLights' numbers, unless one is Art-Net's 0."""
        self.chosen: list[int] = []
        """The first and last universe that were chosen, if any were."""
        routes = [_Route(each.first, each.channels, self._first_slot(each)) for each in received]
        self._routes = sorted(routes + self._choose(_gaps(unsent, received), networks))
        # The first row catches the channels that lie before every route.
        self._table = np.array([_Route(-1, 0, 0), *self._routes]).T

    @property
    def after_ddp(self) -> int | None:
        """The first slot that DDP does not reach, if DDP is sent."""
        ends = [each.slot + each.channels for each in self._routes if each.slot >= ddp.FIRST_SLOT]
        return max(ends, default=None)

    def slots(self, first: int, count: int) -> Indices:
        channels = np.arange(first, first + count)
        row = np.searchsorted(self._table[0], channels, side="right") - 1
        firsts, lengths, slots, sizes = self._table[:, row]
        universes, offsets = np.divmod(channels - firsts, sizes)
        found = slots + universes * SLOTS + offsets
        return np.where(channels < firsts + lengths, found, UNSENT).astype(np.int32)

    def sequence_map(self) -> list[dict[str, int]]:
        """Where the channels of the show's sequences go: an entry for each run of like outputs."""
        entries: list[dict[str, int]] = []
        for first, channels, slot, size in self._routes:
            if first + channels > SEQUENCE_CHANNELS:
                continue
            entry = {"first_channel": first + 1, "channels": channels}
            if slot >= ddp.FIRST_SLOT:
                entries.append(entry | {"ddp_offset": slot - ddp.FIRST_SLOT})
                continue
            size = channels if size == SLOTS else size
            last = entries[-1] if entries else {}
            if (
                last.get("universe_size") == size
                and last["first_channel"] + last["channels"] == first + 1
                and last["universe"] + last["channels"] / size == universe_of(slot)
            ):
                last["channels"] += channels
            else:
                entries.append(entry | {"universe": universe_of(slot), "universe_size": size})
        return entries

    def _first_slot(self, output: Output) -> int:
        if output.protocol == "DDP":
            return ddp.FIRST_SLOT + output.first * output.keeps_numbers
        whole(str(output.channels), "universe size", 1, SLOTS)
        if output.protocol == "E131":
            whole(str(output.universe), "universe", 1, HIGHEST_UNIVERSE)
        else:
            whole(str(output.universe), "universe", 0, artnet.HIGHEST_ADDRESS)
        return (self._universe(output) - 1) * SLOTS

    def _universe(self, output: Output) -> int:
        return output.universe + (output.protocol == "ARTNET") * (1 - (self.first_address or 0))

    def _choose(self, gaps: list[range], networks: Networks) -> list[_Route]:
        """The lowest universes that the show sends to no controller, since those may be heard."""
        if not gaps:
            return []
        counts = [-(-len(gap) // CHOSEN_SIZE) for gap in gaps]
        needed, universe = sum(counts), 1
        outputs = (output for each in networks.controllers for output in each.outputs)
        for taken in sorted(self._universe(each) for each in outputs if each.has_universe):
            if universe <= taken < universe + needed:
                universe = taken + 1
        if universe + needed > HIGHEST_UNIVERSE:
            raise Unusable(f"the show has no {needed:,} free universes in a row for its models")
        self.chosen = [universe, universe + needed - 1]
        routes = []
        for gap, count in zip(gaps, counts, strict=True):
            routes.append(_Route(gap.start, len(gap), (universe - 1) * SLOTS, CHOSEN_SIZE))
            universe += count
        return routes


def _gaps(channels: range, outputs: list[Output]) -> list[range]:
    """The parts of `channels` that a sequence can hold and `outputs` do not."""
    stop = min(channels.stop, SEQUENCE_CHANNELS)
    starts = [0, *(output.end for output in outputs)]
    stops = [*(output.first for output in outputs), stop]
    gaps = (range(max(a, channels.start), min(b, stop)) for a, b in zip(starts, stops, strict=True))
    return [gap for gap in gaps if gap]
