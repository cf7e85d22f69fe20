"""Which fixtures of a QLC+ workspace are rows of pixels, and of what form."""

import re
from dataclasses import dataclass
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from controller.exchange.importing.patch import ImportedPatch, Unusable
from controller.exchange.importing.qlcplus_definitions import DIMMER, Definitions
from controller.exchange.importing.xml_file import text_of, whole
from controller.venue import limits
from controller.venue.faults import shown
from controller.venue.slots import Indices
from protocols.wire.packets import SLOTS
from protocols.wire.sacn import HIGHEST_UNIVERSE

# QLC+ 5 offers these under the second name.
_DIMMERS = ("Generic", "Generic Dimmer")
_PANELS = ("RGBPanel", "Generic RGB Panel")
_PANEL_MODE = re.compile(r"(RGBW|RGB|RBG|GRB|GBR|BRG|BGR)( ?16 ?bit)?", re.IGNORECASE)


class Form(NamedTuple):
    order: str
    """Of the colours as QLC+ sends them."""
    depth: int
    fine_first: bool = False

    @property
    def width(self) -> int:
        return len(self.order) * self.depth // 8


@dataclass(frozen=True, eq=False)
class Fixture:
    name: str
    first: int
    """Its first slot, counted from 0 through QLC+'s own universes."""
    channels: int
    form: Form
    offsets: range | list[int]
    """Of each pixel's first channel."""
    heads: range | list[int]
    """The number by which a group names each pixel."""
    is_panel_row: bool = False

    @property
    def pixels(self) -> int:
        return len(self.offsets)

    @property
    def slots(self) -> Indices:
        """With shape (pixel, its slots)."""
        within = np.add.outer(self.offsets, np.arange(self.form.width))
        return (within + self.first).astype(np.int32)


def read_fixture(element: Element, definitions: Definitions, patch: ImportedPatch) -> Fixture:
    maker, model, mode, name = (
        text_of(element, tag) for tag in ("Manufacturer", "Model", "Mode", "Name")
    )
    if model in _DIMMERS:
        raise Unusable("it is a dimmer")
    if maker == "pixelgate" and model.startswith("Zone"):
        raise Unusable("it is a zone's control channels. Add a [[zone]] with control")
    universe = whole(text_of(element, "Universe"), "Universe", 0, HIGHEST_UNIVERSE - 1)
    address = whole(text_of(element, "Address"), "Address", 0, SLOTS - 1)
    first = universe * SLOTS + address
    if model in _PANELS:
        form = _panel_form(name, mode, patch)
        count = whole(text_of(element, "Channels"), "Channels", form.width, limits.CHAIN_PIXELS)
        row = range(0, count - form.width + 1, form.width)
        fixture = Fixture(name, first, count, form, row, range(len(row)), is_panel_row=True)
    else:
        channels, head_of = definitions.mode(maker, model, mode)
        form, offsets = _pixels(channels)
        heads = [head_of.get(offset, 0) for offset in offsets]
        fixture = Fixture(name, first, len(channels), form, offsets, heads)
    if address + fixture.channels > SLOTS and element.find("CrossUniverse") is None:
        raise Unusable("it runs past channel 512")
    if not fixture.is_panel_row and fixture.channels > fixture.pixels * form.width:
        remark = "the dimmer channel is ignored, so the colours alone set the brightness"
        patch.note(shown(name), remark)
    return fixture


def _panel_form(name: str, mode: str, patch: ImportedPatch) -> Form:
    if found := _PANEL_MODE.fullmatch(mode):
        return Form(found[1].upper(), 16 if found[2] else 8)
    # Until 4.9 every panel was RGB, and its mode was "Default".
    if mode not in ("", "Default"):
        patch.note(shown(name), f"its mode {shown(mode)} was read as RGB, as QLC+ reads it")
    return Form("RGB", 16 if mode.endswith(" 16bit") else 8)


def _pixels(channels: str) -> tuple[Form, list[int]]:
    """The form and offsets of a mode that has like pixels, dimmers between them, and no more."""
    colours = channels.replace(DIMMER, "")
    depth = 8 if colours.isupper() else 16
    for letters in ("RGBW", "RGB"):
        pixel = colours[: len(letters) * depth // 8]
        order = pixel[:: depth // 8].upper()
        if sorted(order) != sorted(letters) or channels.replace(pixel, DIMMER).strip(DIMMER):
            continue
        offsets = [found.start() for found in re.finditer(re.escape(pixel), channels)]
        if depth == 8 or pixel == "".join(c + c.lower() for c in order):
            return Form(order, depth), offsets
        if pixel == "".join(c.lower() + c for c in order):
            return Form(order, depth, fine_first=True), offsets
    raise Unusable("it is not made of RGB or RGBW pixels alone")
