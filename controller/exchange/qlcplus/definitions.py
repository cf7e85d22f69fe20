"""Which model of fixture a run of heads is, and the .qxf for one that QLC+ lacks."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

from controller.exchange.fixtures import PITCH_MM, Fixture, Form
from controller.exchange.markup import add, add_each
from controller.exchange.qlcplus.markup import document, serialise

_COLOURS = ("Red", "Green", "Blue", "White")


class Model(NamedTuple):
    form: Form
    heads: int

    @classmethod
    def of(cls, fixture: Fixture) -> "Model":
        return cls(fixture.form, fixture.heads)

    @property
    def built_in(self) -> bool:
        """QLC+'s own panel has 16 bits only from 4.14, and never the fine slot first."""
        return self.form.depth == 8

    @property
    def manufacturer(self) -> str:
        return "Generic" if self.built_in else "pixelgate"

    @property
    def mode(self) -> str:
        return "RGBW"[: self.form.colours] if self.built_in else self.form.name

    @property
    def name(self) -> str:
        """It settles the whole definition, so the files of several venues can share a folder."""
        return "RGBPanel" if self.built_in else f"{self.mode} x{self.heads}"

    @property
    def file_name(self) -> str:
        return file_name(self.manufacturer, self.name)


def file_name(manufacturer: str, model: str) -> str:
    """The one name under which QLC+ looks beside a workspace."""
    return f"{manufacturer}-{model}.qxf".replace(" ", "-")


def definition_of(manufacturer: str, model: str, kind: str) -> Element:
    root = document("FixtureDefinition")
    add_each(root, Manufacturer=manufacturer, Model=model, Type=kind)
    return root


def definition(model: Model) -> bytes:
    root = definition_of(model.manufacturer, model.name, "LED Bar (Pixels)")
    halves = ("Fine", "") if model.form.fine_first else ("", "Fine")
    channels = {
        f"{colour} {head + 1} {half.lower()}".strip(): f"Intensity{colour}{half}"
        for head in range(model.heads)
        for colour in _COLOURS[: model.form.colours]
        for half in halves
    }
    for name, preset in channels.items():
        add(root, "Channel", Name=name, Preset=preset)
    mode = add(root, "Mode", Name=model.mode)
    for number, name in enumerate(channels):
        add(mode, "Channel", name, Number=number)
    for first in range(0, len(channels), model.form.slots):
        head = add(mode, "Head")
        for number in range(first, first + model.form.slots):
            add(head, "Channel", number)
    add_physical(root, model.heads)
    return serialise(root)


def add_physical(root: Element, heads: int) -> None:
    """Size and weight are nominal: QLC+ wants both, and a venue file has neither."""
    physical = add(root, "Physical")
    add(physical, "Bulb", Type="LED", Lumens=0, ColourTemperature=0)
    width = PITCH_MM * heads
    add(physical, "Dimensions", Weight=0.1, Width=width, Height=PITCH_MM, Depth=PITCH_MM)
    add(physical, "Lens", Name="Other", DegreesMin=0, DegreesMax=0)
    add(physical, "Focus", Type="Fixed", PanMax=0, TiltMax=0)
    add(physical, "Layout", Width=heads, Height=1)
