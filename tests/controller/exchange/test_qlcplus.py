from ipaddress import IPv4Address
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from controller.exchange.files import ExportError
from controller.exchange.fixtures import console_patch
from controller.exchange.importing.convert import convert
from controller.exchange.qlcplus.output import choose_output
from controller.exchange.qlcplus.workspace import caveats, workspace_files
from protocols.wire.packets import Protocol
from tests.controller.venue.files import board, left, load, rig

DESK, STAGE = IPv4Address("10.0.0.1"), IPv4Address("10.0.0.2")
ARTNET, SACN = Protocol.ARTNET, Protocol.SACN


class Export:
    def __init__(self, text, protocol=None, to=None, source=None, start=None):
        venue = load(text)
        self.output = choose_output(venue, protocol, to, source)
        self.patch = console_patch(venue, "QLC+", self.output.last_universe)
        files = workspace_files(Path("show.qxw"), self.patch, self.output, start)
        self.files = {path.name: ElementTree.fromstring(xml) for path, xml in files.items()}

    def all(self, tag, file="show.qxw"):
        return self.files[file].findall(f".//{{*}}{tag}")

    def fixtures(self, *tags):
        tags = tags or ("Universe", "Address", "Channels")
        return [" ".join(f.findtext(f"{{*}}{tag}") for tag in tags) for f in self.all("Fixture")]

    def heads(self, group):
        """(x, y): (fixture, head)"""
        return {
            (int(head.get("X")), int(head.get("Y"))): (int(head.get("Fixture")), int(head.text))
            for head in self.all("Engine/{*}FixtureGroup")[group].findall("{*}Head")
        }

    def parameters(self, key):
        return [element.get(key) for element in self.all("PluginParameters")]


def right(**keys):
    return left(name="right", port=2, **keys)


def test_an_8_bit_chain_is_a_built_in_panel_in_each_universe():
    export = Export(rig(left(pixels=200, channel=4)))
    assert export.fixtures() == ["0 3 507", "1 0 93"]
    assert set(export.fixtures("Manufacturer", "Model", "Mode")) == {"Generic RGBPanel RGB"}
    assert list(export.files) == ["show.qxw"]


def test_rgbw_pixels_that_fill_a_universe_do_not_run_on_into_the_next():
    export = Export(rig(left(pixels=130, chip="sk6812-rgbw")))
    assert export.fixtures("Mode", "Universe", "Channels") == ["RGBW 0 512", "RGBW 1 8"]
    assert "leave white dark" in next(caveats(export.patch))


def test_extracted_white_takes_three_channels():
    export = Export(rig(left(chip="sk6812-rgbw", extract_white=True)))
    assert export.fixtures("Mode", "Channels") == ["RGB 30"]
    assert not list(caveats(export.patch))


@pytest.mark.parametrize(
    ("fine_first", "file", "red"),
    [
        (False, "pixelgate-RGB-16bit-x2.qxf", ["IntensityRed", "IntensityRedFine"]),
        (True, "pixelgate-RGB-16bit-fine-first-x2.qxf", ["IntensityRedFine", "IntensityRed"]),
    ],
)
def test_16_bit_pixels_come_with_their_definition(fine_first, file, red):
    export = Export(rig(left(pixels=2, depth=16, fine_first=fine_first)))
    presets = {c.get("Name"): c.get("Preset") for c in export.files[file].findall("{*}Channel")}
    assert [presets[c.text] for c in export.all("Mode/{*}Channel", file)][6:8] == red
    heads = [[int(channel.text) for channel in head] for head in export.all("Head", file)]
    assert heads == [[0, 1, 2, 3, 4, 5], [6, 7, 8, 9, 10, 11]]
    assert len(list(caveats(export.patch))) == 1 + fine_first


def test_a_gap_between_panels_has_no_heads_and_keeps_its_channels():
    place = {"board": "wall", "port": 1, "chip": "ws2812", "universe": 1}
    sign = {"name": "sign", "width": 3, "height": 2, "panel_width": 1, "snake": True}
    export = Export(rig(matrix=[place | sign | {"panel": [{"x": 0}, {"x": 2}]}]))
    assert export.fixtures() == ["0 0 3", "0 6 6", "0 15 3"]
    assert export.heads(0) == {(0, 0): (0, 0), (2, 0): (1, 0), (2, 1): (1, 1), (0, 1): (2, 0)}


