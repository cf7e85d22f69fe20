from xml.etree.ElementTree import Element

import pytest

from controller.exchange.importing.patch import Refusal
from tests.controller.exchange.importing.files import (
    addresses,
    controller,
    import_show,
    model,
    noted,
    picture,
)


def ports(imported):
    return [(chain.board, chain.port, chain.pixels) for chain in imported.venue.chains]


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        (1024, (11, 4)),
        ("!Yard:514", (12, 4)),
        ("#12:7", (12, 7)),
        ("#yard:12:7", (12, 7)),
        (">First:1", (11, 13)),
        ("<First:4", (11, 16)),
        ("@First:4", (11, 4)),
        (">First:-2", (11, 10)),
    ],
)
def test_every_form_of_start_channel(tmp_path, start, expected):
    both = [controller("Roof", universes=[1, 2]), controller(universes=[11, 12])]
    models = model("Second", start, 2), model("First", "!Yard:1")
    venue = import_show(tmp_path, *models, controllers=both).venue
    assert addresses(venue.chains[1])[0] == expected


def test_a_start_channel_that_leads_nowhere_is_listed(tmp_path):
    lost = {"a": ">b:1", "b": ">a:1", "c": "!Shed:1", "d": "#99:1", "e": "soon", "f": ">c:1"}
    imported = import_show(tmp_path, model(), *(model(*each) for each in lost.items()))
    assert ports(imported) == [("board-1", 1, 4)]
    assert all(noted(imported, f'"{name}"', "left out") for name in lost)


@pytest.mark.parametrize(
    ("keys", "first_address", "expected"),
    [
        ({"protocol": "DDP", "universes": [1], "keep": 1}, 0, 1023),
        ({"protocol": "DDP", "universes": [1], "keep": 0}, 0, 3),
        ({"protocol": "ArtNet", "universes": [0]}, 0, (1, 4)),
        ({"protocol": "ArtNet", "universes": [5]}, 1, (5, 4)),
    ],
)
def test_the_protocol_decides_the_address(tmp_path, keys, first_address, expected):
    both = [controller("Roof", universes=[1, 2]), controller(**keys)]
    venue = import_show(tmp_path, model(start="!Yard:4"), controllers=both).venue
    assert (venue.artnet.first_address, addresses(venue.chains[0])[0]) == (first_address, expected)


def test_universes_of_512_split_a_pixel(tmp_path):
    venue = import_show(tmp_path, model(start=508), controllers=[controller(size=512)]).venue
    assert venue.chains[0].slots[:, :, 0].ravel().tolist() == list(range(507, 519))


def test_zigzag_and_reverse_survive_universes_that_skip(tmp_path):
    line = model(parm2=8, connection={"zigZag": 4, "reverse": 1})
    skipping = [controller(universes=[1, 7, 3], size=9)]
    chain = import_show(tmp_path, line, controllers=skipping).venue.chains[0]
    sent = [(universe, channel) for universe in (1, 7, 3) for channel in (1, 4, 7)]
    assert addresses(chain) == [sent[number - 1] for number in (5, 6, 7, 8, 4, 3, 2, 1)]


def test_pixels_beyond_the_controller_stay_dark(tmp_path):
    imported = import_show(tmp_path, model(), controllers=[controller(universes=[1], size=6)])
    assert addresses(imported.venue.chains[0]) == [(1, 1), (1, 4), (63999, 1), (63999, 1)]
    assert noted(imported, '"Line"', "stay dark")


def test_chained_models_keep_their_place_around_null_pixels(tmp_path):
    imported = import_show(
        tmp_path,
        model("Far", ">Near:1", parm2=2, connection={"nullNodes": 1, "Reverse": 1, "gamma": 2}),
        model("Near", parm2=2, connection={"nullNodes": 3, "endNullNodes": 1, "groupCount": 2}),
        controllers=[controller(protocol="DDP", universes=[1], size=12)],
    )
    (chain,) = imported.venue.chains
    assert (chain.null_pixels, addresses(chain)) == (3, [0, 0, 3, 3, 12, 12, 9, 6])
    assert noted(imported, '"Far"', "null pixels")
    assert noted(imported, '"Far"', "gamma 2.0 became 1")


