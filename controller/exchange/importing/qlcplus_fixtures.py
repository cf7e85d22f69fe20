"""Which fixtures of a QLC+ workspace are rows of pixels, and of what form."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from controller.exchange.importing.patch import ImportedPatch, Refusal, Unusable
from controller.exchange.importing.xml_file import files_in, read_xml, text_of, whole
from controller.venue import limits
from controller.venue.faults import shown
from protocols.wire.packets import SLOTS
from protocols.wire.sacn import HIGHEST_UNIVERSE

_PANEL_MODE = re.compile(r"(RGBW|RGB|RBG|GRB|GBR|BRG|BGR)( ?16 ?bit)?", re.IGNORECASE)
_PRESET = re.compile("Intensity(Red|Green|Blue|White)(Fine)?")
_NOT_PIXELS = "it is not made of RGB or RGBW pixels alone"


class Form(NamedTuple):
    order: str
    """Of the colours as QLC+ sends them."""
    depth: int
    fine_first: bool = False

    @property
    def width(self) -> int:
        return len(self.order) * self.depth // 8


@dataclass(frozen=True)
class Fixture:
    name: str
    first: int
    """Its first slot, counted from 0 through QLC+'s own universes."""
    pixels: int
    form: Form


class Definitions:
    """The .qxf files in a workspace's folder, which are read only if a fixture needs one."""

    def __init__(self, folder: Path, patch: ImportedPatch) -> None:
        self._folder, self._patch = folder, patch
        self._forms: dict[tuple[str, str, str], Form | None] = {}

    @cached_property
    def _roots(self) -> dict[tuple[str, str], Element]:
        roots = {}
        for path in files_in(self._folder):
            if path.suffix.lower() == ".qxf":
                try:
                    root = read_xml(path, self._patch)
                except Refusal as refusal:
                    self._patch.note("A fixture definition is not read", str(refusal).rstrip("."))
                else:
                    roots[text_of(root, "Manufacturer"), text_of(root, "Model")] = root
        return roots

    def form(self, maker: str, model: str, mode: str) -> Form:
        if (maker, model) not in self._roots:
            raise Unusable("it is no RGB panel, and its .qxf is not in the workspace's folder")
        if (key := (maker, model, mode)) not in self._forms:
            self._forms[key] = _form_of_mode(self._roots[maker, model], mode)
        if form := self._forms[key]:
            return form
        raise Unusable(_NOT_PIXELS)


def read_fixture(element: Element, definitions: Definitions) -> Fixture:
    maker, model, mode = (text_of(element, tag) for tag in ("Manufacturer", "Model", "Mode"))
    if model == "Generic":
        raise Unusable("it is a dimmer")
    if model != "RGBPanel":
        form = definitions.form(maker, model, mode)
    elif found := _PANEL_MODE.fullmatch(mode):
        form = Form(found[1].upper(), 16 if found[2] else 8)
    else:
        raise Unusable(f"its mode {shown(mode)} is unknown")
    universe = whole(text_of(element, "Universe"), "Universe", 0, HIGHEST_UNIVERSE - 1)
    address = whole(text_of(element, "Address"), "Address", 0, SLOTS - 1)
    channels = whole(text_of(element, "Channels"), "Channels", form.width, limits.CHAIN_PIXELS)
    crosses = text_of(element, "CrossUniverse").lower() in ("true", "1")
    if address + channels > SLOTS and not crosses:
        raise Unusable("it runs past channel 512")
    name = text_of(element, "Name")
    return Fixture(name, universe * SLOTS + address, channels // form.width, form)


def _form_of_mode(root: Element, name: str) -> Form | None:
    letters = {channel.get("Name", ""): _letter(channel) for channel in root.iterfind("Channel")}
    mode = next((mode for mode in root.iterfind("Mode") if mode.get("Name") == name), Element(""))
    channels = sorted(
        mode.iterfind("Channel"), key=lambda each: whole(each.get("Number"), "channel number")
    )
    sent = "".join(letters.get(each.text or "", "?") for each in channels)
    depth = 8 if sent.isupper() else 16
    for colours in ("RGBW", "RGB"):
        pixel = sent[: len(colours) * depth // 8]
        order = pixel[:: depth // 8].upper()
        if sorted(order) != sorted(colours) or sent != pixel * (len(sent) // len(pixel)):
            continue
        if depth == 8 or pixel == "".join(c + c.lower() for c in order):
            return Form(order, depth)
        if pixel == "".join(c.lower() + c for c in order):
            return Form(order, depth, fine_first=True)
    return None


def _letter(channel: Element) -> str:
    """R, G, B or W, in lower case for a fine channel; "?" for anything else."""
    if preset := _PRESET.fullmatch(channel.get("Preset", "")):
        colour, fine = preset[1], bool(preset[2])
    else:
        colour, fine = text_of(channel, "Colour"), channel.find("Group[@Byte='1']") is not None
    if colour not in ("Red", "Green", "Blue", "White"):
        return "?"
    return colour[0].lower() if fine else colour[0]