def test_mirrored_chains_share_a_fixture():
    export = Export(rig(left(), right(pixels=2, channel=7)))
    assert export.fixtures() == ["0 0 30"]
    assert export.heads(1) == {(0, 0): (0, 2), (1, 0): (0, 3)}
    assert not export.patch.left_out


def test_a_straddling_pixel_is_listed_and_the_others_keep_their_places():
    export = Export(rig(left(pixels=172, universe_size=512)))
    assert export.fixtures() == ["0 0 510", "1 1 3"]
    assert export.heads(0)[171, 0] == (1, 0)
    (line,) = export.patch.left_out
    assert line.startswith('chain "left": 1 of 172 pixels, in universe 1: QLC+ cannot split')


@pytest.mark.parametrize(
    ("keys", "listed"),
    [
        ({"universe": None, "ddp_offset": 0}, "10 of 10 pixels: QLC+ does not send DDP"),
        ({"channel": 26}, '2 of 10 pixels, in universe 1: "left" reads the same channels'),
        ({"depth": 16}, '5 of 10 pixels, in universe 1: "left" reads the same channels'),
        ({"universe": 32768}, "10 of 10 pixels, in universe 32768: Art-Net ends at universe 32767"),
    ],
)
def test_what_qlcplus_cannot_drive_is_listed(keys, listed):
    (line,) = Export(rig(left(), right(**keys), artnet={"first_address": 1})).patch.left_out
    assert line.startswith(f'chain "right": {listed}')


INPUTS = st.fixed_dictionaries(
    {
        "pixels": st.integers(1, 200),
        "channel": st.integers(1, 480),
        "depth": st.sampled_from([8, 16]),
        "chip": st.sampled_from(["ws2812", "sk6812-rgbw"]),
        "universe_size": st.sampled_from([None, 480, 510, 512]),
    }
)


@given(INPUTS, INPUTS)
def test_every_pixel_is_a_head_or_is_listed_and_no_fixtures_collide(first, second):
    patch = console_patch(load(rig(left(**first), right(**second))), "QLC+", 100)
    listed = sum(int(line.split()[2]) for line in patch.left_out)
    assert sum(len(g.heads) for g in patch.groups) + listed == first["pixels"] + second["pixels"]
    slots = [f.first_slot + offset for f in patch.fixtures for offset in range(f.slots)]
    assert len(slots) == len(set(slots))
    assert all(f.first_slot % 512 + f.slots <= 512 for f in patch.fixtures)


def test_low_universes_keep_their_numbers_and_unused_ones_send_nothing():
    export = Export(rig(left(universe=3), artnet={"first_address": 16}))
    assert [len(universe) for universe in export.all("InputOutputMap/{*}Universe")] == [0, 0, 1]
    assert export.fixtures("Universe") == ["2"]
    assert export.parameters("outputUni") == ["18"]


def test_a_high_universe_does_not_bring_thousands_of_empty_ones():
    export = Export(rig(left(), right(universe=60000)), SACN)
    names = [universe.get("Name") for universe in export.all("InputOutputMap/{*}Universe")]
    assert names == ["Universe 1", "Universe 60000"]
    assert export.parameters("universe") == ["1", "60000"]


def test_a_venue_too_large_for_qlcplus_is_refused():
    text = rig(left(board="wall-1", count=1025), board=[board(count=129)])
    with pytest.raises(ExportError, match="1,025 universes, and an export takes 1,024"):
        Export(text)


@pytest.mark.parametrize(
    ("artnet", "chosen"),
    [
        ({}, "Art-Net to 127.0.0.1 from 127.0.0.1"),
        ({"listen": "10.0.0.2"}, "Art-Net to 10.0.0.2 from 10.0.0.2"),
        ({"enabled": False}, "sACN to 127.0.0.1 from 127.0.0.1"),
        ({"listen": "0.0.0.0:7000"}, "sACN to 127.0.0.1 from 127.0.0.1"),
    ],
)
def test_by_default_qlcplus_sends_what_the_venue_hears_on_its_own_computer(artnet, chosen):
    output = Export(rig(left(), artnet=artnet)).output
    assert (str(output), list(output.doubts())) == (chosen, [])


