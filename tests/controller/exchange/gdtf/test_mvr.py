"""Exports as other people's readers see them. No console or visualiser takes part."""

import re

import pytest

from controller.exchange.files import ExportError
from controller.exchange.gdtf.mvr import mvr_file
from controller.exchange.gdtf.rig import Choices, Rig
from protocols.wire.packets import Protocol
from tests.controller.exchange.gdtf.desk import Desk, ranges
from tests.controller.exchange.gdtf.venues import LOOKS, ODD_NAME, chain, every_form, zone
from tests.controller.rehearsal import Rehearsal
from tests.controller.venue.files import board, left, load, rig
from tests.support.packets import artdmx

either_way = pytest.mark.parametrize("per_pixel", [False, True], ids=["runs", "per-pixel"])


def imported(venue, **choices):
    venue = load(venue) if isinstance(venue, str) else venue
    return Desk(mvr_file(Rig(venue, Choices(**choices))))


def send(desk, show, seconds=0.1):
    for _ in range(round(seconds * 20)):
        packets = [artdmx(number - 1, bytes(slots)) for number, slots in desk.universes.items()]
        show.receive(Protocol.ARTNET, packets)
        show.wait()
    return show


def colour(metres):
    """Unlike for every place, colour and byte."""
    return [(0x1122 + 0x3344 * n + 0x0203 * round(metres)) & 0xFFFF for n in range(4)]


def line_bytes(metres, order, sent, chip):
    """`sent` and `chip` are the bytes of a colour at each end."""
    levels = [colour(x)["RGBW".index(letter)].to_bytes(2) for x in metres for letter in order]
    return b"".join((level[:sent] * 2)[:chip] for level in levels)


@either_way
@pytest.mark.parametrize(
    ("keys", "order", "sent", "chip"),
    [
        ("depth = 16", "GRB", 2, 2),
        ("depth = 16; fine_first = true", "GRB", 2, 2),
        ("depth = 16; reverse = true", "GRB", 2, 2),
        ("zigzag = 4", "GRB", 1, 2),
        ('chip = "ws2812"', "GRB", 1, 1),
        ('chip = "sk6812-rgbw"', "GRBW", 1, 1),
        ('chip = "ucs8904"; depth = 16', "RGBW", 2, 2),
    ],
)
def test_what_a_desk_paints_at_a_place_reaches_the_led_there(keys, order, sent, chip, per_pixel):
    place = "[chain.place]\nline = [[0, 0], [11, 0]]\n"
    show = Rehearsal(f"pixels = 12; universe = 7; channel = 490; {keys}", extra=place)
    desk = imported(show.pipeline.venue, per_pixel=per_pixel)
    desk.paint(lambda x, y, z: colour(x))
    assert desk.universes.keys() == {7, 8}
    assert len(desk.fixtures) == (12 if per_pixel else 2)
    metres = range(11, -1, -1) if "reverse" in keys else range(12)
    assert send(desk, show).wire() == line_bytes(metres, order, sent, chip)


def test_a_long_16_bit_chain_is_one_fixture_in_each_universe():
    place = "[chain.place]\nline = [[0, 0], [169, 0]]\n"
    show = Rehearsal("pixels = 170; depth = 16", extra=place)
    desk = imported(show.pipeline.venue)
    breaks = [[each.channels_count for each in f.mode.dmx_breaks] for f in desk.fixtures]
    assert breaks == [[510], [510]]
    desk.paint(lambda x, y, z: colour(x))
    assert send(desk, show).wire() == line_bytes(range(170), "GRB", 2, 2)


@either_way
def test_a_picture_stands_upright_on_a_matrix_however_it_is_wired(per_pixel):
    matrix = """[[matrix]]
        name = "sign"
        board = "wall"
        port = 2
        chip = "ws2816"
        universe = 2
        depth = 16
        width = 3
        height = 2
        start = "top-right"
        wiring = { start = "bottom-left", direction = "columns", snake = true }
        place = { rectangle = [[-0.5, -0.5], [2.5, 1.5]] }
    """
    show = Rehearsal("", extra="[chain.place]\npoints = [[9, 0]]\n" + matrix)
    desk = imported(show.pipeline.venue, per_pixel=per_pixel)
    desk.paint(lambda x, y, z: colour(10 * x + z))
    assert send(desk, show).wire(2) == line_bytes([0, 1, 11, 10, 20, 21], "GRB", 2, 2)


