"""xlights_networks.xml: controllers, whose outputs lie end to end in one run of channels."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from controller.exchange.importing.patch import UNSENT, Refusal, Unusable
from controller.exchange.importing.xml_file import attribute, whole
from controller.venue.faults import shown
from controller.venue.limits import SEQUENCE_CHANNELS
from controller.venue.slots import Indices, universe_of
from protocols.wire import artnet, ddp
from protocols.wire.packets import SLOTS
from protocols.wire.sacn import HIGHEST_UNIVERSE


class Output(NamedTuple):
    protocol: str
    host: str
    universe: int
    first: int
    """Its first channel in the show, from 0."""
    channels: int
    keeps_numbers: bool


@dataclass(eq=False)
class Controller:
    name: str
    element: Element
    first: int
    outputs: list[Output] = field(default_factory=list)

    @property
    def end(self) -> int:
        return self.outputs[-1].first + self.outputs[-1].channels if self.outputs else self.first

    @cached_property
    def first_address(self) -> int | None:
        """Such that universes keep xLights' numbers, unless one is Art-Net's 0."""
        numbers = [output.universe for output in self.outputs if output.protocol == "ARTNET"]
        return min(*numbers, 1) if numbers else None

    @cached_property
    def _table(self) -> np.ndarray:
        """Each output's first channel, and the venue's slot for it."""
        return np.array([(each.first, self._first_slot(each)) for each in self.outputs]).T

    def slots(self, first: int, count: int) -> Indices:
        """The venue's slots for these channels of the show. Raises `Unusable`."""
        channels = np.arange(first, first + count)
        firsts, slots = self._table
        output = np.searchsorted(firsts, channels, side="right") - 1
        inside = (channels >= self.first) & (channels < self.end)
        return np.where(inside, slots[output] + channels - firsts[output], UNSENT).astype(np.int32)

    def sequence_map(self) -> list[dict[str, int]]:
        """Where the channels of the show's sequences go: an entry for each run of like outputs."""
        entries: list[dict[str, int]] = []
        for output in self.outputs:
            if not output.channels or output.first + output.channels > SEQUENCE_CHANNELS:
                continue
            slot, last = self._first_slot(output), entries[-1] if entries else {}
            entry = {"first_channel": output.first + 1, "channels": output.channels}
            if slot >= ddp.FIRST_SLOT:
                entries.append(entry | {"ddp_offset": slot - ddp.FIRST_SLOT})
                continue
            universe, size = universe_of(slot), output.channels
            alike = last.get("universe_size") == size
            if alike and last["universe"] + last["channels"] // size == universe:
                last["channels"] += size
            else:
                entries.append(entry | {"universe": universe, "universe_size": size})
        return entries

    def _first_slot(self, output: Output) -> int:
        if output.protocol == "DDP":
            return ddp.FIRST_SLOT + output.first * output.keeps_numbers
        if output.protocol not in ("E131", "ARTNET"):
            raise Unusable(f"it is sent {shown(output.protocol)}, not E1.31, Art-Net or DDP")
        whole(str(output.channels), "universe size", 1, SLOTS)
        if output.protocol == "E131":
            return (whole(str(output.universe), "universe", 1, HIGHEST_UNIVERSE) - 1) * SLOTS
        address = whole(str(output.universe), "universe", 0, artnet.HIGHEST_ADDRESS)
        return (address - (self.first_address or 0)) * SLOTS


def read_controllers(root: Element) -> list[Controller]:
    controllers: list[Controller] = []
    count = 0
    for element in root:
        if element.tag not in ("Controller", "network"):
            continue
        name = (element.get("Name") or element.get("ComPort") or "unnamed").strip()
        # Older shows list outputs without controllers; those for one address make one.
        if element.tag == "Controller" or not controllers or controllers[-1].name != name:
            controllers.append(Controller(name, element, controllers[-1].end if controllers else 0))
        try:
            for network in element.iter("network"):
                count += (universes := attribute(network, "NumUniverses", default=1, lowest=1))
                if count > HIGHEST_UNIVERSE:
                    raise Unusable(f"it brings the show to more than {HIGHEST_UNIVERSE:,} outputs")
                _add_outputs(controllers[-1], network, universes)
        except Unusable as error:
            # Every later channel depends on this controller's size.
            raise Refusal(f"Controller {shown(name)}: {error}. Correct it in xLights.") from None
    return controllers


def _add_outputs(controller: Controller, network: Element, universes: int) -> None:
    protocol = network.get("NetworkType", "").strip().upper()
    universe = attribute(network, "BaudRate") if protocol in ("E131", "ARTNET") else -1
    channels = attribute(network, "MaxChannels")
    keeps = network.get("KeepChannelNumbers", "1").strip() != "0"
    host = network.get("ComPort", "").strip()
    for number in range(universe, universe + universes):
        controller.outputs.append(Output(protocol, host, number, controller.end, channels, keeps))
    if controller.end >= ddp.HIGHEST_OFFSET - SLOTS:
        raise Unusable(f"it brings the show to {controller.end:,} channels, which is too many")
