"""xlights_networks.xml: controllers, whose outputs lie end to end in one run of channels."""

from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree.ElementTree import Element

from controller.exchange.importing.patch import Refusal, Unusable
from controller.exchange.importing.xml_file import attribute
from controller.venue.faults import shown
from protocols.wire import ddp
from protocols.wire.packets import SLOTS
from protocols.wire.sacn import HIGHEST_UNIVERSE

NO_CONTROLLER = "No Controller"
"""What xLights calls it when a model has none."""


class Output(NamedTuple):
    protocol: str
    host: str
    universe: int
    first: int
    """Its first channel in the show, from 0."""
    channels: int
    keeps_numbers: bool

    @property
    def end(self) -> int:
        return self.first + self.channels

    @property
    def has_universe(self) -> bool:
        return self.protocol in ("E131", "ARTNET")

    @property
    def is_received(self) -> bool:
        """Whether pixelgate speaks its protocol."""
        return self.has_universe or self.protocol == "DDP"


@dataclass(eq=False)
class Controller:
    name: str
    element: Element
    outputs: list[Output] = field(default_factory=list)
    """In the order of their channels. Another controller's may lie between them."""

    @property
    def address(self) -> str:
        """Empty unless it tells this box from others."""
        host = self.element.get("IP") or (self.outputs[0].host if self.outputs else "")
        return "" if host.upper() == "MULTICAST" else host.strip()


@dataclass
class Networks:
    controllers: list[Controller] = field(default_factory=list)
    bases: dict[str, int] = field(default_factory=dict)
    """The channel, from 0, of each thing that a start channel can name before its last colon."""
    end: int = 0


def read_networks(root: Element) -> Networks:
    networks = Networks()
    named: dict[str, Controller] = {}
    count = numbered = 0
    for element in root:
        if element.tag not in ("Controller", "network"):
            continue
        # Older shows list outputs without controllers; all those for one address make one.
        name = (element.get("Name") or element.get("ComPort") or "unnamed").strip()
        controller = named.setdefault(name, Controller(name, element))
        heads = [f"!{name}"]
        if element.tag == "network":
            numbered += 1
            heads += [str(numbered), f"!{element.get('Description', '').strip()}"]
        for head in heads:
            networks.bases.setdefault(head, networks.end)
        try:
            for network in element.iter("network"):
                count += (universes := attribute(network, "NumUniverses", default=1, lowest=1))
                if count > HIGHEST_UNIVERSE:
                    raise Unusable(f"it brings the show to more than {HIGHEST_UNIVERSE:,} outputs")
                _add_outputs(networks, controller, network, universes)
        except Unusable as error:
            # Every later channel depends on this controller's size.
            raise Refusal(f"Controller {shown(name)}: {error}. Correct it in xLights.") from None
    networks.controllers = list(named.values())
    return networks


def _add_outputs(networks: Networks, controller: Controller, network: Element, count: int) -> None:
    protocol = network.get("NetworkType", "").strip().upper()
    has_number = protocol in ("E131", "ARTNET", "KINET")
    universe = attribute(network, "BaudRate") if has_number else -1
    channels = attribute(network, "MaxChannels")
    keeps = attribute(network, "KeepChannelNumbers") != 0
    host = network.get("ComPort", "").strip()
    for number in range(universe, universe + count):
        controller.outputs.append(Output(protocol, host, number, networks.end, channels, keeps))
        for prefix in ("", f"{host}:", f"{controller.address}:"):
            networks.bases.setdefault(f"#{prefix}{number}", networks.end)
        networks.end += channels
    if networks.end >= ddp.HIGHEST_OFFSET - SLOTS:
        raise Unusable(f"it brings the show to {networks.end:,} channels, which is too many")


def merged(controllers: list[Controller]) -> Controller:
    """Several entries that are one box."""
    outputs = sorted((out for each in controllers for out in each.outputs), key=lambda o: o.first)
    return Controller(controllers[0].address, controllers[0].element, outputs)