@pytest.mark.parametrize(
    ("choices", "places"),
    [
        ({}, [(100, 0, 30), (200, 0, 0)]),
        ({"scale": 0.01}, [(1, 0, 0.3), (2, 0, 0)]),
        ({"plan": True}, [(100, 30, 0), (200, 0, 0)]),
    ],
)
def test_the_map_stands_on_the_floor_or_lies_on_it(choices, places):
    text = rig(left(pixels=2, place={"points": [[100, 20], [200, 50]]}))
    assert imported(text, **choices).places("left") == places


def test_a_pixel_of_several_leds_is_in_their_middle():
    text = rig(left(pixels=4, group=2, place={"line": [[0, 0], [3, 0]]}))
    assert imported(text).places("left") == [(0.5, 0, 0), (2.5, 0, 0)]


def test_a_strip_with_no_place_has_a_likely_length():
    first, second, *_ = imported(rig(left())).places("left")
    assert second[0] - first[0] == pytest.approx(0.02)


def test_chains_that_mirror_each_other_are_patched_once():
    desk = imported(rig(left(), chain("mirror", 2)))
    assert [fixture.name for fixture in desk.fixtures] == ["left 1"]


@either_way
def test_raising_a_pixels_dimmer_gives_white(per_pixel):
    mode = imported(rig(left(pixels=2, depth=16)), per_pixel=per_pixel).fixtures[0].mode

    def link(channel):
        (logical,) = channel.logical_channels
        return f"Pixel_{logical.attribute}.{logical.attribute}.{logical.channel_functions[0].name}"

    def default(channel):
        return channel.logical_channels[0].channel_functions[0].default.value

    assert {(link(each), default(each)) for each in mode.virtual_channels} == {
        ("Pixel_Dimmer.Dimmer.Dimmer", 0)
    }
    assert {default(each) for each in mode.dmx_channels} == {65535}
    assert {(str(r.master), str(r.follower), str(r.type)) for r in mode.relations} == {
        ("Pixel_Dimmer", link(each), "Multiply") for each in mode.dmx_channels
    }


ZONE = """
[[zone]]
name = "bar"
chains = ["a"]
control = { universe = 100, channel = 497 }
[[look]]
name = "warm"
colour = [255, 160, 60]
[[look]]
name = "Été"
colour = [1, 2, 3]
"""


def test_a_desk_works_a_zone_by_the_names_of_its_ranges():
    show = Rehearsal("", extra=ZONE)
    desk = imported(show.pipeline.venue)
    (fixture,) = desk.layers["Zones"]
    ((_, channels),) = fixture.heads()

    def choose(attribute, name):
        desk.set(fixture, channels[attribute], ranges(channels[attribute])[name][1] << 8)

    levels = {"Dimmer": 0xFFFF, "ColorAdd_R": 0x1234, "ColorAdd_G": 0x0001, "ColorAdd_B": 0xFFFE}
    for attribute, level in levels.items():
        desk.set(fixture, channels[attribute], level)
    choose("Effects1", "Colour")
    assert send(desk, show, 0.5).wire() == bytes.fromhex("0001 1234 fffe")
    desk.set(fixture, channels["Dimmer"], 0x8000)
    assert send(desk, show).wire()[2:4] == bytes.fromhex("091a")
    desk.set(fixture, channels["Dimmer"], 0xFFFF)
    choose("Effects1", "Show by number")
    choose("Effects2", "2 Ete")
    assert send(desk, show, 0.5).wire() == bytes.fromhex("0202 0101 0303")


def test_the_zone_fixture_is_the_one_in_the_manual():
    (fixture,) = imported(rig(left(), zone=[zone()], look=LOOKS)).layers["Zones"]
    ((_, channels),) = fixture.heads()
    logical = {name: channel.logical_channels[0] for name, channel in channels.items()}
    assert {logical[n].channel_functions[0].name: c.offset for n, c in channels.items()} == {
        **{"Dimmer": [1, 2], "Content": [3], "Red": [4, 5], "Green": [6, 7], "Blue": [8, 9]},
        **{"Second red": [10], "Second green": [11], "Second blue": [12]},
        **{"Speed": [13], "Size": [14], "Show": [15], "Fade": [16]},
    }
    contents = {"Own show": (0, 9), "Rainbow": (30, 39), "Water": (150, 159), "Unused": (160, 239)}
    assert contents.items() <= ranges(channels["Effects1"]).items()
    assert ranges(channels["Effects2"]) == {
        **{"No show": (0, 0), "1 warm": (1, 1), "2 Ete co": (2, 2), "Unused": (3, 255)}
    }
    assert ranges(channels["Effects1Rate"])["Still"] == (1, 1)
    assert [n for n, each in logical.items() if str(each.snap) == "Yes"] == ["Effects1", "Effects2"]