@pytest.mark.parametrize(
    ("tables", "route", "message"),
    [
        ({"artnet": {"enabled": False}}, (ARTNET,), "Art-Net is off"),
        ({"artnet": {"listen": "0.0.0.0:7000"}}, (ARTNET,), "only to port 6454, not 7000"),
        ({"sacn": {"listen": "0.0.0.0:0"}}, (SACN,), "cannot know which port"),
        ({"sacn": {"multicast": False}}, (SACN, None, DESK), "takes no multicast"),
        ({}, (SACN, STAGE), "Add --from"),
        ({}, (SACN, None, DESK), "cannot multicast universe 256"),
    ],
)
def test_an_output_that_could_not_arrive_is_refused(tables, route, message):
    with pytest.raises(ExportError, match=message):
        Export(rig(left(universe=256), **tables), *route)


def test_a_venue_that_would_ignore_the_console_is_pointed_out():
    artnet = {"listen": "127.0.0.1", "allow": ["10.9.0.0/16"]}
    listens, allows = Export(rig(left(), artnet=artnet), ARTNET, STAGE, DESK).output.doubts()
    assert "listens on 127.0.0.1 only" in listens
    assert "does not allow 10.0.0.1" in allows


def test_names_stay_text():
    name = '<a b="c">&amp; ]]> <!-- \'é灯'
    export = Export(rig(left(name=name)))
    assert export.all("FixtureGroup/{*}Name")[0].text == name
    assert export.fixtures("Name") == [f"{name} 1.1"]
    assert f"{name} rainbow" in [function.get("Name") for function in export.all("Function")]


def test_each_button_plays_the_effect_that_it_names_and_none_need_start():
    export = Export(rig(left(), right(universe=2)))
    names = {f.get("ID"): f.get("Name") for f in export.all("Engine/{*}Function")}
    buttons = {
        b.get("Caption"): names[b.find("{*}Function").get("ID")] for b in export.all("Button")
    }
    assert buttons == {name: name for name in ("Rainbow", "Columns", "Rows", "Fade")}
    assert export.all("Engine")[0].get("Autostart") is None


def with_zone(control=2, **keys):
    zone = {"name": "<b>bar", "chains": ["left"], "control": {"universe": control, "channel": 21}}
    looks = [{"name": "warm & dim", "colour": [255, 160, 60]}]
    return rig(left(**keys), zone=[zone], look=looks, artnet={"first_address": 1})


def test_a_zone_is_a_fixture_with_a_name_for_every_range():
    export = Export(with_zone())
    assert export.fixtures() == ["0 0 30", "1 20 16"]
    assert export.fixtures("Name")[1] == "<b>bar"
    assert "<" not in export.all("SoloFrame")[1].get("Caption")
    _, file = export.files
    names = [channel.text for channel in export.all("Mode/{*}Channel", file)]
    assert names[:5] == ["Dimmer", "Dimmer fine", "Content", "Red", "Red fine"]
    assert names[11:] == ["Second blue", "Speed", "Size", "Show", "Fade"]
    ranges = {f"{c.get('Min')}-{c.get('Max')} {c.text}" for c in export.all("Capability", file)}
    assert ranges >= {"10-19 Colour", "30-39 Rainbow", "160-239 Unused", "1-1 warm & dim"}
    assert export.all("ExcludeFade")[0].text == "2,14"


def test_a_zone_is_exported_without_its_pixels_and_pixels_without_their_zone():
    assert Export(with_zone(universe=None, ddp_offset=0)).fixtures() == ["1 20 16"]
    export = Export(with_zone(control=32768))
    assert export.fixtures() == ["0 0 30"]
    assert "control channels, in universe 32768: Art-Net ends" in export.patch.left_out[0]


def test_a_workspace_with_a_zone_can_be_imported_again(tmp_path):
    export = Export(with_zone())
    for path, xml in workspace_files(tmp_path / "a.qxw", export.patch, export.output, None).items():
        path.write_bytes(xml)
    imported = convert(tmp_path / "a.qxw")
    assert [(chain.name, chain.pixels) for chain in imported.venue.chains] == [("left", 10)]
    assert any("a zone's control channels" in str(note) for note in imported.notes)
