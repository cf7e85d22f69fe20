"""The .gdtf of a run of pixels, and of a zone's control channels."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

from controller.exchange.fixtures import Form
from controller.exchange.gdtf.archive import archive
from controller.exchange.gdtf.names import MANUFACTURER, plain
from controller.exchange.gdtf.places import Points, decimal
from controller.exchange.markup import add, xml_bytes
from controller.exchange.zone_fixture import SELECTORS, ZoneFixture
from controller.venue import control

_LED_METRES = 0.015


class Title(NamedTuple):
    uuid: str
    name: str
    """Plain, and unique in an export."""
    long_name: str
    """Any text."""


class FixtureType(NamedTuple):
    file_name: str
    mode: str
    content: bytes


class _Attribute(NamedTuple):
    name: str
    pretty: str
    feature: str = "Beam.Beam"
    cie: str | None = None
    """Of an emitter: x, y and Y, as Annex B of the standard has them."""


_DIMMER = _Attribute("Dimmer", "Dim", "Dimmer.Dimmer")
_COLOURS = (
    _Attribute("ColorAdd_R", "R", "Color.RGB", "0.64,0.33,21.3"),
    _Attribute("ColorAdd_G", "G", "Color.RGB", "0.3,0.6,71.5"),
    _Attribute("ColorAdd_B", "B", "Color.RGB", "0.15,0.06,7.2"),
    _Attribute("ColorAdd_W", "White", "Color.RGB", "0.313,0.329,100.0"),
)
# The second colour is an effect's setting, so that a colour picker leaves it alone.
_EFFECT_SETTINGS = {
    control.CONTENT: "Effects1",
    control.SPEED: "Effects1Rate",
    control.FADE: "Effects1Fade",
    control.SIZE: "Effects1Adjust1",
    **{channel: f"Effects1Adjust{n}" for n, channel in enumerate(control.SECOND_COLOUR, 2)},
    control.SHOW: "Effects2",
}
_ZONE_ATTRIBUTES = {
    control.DIMMER: _DIMMER,
    **dict(zip(control.COLOUR, _COLOURS, strict=False)),
    **{channel: _Attribute(name, channel.name) for channel, name in _EFFECT_SETTINGS.items()},
}


def pixel_type(title: Title, form: Form, heads: Points) -> FixtureType:
    """`heads` are the pixels' places from the fixture's own, in the order of their channels."""
    colours = _COLOURS[: form.colours]
    draft = _Draft(title, form.name, [_DIMMER, *colours], heads, form.slots)
    # The dimmer has no slot: the console multiplies the colours by it.
    draft.add_channel(_DIMMER, "Dimmer", [])
    relations = add(draft.mode, "Relations")
    width = form.depth // 8
    for number, colour in enumerate(colours):
        slots = list(range(number * width, (number + 1) * width))
        draft.add_channel(colour, colour.name, slots[::-1] if form.fine_first else slots)
        add(
            relations,
            "Relation",
            Name=f"Dim {colour.pretty}",
            Master="Pixel_Dimmer",
            Follower=f"Pixel_{colour.name}.{colour.name}.{colour.name}",
            Type="Multiply",
        )
    return draft.finish()


def zone_type(title: Title, zone: ZoneFixture) -> FixtureType:
    draft = _Draft(title, f"{control.FOOTPRINT} channels", list(_ZONE_ATTRIBUTES.values()))
    for channel in control.CHANNELS:
        slots = list(range(channel.offset, channel.offset + channel.slots))
        snap = channel in SELECTORS
        function = draft.add_channel(_ZONE_ATTRIBUTES[channel], channel.name, slots, snap)
        for first, _, name in zone.ranges(channel):
            # A show's number tells it apart where little of its name is left.
            numbered = channel is control.SHOW and 1 <= first <= len(zone.shows)
            label = plain(f"{first} {name}" if numbered else name)
            add(function, "ChannelSet", Name=label, DMXFrom=f"{first}/1")
    return draft.finish()


class _Draft:
    """A type with one mode. Its channels belong to one beam, which several heads may repeat."""

    def __init__(
        self,
        title: Title,
        mode: str,
        attributes: list[_Attribute],
        heads: Points | None = None,
        head_slots: int = 0,
    ) -> None:
        self._file_name, self._mode_name = f"{MANUFACTURER}@{title.name}.gdtf", mode
        self._root = Element("GDTF", DataVersion="1.2")
        kind = add(
            self._root,
            "FixtureType",
            Name=title.name,
            ShortName=title.name,
            LongName=title.long_name,
            Manufacturer=MANUFACTURER,
            Description=f"{title.long_name}, {mode}",
            FixtureTypeID=title.uuid,
            CanHaveChildren="No",
        )
        _add_attributes(kind, attributes)
        size = dict.fromkeys(("Length", "Width", "Height"), _LED_METRES)
        add(add(kind, "Models"), "Model", Name="LED", PrimitiveType="Cube", **size)
        _add_geometries(kind, heads, head_slots)
        self.mode = add(add(kind, "DMXModes"), "DMXMode", Name=mode, Geometry="Body")
        self._channels = add(self.mode, "DMXChannels")

    def add_channel(
        self, attribute: _Attribute, name: str, slots: list[int], snap: bool = False
    ) -> Element:
        """`slots` count from 0, coarse first. Returns its one function.

        Colours start at full and the dimmer at 0, so that raising the dimmer gives light.
        """
        width = len(slots) or 2
        zero, full = f"0/{width}", f"{256**width - 1}/{width}"
        is_dimmer = attribute is _DIMMER
        channel = add(
            self._channels,
            "DMXChannel",
            DMXBreak=1,
            Offset=",".join(str(slot + 1) for slot in slots) or "None",
            InitialFunction=f"Pixel_{attribute.name}.{attribute.name}.{name}",
            Highlight=full if is_dimmer or attribute.cie else "None",
            Geometry="Pixel",
        )
        logical = add(
            channel,
            "LogicalChannel",
            Attribute=attribute.name,
            Snap="Yes" if snap else "No",
            Master="Grand" if is_dimmer else "None",
        )
        return add(
            logical,
            "ChannelFunction",
            Name=name,
            Attribute=attribute.name,
            DMXFrom=zero,
            Default=full if attribute.cie else zero,
            PhysicalFrom=0,
            PhysicalTo=1,
        )

    def finish(self) -> FixtureType:
        content = archive({"description.xml": xml_bytes(self._root)})
        return FixtureType(self._file_name, self._mode_name, content)


def _add_attributes(kind: Element, attributes: list[_Attribute]) -> None:
    definitions = add(kind, "AttributeDefinitions")
    add(add(definitions, "ActivationGroups"), "ActivationGroup", Name="ColorRGB")
    groups = add(definitions, "FeatureGroups")
    for link in dict.fromkeys(attribute.feature for attribute in attributes):
        group, feature = link.split(".")
        add(add(groups, "FeatureGroup", Name=group, Pretty=group), "Feature", Name=feature)
    declared = add(definitions, "Attributes")
    for name, pretty, feature, cie in attributes:
        element = add(declared, "Attribute", Name=name, Pretty=pretty, Feature=feature)
        if cie:
            element.attrib.update(
                ActivationGroup="ColorRGB", PhysicalUnit="ColorComponent", Color=cie
            )


def _add_geometries(kind: Element, heads: Points | None, head_slots: int) -> None:
    """A lone beam is no reference, so that a console without multi-cell fixtures takes it."""
    geometries = add(kind, "Geometries")
    body = add(geometries, "Geometry", Name="Body")
    points = [] if heads is None or len(heads) == 1 else heads.tolist()
    add(
        geometries if points else body,
        "Beam",
        Name="Pixel",
        Model="LED",
        LampType="LED",
        BeamType="Glow",
        BeamRadius=_LED_METRES / 2,
        # Nominal. Left out, they would be the standard's 1,000 W and 10,000 lm for each pixel.
        PowerConsumption=0.3,
        LuminousFlux=10,
    )
    for number, point in enumerate(points):
        x, y, z = (decimal(side, 5) for side in point)
        reference = add(
            body,
            "GeometryReference",
            Name=f"Pixel {number + 1}",
            Geometry="Pixel",
            Position=f"{{1,0,0,{x}}}{{0,1,0,{y}}}{{0,0,1,{z}}}{{0,0,0,1}}",
        )
        add(reference, "Break", DMXBreak=1, DMXOffset=number * head_slots + 1)