def test_zones_at_one_address_are_one_fixture():
    zones = [zone(), zone("yard", ["right"], shows=["Été & co"])]
    text = rig(left(), chain("right", 2, universe=2), zone=zones, look=LOOKS)
    (fixture,) = imported(text).layers["Zones"]
    ((_, channels),) = fixture.heads()
    assert fixture.name == "bar, yard"
    assert list(ranges(channels["Effects2"]))[1:3] == ["1 warm or Ete co", "2 Ete co"]


def identities(desk):
    return {f.name: (f.uuid, f.type.fixture_type_id, f.type.name) for f in desk.fixtures}


@either_way
def test_a_console_knows_each_fixture_again_after_the_rig_has_changed(per_pixel):
    before = rig(left(), zone=[zone()])
    moved = left(pixels=12, universe=9, channel=4, place={"line": [[0, 0], [4, 4]]}, port=3)
    zones = [zone("new", ["new"], channel=1), zone(channel=101)]
    after = rig(chain("new", 1), moved, zone=zones, look=LOOKS)
    old, new = (identities(imported(text, per_pixel=per_pixel)) for text in (before, after))
    assert old.items() < new.items()


def test_two_venues_can_be_in_one_show():
    hall, yard = (identities(imported(rig(left()), name=name)) for name in ("hall", "yard"))
    assert set(hall["left 1"]).isdisjoint(yard["left 1"])


@either_way
def test_any_names_stay_text_and_nothing_shares_a_name_number_or_uuid(per_pixel):
    desk = imported(every_form(), per_pixel=per_pixel, name="a/b\x1b")
    assert list(desk.layers) == ["Zones", ODD_NAME, "left", "LEFT", "灯"]
    assert desk.layers[ODD_NAME][0].name == f"{ODD_NAME} 1"
    assert ODD_NAME in desk.layers["Zones"][1].type.long_name
    assert (desk.fixtures[-1].universe, desk.fixtures[-1].channel) == (63999, 510)
    assert all(re.fullmatch(r"pixelgate@[\w -]+\.gdtf", name, re.ASCII) for name in desk.types)
    for values in (
        [name.lower() for name in desk.types],
        [fixture.number for fixture in desk.fixtures],
        [f.uuid for f in desk.fixtures] + [kind.fixture_type_id for kind in desk.types.values()],
    ):
        assert len(set(values)) == len(values)


def test_names_that_differ_only_in_case_or_script_get_a_file_each():
    names = ["left", "Left", "灯", "光"]
    desk = imported(rig(*(chain(name, n, universe=n) for n, name in enumerate(names, 1))))
    assert len({name.lower() for name in desk.types}) == 4


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"universe": 2, "channel": 490, "universe_size": 512}, "universes. Remove universe_size"),
        ({"universe": None, "ddp_offset": 0}, "DDP. Use universe in place of ddp_offset"),
        ({"channel": 26}, "cannot overlap. Move one"),
    ],
)
def test_pixels_that_no_fixture_can_hold_are_refused_unless_they_may_be_left_out(keys, message):
    text = rig(left(), chain("right", 2, **keys))
    with pytest.raises(ExportError, match=f'(?s)chain "right": .*{message}.*--partial'):
        imported(text)
    assert len(imported(text, partial=True).places("left")) == 10


def test_a_zone_of_ddp_chains_can_still_go_to_a_desk():
    strip = left(universe=None, ddp_offset=0)
    assert list(imported(rig(strip, zone=[zone()]), partial=True).layers) == ["Zones"]
    with pytest.raises(ExportError, match="nothing to export"):
        imported(rig(strip), partial=True)


def test_too_many_fixtures_are_refused():
    text = rig(left(board="wall-1", count=41, pixels=500), board=[board(count=6)])
    with pytest.raises(ExportError, match=r"20,500 fixtures.* 20,000\. Leave out --per-pixel"):
        imported(text, per_pixel=True)
