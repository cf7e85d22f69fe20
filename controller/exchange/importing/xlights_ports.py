"""What a model's ControllerConnection says about its port: chip, colours and dark LEDs."""

import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from controller.exchange.importing.patch import ImportedPatch, Unusable
from controller.exchange.importing.xlights_controllers import Controller
from controller.exchange.importing.xlights_models import Model
from controller.exchange.importing.xml_file import attribute, decimal, whole
from controller.venue import limits
from controller.venue.faults import shown
from outputs.chips import CHIPS, Chip, find_chip
from outputs.usb_protocol import PORTS

# The parts that xLights treats as one protocol with the WS2811, or with the SK6812 RGBW.
_ONE_WIRE = re.compile(
    r"apa10[469]|cs8812|ge8822|gs820.*|ink100[23]|lb1908|lpd1882|lx1203|p9883|pl9823"
    r"|sk68(12|13|18|22)|sm167(03|04|11|12)|sm16804|tm18(03|04|09|12|xx)|tm1914"
    r"|ucs[12]9(03|04|09|12)|ws281[1-58x].*"
)


@dataclass(frozen=True)
class Connection:
    port: int
    """0 for none."""
    remote: int
    """The smart receiver on that port, from 1; 0 for none."""
    cascades: bool
    """Its strings go on to further smart receivers rather than to further ports."""
    strings_per_port: int
    chip: Chip
    keys: dict[str, str | float]
    nulls: int
    end_nulls: int
    group: int
    zigzag: int
    reverse: bool


def read_connection(model: Model, controller: Controller, patch: ImportedPatch) -> Connection:
    given = next(model.element.iterfind("ControllerConnection"), Element(""))

    def count(*names: str, most: int = limits.CHAIN_PIXELS) -> int:
        return whole(str(attribute(given, *names)), names[0], 0, most)

    return Connection(
        port=count("Port", most=limits.BOARDS * PORTS),
        remote=count("SmartRemote"),
        cascades=count("SmartRemote") > 0 and count("SRMaxCascade") > 1,
        strings_per_port=count("ts") or 1,
        chip=_chip(model, given.get("Protocol", "").strip().lower(), patch),
        keys={"order": _order(model, given)} | _levels(model, given, controller.element, patch),
        nulls=count("nullNodes"),
        end_nulls=count("endNullNodes"),
        group=count("groupCount") or 1,
        zigzag=count("ZigZag", "zigZag"),
        reverse=bool(count("Reverse", "reverse")),
    )


def _chip(model: Model, protocol: str, patch: ImportedPatch) -> Chip:
    chip = find_chip(protocol.removesuffix(" (16)"))
    if chip and chip.colours == model.width:
        return chip
    if protocol and not (_ONE_WIRE.fullmatch(protocol) or (chip and chip.bits == 8)):
        raise Unusable(f"pixelgate has no chip for {shown(protocol)} with {model.width} colours")
    chip = CHIPS["ws2811" if model.width == 3 else "sk6812-rgbw"]
    stated = f"protocol {shown(protocol)}" if protocol else "no protocol"
    patch.note(shown(model.name), f"{stated} became chip {chip.name}. Check it against the LEDs")
    return chip


def _order(model: Model, given: Element) -> str:
    """Always stated: unless told otherwise, a controller passes colours on as they come."""
    order = given.get("colorOrder", "").strip().upper() or "RGB"
    if sorted(order.replace("W", "", 1)) != sorted("RGB"):
        raise Unusable(f"its colour order {shown(order)} is unknown")
    if model.width == 3:
        return order.replace("W", "")
    return order if "W" in order else f"{order}W"


def _levels(
    model: Model, given: Element, controller: Element, patch: ImportedPatch
) -> dict[str, float]:
    in_control = controller.get("FullxLightsControl", "").upper() == "TRUE"
    defaults = controller if in_control else Element("")
    usual = attribute(defaults, "DefaultBrightnessUnderFullControl", default=100)
    gamma = given.get("gamma") or defaults.get("DefaultGammaUnderFullControl") or "1"
    levels = {}
    for key, value, lowest, highest in (
        ("brightness", attribute(given, "Brightness", "brightness", default=usual) / 100, 0, 1),
        ("gamma", decimal(gamma, "gamma"), 0.1, 10),
    ):
        levels[key] = round(min(max(value, lowest), highest), 3)
        if not lowest <= value <= highest:
            patch.note(shown(model.name), f"{key} {value:g} became {levels[key]:g}, the limit")
    return {key: value for key, value in levels.items() if value != 1}