@pytest.mark.parametrize(
    ("keys", "pixels"),
    [
        ({"parm1": 2}, [4, 4]),
        ({"parm1": 4, "connection": {"ts": 2}}, [8, 8]),
        ({"parm1": None, "parm2": None, "NumStrings": 2, "NodesPerString": 7}, [7, 7]),
        ({"DisplayAs": "Arches", "parm1": 3}, [12]),
        ({"DisplayAs": "Candy Canes", "NumCanes": 2, "NodesPerCane": 9}, [18]),
        ({"DisplayAs": "Spinner", "parm1": 2, "parm3": 3}, [12, 12]),
        ({"DisplayAs": "Tree 360", "parm1": 2, "parm3": 2}, [4, 4]),
        ({"DisplayAs": "Window Frame", "parm1": 5, "parm3": 0}, [13]),
        ({"DisplayAs": "Cube", "parm1": 2, "parm3": 3, "Strings": 2}, [12, 12]),
        ({"DisplayAs": "Poly Line", "parm2": 9, "PolyStrings": 2, "PolyNode2": 8}, [7, 2]),
        ({"DisplayAs": "MultiPoint", "NumPoints": 6}, [6]),
        ({"DisplayAs": "Custom", "CustomModel": "1,,9;,3,|2,,"}, [9]),
        ({"DisplayAs": "Custom", "CustomModelCompressed": "1,40,2;6,0,70"}, [6]),
        ({"DisplayAs": "Custom", "CustomModel": "9", "CustomStrings": 2, "NodeStart2": 3}, [2, 7]),
    ],
)
def test_each_string_of_a_model_takes_the_next_port(tmp_path, keys, pixels):
    imported = import_show(tmp_path, model(port=8, **keys))
    assert ports(imported) == [
        (*outlet, count)
        for outlet, count in zip([("board-1", 8), ("board-2", 1)], pixels, strict=False)
    ]
    read = [each for chain in imported.venue.chains for each in addresses(chain)]
    assert read == [(1, 1 + 3 * n) for n in range(sum(pixels))]


def test_strings_may_have_their_own_start_channels(tmp_path):
    line = model(parm1=2, Advanced=1, String1="#3:1", String2="#2:10")
    chains = import_show(tmp_path, line, model("Next", ">Line:1", 3)).venue.chains
    assert [addresses(chain)[0] for chain in chains] == [(3, 1), (2, 10), (3, 13)]


@pytest.mark.parametrize(
    ("keys", "rows"),
    [
        ({"DisplayAs": "Horiz Matrix", "StartSide": "T"}, [[1, 2], [4, 3], [5, 6], [8, 7]]),
        ({"DisplayAs": "Horiz Matrix", "Dir": "R"}, [[7, 8], [6, 5], [3, 4], [2, 1]]),
        ({"DisplayAs": "Vert Matrix"}, [[2, 3, 6, 7], [1, 4, 5, 8]]),
        (
            {"DisplayAs": "Matrix", "Vertical": "true", "NoZig": "true"},
            [[2, 4, 6, 8], [1, 3, 5, 7]],
        ),
        ({"DisplayAs": "Horiz Matrix", "parm3": 1}, [[5, 6, 7, 8], [1, 2, 3, 4]]),
    ],
)
def test_a_matrix_keeps_its_picture_and_its_wiring(tmp_path, keys, rows):
    venue = import_show(tmp_path, model(**{"parm1": 2, "parm3": 2} | keys)).venue
    assert {cell: slots[0][0] // 3 + 1 for cell, slots in picture(venue).items()} == {
        (x, y): node for y, row in enumerate(rows) for x, node in enumerate(row)
    }
    assert [addresses(chain) for chain in venue.chains] == [
        [(1, channel) for channel in range(first, first + 12, 3)] for first in (1, 13)
    ]


def test_strings_of_three_strands_become_a_matrix_each(tmp_path):
    imported = import_show(tmp_path, model(DisplayAs="Horiz Matrix", parm1=2, parm2=6, parm3=3))
    assert [(each.width, each.height) for each in imported.venue.matrices] == [(2, 3), (2, 3)]
    assert noted(imported, "a matrix for each string")


def test_colour_settings_come_from_the_model_or_else_the_controller(tmp_path):
    yard = controller(FullxLightsControl="TRUE", DefaultBrightnessUnderFullControl="30")
    own = {"colorOrder": "BGR", "brightness": 80, "gamma": "2,2", "Protocol": "WS2812"}
    models = model(connection=own), model("Plain", 13, 2, {"Protocol": "ws2812"})
    chains = import_show(tmp_path, *models, controllers=[yard]).venue.chains
    assert [(c.order, c.colour.brightness, c.colour.gamma[0]) for c in chains] == [
        ("BGR", 0.8, 2.2),
        ("RGB", 0.3, 1),
    ]


