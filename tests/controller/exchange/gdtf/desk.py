"""A console that knows of the venue only what pymvr and pygdtf read from an MVR file."""

import io
from collections import defaultdict
from zipfile import ZipFile

import pygdtf
import pymvr


class Fixture:
    def __init__(self, read, kind):
        self.name, self.uuid, self.number, self.type = read.name, read.uuid, read.fixture_id, kind
        self.mode = kind.dmx_modes.get_mode_by_name(read.gdtf_mode)
        (address,) = read.addresses.addresses
        assert address.dmx_break == 0
        self.universe, self.channel = address.universe, address.address
        *axes, origin = read.matrix.matrix
        assert [axis[:3] for axis in axes] == [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
        self.place = [millimetres / 1000 for millimetres in origin[:3]]

    def heads(self):
        """The place of each in metres, and its channels by attribute."""
        channels = defaultdict(dict)
        for channel in self.mode.dmx_channels:
            channels[channel.geometry][str(channel.logical_channels[0].attribute)] = channel
        for head in self.type.geometries.get_geometry_by_name(self.mode.geometry).geometries:
            offset = [row[3] for row in head.position.matrix[:3]]
            place = tuple(round(a + b, 4) for a, b in zip(self.place, offset, strict=True))
            yield place, channels[head.name]


class Desk:
    def __init__(self, content):
        with ZipFile(io.BytesIO(content)) as archive:
            self.types = {
                name: pygdtf.FixtureType(io.BytesIO(archive.read(name)))
                for name in archive.namelist()
                if name.endswith(".gdtf")
            }
        with pymvr.GeneralSceneDescription(io.BytesIO(content)) as scene:
            self.layers = {
                layer.name: [Fixture(f, self.types[f.gdtf_spec]) for f in layer.child_list.fixtures]
                for layer in scene.scene.layers
            }
        self.fixtures = [fixture for layer in self.layers.values() for fixture in layer]
        self.universes = defaultdict(lambda: bytearray(512))

    def places(self, layer):
        return [place for fixture in self.layers[layer] for place, _ in fixture.heads()]

    def set(self, fixture, channel, level):
        """`level` has 16 bits, of which a channel of one slot takes the first 8."""
        for offset, byte in zip(channel.offset, level.to_bytes(2), strict=False):
            self.universes[fixture.universe][fixture.channel + offset - 2] = byte

    def paint(self, colour_at):
        """Gives every pixel the R, G, B and W for its place."""
        for fixture in self.fixtures:
            for place, channels in fixture.heads():
                for letter, level in zip("RGBW", colour_at(*place), strict=False):
                    if channel := channels.get(f"ColorAdd_{letter}"):
                        self.set(fixture, channel, level)


def ranges(channel):
    (function,) = channel.logical_channels[0].channel_functions
    return {each.name: (each.dmx_from.value, each.dmx_to.value) for each in function.channel_sets}
