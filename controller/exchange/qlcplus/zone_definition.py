"""The .qxf of a zone's control channels."""

from hashlib import sha256
from typing import NamedTuple
from xml.etree.ElementTree import Element

from controller.exchange.markup import add
from controller.exchange.qlcplus.definitions import add_physical, definition_of, file_name
from controller.exchange.qlcplus.markup import serialise
from controller.exchange.zone_fixture import ZoneFixture
from controller.venue import control
from controller.venue.control import Channel, Range

_PRESETS = {control.DIMMER: "IntensityMasterDimmer"}
_PRESETS |= {channel: f"Intensity{channel.name}" for channel in control.COLOUR}
# As an intensity, the second colour would be set along with the first by QLC+'s colour tool.
_GROUPS = dict.fromkeys(control.SECOND_COLOUR, "Colour")
_GROUPS |= {control.SPEED: "Speed", control.FADE: "Speed"}


class ZoneModel(NamedTuple):
    fixture: ZoneFixture

    @property
    def manufacturer(self) -> str:
        return "pixelgate"

    @property
    def mode(self) -> str:
        return f"{control.FOOTPRINT} channels"

    @property
    def name(self) -> str:
        """Definitions differ only in their shows, so those of many venues can share a folder."""
        shows = "\n".join(self.fixture.shows).encode()
        return f"Zone {sha256(shows).hexdigest()[:8]}" if shows else "Zone"

    @property
    def file_name(self) -> str:
        return file_name(self.manufacturer, self.name)


def zone_definition(model: ZoneModel) -> bytes:
    root = definition_of(model.manufacturer, model.name, "Color Changer")
    names = [name for each in control.CHANNELS for name in _add_channel(root, each, model.fixture)]
    mode = add(root, "Mode", Name=model.mode)
    for number, name in enumerate(names):
        add(mode, "Channel", name, Number=number)
    add_physical(root, heads=1)
    return serialise(root)


def _add_channel(root: Element, channel: Channel, fixture: ZoneFixture) -> list[str]:
    """Returns a name for each of its slots."""
    if preset := _PRESETS.get(channel):
        add(root, "Channel", Name=channel.name, Preset=preset)
        add(root, "Channel", Name=(fine := f"{channel.name} fine"), Preset=f"{preset}Fine")
        return [channel.name, fine]
    element = add(root, "Channel", Name=channel.name)
    add(element, "Group", _GROUPS.get(channel, "Effect"), Byte=0)
    for first, last, name in fixture.ranges(channel) or [Range(0, 255, channel.name)]:
        add(element, "Capability", name, Min=first, Max=last)
    return [channel.name]