@pytest.mark.parametrize(
    ("protocol", "nodes", "chip", "guessed"),
    [
        ("ucs8903 (16)", "RGB", "ucs8903", False),
        ("sk6812rgbw", "RGBW", "sk6812-rgbw", False),
        ("ws2811", "GRBW", "sk6812-rgbw", True),
        ("tm1809", "RGB", "ws2811", True),
    ],
)
def test_the_protocol_names_the_chip(tmp_path, protocol, nodes, chip, guessed):
    line = model(StringType=f"{nodes} Nodes", connection={"Protocol": protocol})
    imported = import_show(tmp_path, line)
    assert (imported.venue.chains[0].chip.name, noted(imported, "became chip")) == (chip, guessed)


def test_what_is_no_pixel_is_listed_and_still_takes_its_channels(tmp_path):
    imported = import_show(
        tmp_path,
        model("Head", DisplayAs="DmxMovingHead", parm1=16),
        model("Flood", ">Head:1", StringType="3 Channel RGB", parm1=2, parm2=50),
        model("Clocked", ">Flood:1", 2, {"Protocol": "apa102"}),
        model("Line", ">Clocked:1", 3),
    )
    assert [addresses(chain)[0] for chain in imported.venue.chains] == [(1, 16 + 6 + 12 + 1)]
    assert all(noted(imported, name, "left out") for name in ("Head", "Flood", "Clocked"))


def test_smart_receivers_and_models_without_a_port_take_spare_ports(tmp_path):
    imported = import_show(
        tmp_path,
        model("A", 1, 2, {"SmartRemote": 1}),
        model("B", 13, 2, {"SmartRemote": 2}),
        model("Loose", 25, None),
    )
    assert {c.name: c.port for c in imported.venue.chains} == {"A": 2, "Loose": 3, "B": 4}
    assert noted(imported, '"B"', "moved from port 2")
    assert noted(imported, '"Loose"', "spare")


def test_more_than_a_board_holds_moves_to_the_next(tmp_path):
    display = [controller(protocol="DDP", universes=[1], size=300_000)]
    models = model(parm1=2, parm2=20_000), model("Endless", ">Line:1", 3, parm2=30_000)
    imported = import_show(tmp_path, *models, controllers=display)
    assert ports(imported) == [("board-1", 1, 20_000), ("board-2", 1, 20_000)]
    assert noted(imported, "Endless", "more than a port holds")


def test_one_of_several_controllers_must_be_chosen(tmp_path):
    show = {"controllers": [controller("Roof"), controller(universes=[30])]}
    models = model("Gutter"), model("Bush", "!Yard:1")
    for choose in (None, "Shed"):
        with pytest.raises(Refusal, match=r'(?s)--controller.*"Roof": 1 model.*"Yard": 1 model'):
            import_show(tmp_path, *models, choose=choose, **show)
    imported = import_show(tmp_path, *models, choose="yard", **show)
    assert [chain.name for chain in imported.venue.chains] == ["Bush"]
    assert noted(imported, '"Roof" (1 model)', "left out")


def test_an_older_show_has_outputs_without_controllers(tmp_path):
    keys = {"NetworkType": "E131", "BaudRate": "5", "NumUniverses": "3", "MaxChannels": "510"}
    venue = import_show(tmp_path, model(start=1021), controllers=[Element("network", keys)]).venue
    assert addresses(venue.chains[0])[0] == (7, 1)


@pytest.mark.parametrize(
    ("controllers", "keys", "words"),
    [
        ([], {"DisplayAs": "Hologram"}, "(?s)kind .Hologram. is unknown.*no usable model"),
        (
            [],
            {"DisplayAs": "Cube", **dict.fromkeys(("parm1", "parm2", "parm3"), 10**8)},
            "channels",
        ),
        ([controller(size=600)], {}, 'universe size is "600"'),
        ([controller(size="many")], {}, 'MaxChannels is "many"'),
        ([controller()], {"parm2": 99_999_999}, "more than 2,000,000 pixels"),
        ([controller(universes=range(10_100, 0, -1), size=3)], {"parm2": 10_100}, "10,000 segm"),
    ],
)
def test_a_show_that_cannot_be_imported_says_why(tmp_path, controllers, keys, words):
    with pytest.raises(Refusal, match=words):
        import_show(tmp_path, model(**keys), controllers=controllers)


def test_the_shows_sequences_are_mapped_onto_a_later_controllers_universes(tmp_path):
    both = [controller("Roof", universes=[1, 2]), controller(universes=[11, 12, 20])]
    venue = import_show(tmp_path, model(start="!Yard:1"), controllers=both).venue
    assert venue.shows.spans == ((1020, 1020, 10 * 512, 510), (2040, 510, 19 * 512, 510))
