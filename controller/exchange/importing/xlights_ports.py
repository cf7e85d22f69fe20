"""What a model's ControllerConnection says: its ports, their chip, colours and dark LEDs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple
from xml.etree.ElementTree import Element

from controller.exchange.importing.patch import ImportedPatch, Unusable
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


_SERIAL = re.compile("dmx(512|-open|-pro)?|opendmx|lor.*|d-light|renard|generic ?serial|pixelnet.*")
_NO_STRING = re.compile("virtual matrix|led panel matrix.*|pwm")
_RECEIVER_PORTS = 4
"""Of a smart receiver."""


class Socket(NamedTuple):
    """Where a string is plugged in."""

    port: int
    """0 for nowhere."""
    receiver: int = 0
    """The smart receiver on that port, from 1; 0 for none."""


@dataclass(frozen=True)
class Settings:
    """None where the model leaves it to the controller."""

    order: str | None = None
    brightness: float | None = None
    gamma: float | None = None
    group: int | None = None
    reverse: bool | None = None
    zigzag: int | None = None
    nulls: int | None = None
    end_nulls: int | None = None

    def carry_on(self, following: "Settings") -> bool:
        """Whether xLights makes one string of the two, which then has these settings."""
        if self.reverse or self.zigzag or self.end_nulls:
            return False
        if (following.nulls, following.end_nulls, following.zigzag) != (None, None, None):
            return False
        return all(
            getattr(following, key) in (None, getattr(self, key))
            for key in ("order", "brightness", "gamma", "group", "reverse")
        )


class Connection:
    """Raises `Unusable`."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._given = given = _element(model)
        self.protocol = given.get("Protocol", "").strip().lower()
        self.is_serial = bool(_SERIAL.fullmatch(self.protocol))
        self.is_string = not _NO_STRING.fullmatch(self.protocol)
        """False for a screen or a servo, whose port numbers are not those of pixels."""
        self.port = self._number("Port", most=limits.BOARDS * PORTS) or 0
        brightness, reverse = (self._number(key, key.lower()) for key in ("Brightness", "Reverse"))
        gamma = given.get("gamma", "").strip()
        self.settings = Settings(
            order=_order(given),
            brightness=None if brightness is None else brightness / 100,
            gamma=decimal(gamma, "gamma") if gamma else None,
            group=self._number("groupCount"),
            reverse=None if reverse is None else bool(reverse),
            zigzag=self._number("ZigZag", "zigZag"),
            nulls=self._number("nullNodes"),
            end_nulls=self._number("endNullNodes"),
        )
        self._receiver = self._number("SmartRemote") or 0
        self._cascade = self._number("SRMaxCascade") or 1
        self.strings_per_port = self._number("ts") or 1
        if model.takes_one_port or (self.is_serial and self.port):
            self.strings_per_port = len(model.strings)

    def sockets(self) -> Iterator[Socket]:
        """For one string after another, without end."""
        port, first, cascade = self.port, self._receiver, self._cascade
        if not port or not first:
            yield from (Socket(port and port + n) for n in count())
        elif self._given.get("SRCascadeOnPort", "").upper() == "TRUE":
            yield from (Socket(port + n // cascade, first + n % cascade) for n in count())
        # Otherwise they fill one receiver's ports, then those of the next on the same cable.
        while True:
            cable = (port - 1) // _RECEIVER_PORTS * _RECEIVER_PORTS
            for receiver in range(first, first + cascade):
                yield from (Socket(n, receiver) for n in range(port, cable + _RECEIVER_PORTS + 1))
                port = cable + 1
            port += _RECEIVER_PORTS

    def chip(self, patch: ImportedPatch) -> Chip:
        model, protocol = self._model, self.protocol
        if not model.order:
            raise Unusable("it is not made of RGB or RGBW pixels")
        chip = find_chip(protocol.removesuffix(" (16)"))
        if chip and chip.colours == model.width:
            return chip
        is_alike = _ONE_WIRE.fullmatch(protocol) or (chip and chip.bits == 8)
        if protocol and not is_alike and not self.is_serial:
            problem = f"pixelgate has no chip for {shown(protocol)} with {model.width} colours"
            raise Unusable(problem)
        chip = CHIPS["ws2811" if model.width == 3 else "sk6812-rgbw"]
        stated = f"protocol {shown(protocol)}" if protocol else "no protocol"
        remark = f"{stated} became chip {chip.name}. Check it against the LEDs"
        patch.note(shown(model.name), remark)
        return chip

    def _number(self, *names: str, most: int = limits.CHAIN_PIXELS) -> int | None:
        if not any(self._given.get(name, "").strip() for name in names):
            return None
        # Some versions wrote -1 for a setting that was turned off.
        number = attribute(self._given, *names, lowest=-1)
        return None if number < 0 else whole(str(number), names[0], 0, most)


def _element(model: Model) -> Element:
    if (element := model.element.find("ControllerConnection")) is not None:
        return element
    # Until 2018 it was an attribute, such as "ws2811:3".
    protocol, port, *_ = f"{model.element.get('ControllerConnection', '')}:".split(":")
    return Element("", Protocol=protocol, Port=port)


def _order(given: Element) -> str | None:
    order = given.get("colorOrder", "").strip().upper()
    if order and sorted(order.replace("W", "", 1)) != sorted("RGB"):
        raise Unusable(f"its colour order {shown(order)} is unknown")
    return order or None


def default_settings(controller: Element) -> Settings:
    """Those that xLights uploads, if it has full control. Raises `Unusable`."""
    if controller.get("FullxLightsControl", "").upper() != "TRUE":
        return Settings()
    brightness = attribute(controller, "DefaultBrightnessUnderFullControl", default=100)
    gamma = controller.get("DefaultGammaUnderFullControl", "").strip() or "1"
    return Settings(brightness=brightness / 100, gamma=decimal(gamma, "default gamma"))


def output_keys(
    name: str, own: Settings, default: Settings, chip: Chip, patch: ImportedPatch
) -> dict[str, str | float]:
    # Always stated: unless told otherwise, a controller passes colours on as they come.
    order = own.order or "RGB"
    order = order.replace("W", "") if chip.colours == 3 else order.ljust(4, "W")
    keys: dict[str, str | float] = {"order": order}
    for key, lowest, highest in (("brightness", 0, 1), ("gamma", 0.1, 10)):
        value = next(v for v in (getattr(own, key), getattr(default, key), 1) if v is not None)
        level = round(min(max(value, lowest), highest), 3)
        if level != 1:
            keys[key] = level
        if not lowest <= value <= highest:
            patch.note(shown(name), f"{key} {value:g} became {level:g}, the limit")
    return keys
