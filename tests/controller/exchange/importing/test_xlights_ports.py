"""What lands on a port, and on which controller. The expected values follow xLights' source."""

from xml.etree.ElementTree import Element

import pytest

from controller.exchange.importing.convert import convert
from tests.controller.exchange.importing.files import (
    addresses,
    controller,
    import_show,
    model,
    noted,
    write_show,
)

DDP = [controller(protocol="DDP", universes=[1], size=9000)]
FLOOD = {"StringType": "3 Channel RGB", "parm2": 1}
RELAY = {"StringType": "Single Color White", "parm2": 100}


def leds(tmp_path, *models, controllers=DDP, **more):
    imported = import_show(tmp_path, *models, controllers=controllers, **more)
    return {chain.name: addresses(chain) for chain in imported.venue.chains}


@pytest.mark.parametrize("kind", ["Tree 180", "Vert Matrix", "Horiz Matrix", "Sphere"])
def test_uneven_strands_shorten_each_string_but_not_their_spacing(tmp_path, kind):
    tree = model("Tree", DisplayAs=kind, parm1=8, parm2=50, parm3=4)
    *strings, star = leds(tmp_path, tree, model("Star", ">Tree:1", 9)).values()
    assert strings == [list(range(150 * n, 150 * n + 144, 3)) for n in range(8)]
    assert star[0] == 1194


@pytest.mark.parametrize(
    ("keys", "channels"),
    [
        ({"DisplayAs": "Tree", "parm3": 0}, 12),
        ({"DisplayAs": "Tree", "parm3": 9}, 12),
        ({"DisplayAs": "Image", "StringType": "Single Color Intensity"}, 1),
        ({"DisplayAs": "Image", "parm1": 3}, 3),
        ({"DisplayAs": "Label"}, 3),
        ({"DisplayAs": "Channel Block", "parm1": 7}, 7),
        ({"DisplayAs": "DMX", "parm1": 11}, 11),
        ({"DisplayAs": "DmxServo3d", "DmxChannelCount": 6}, 6),
        ({"StringType": "4 Channel WRGB", "parm1": 2}, 8),
        ({"StringType": "RGBWW Nodes"}, 20),
        ({"StringType": "Node Single Color"}, 4),
        ({"StringType": "Superstring", "SuperStringColour0": 0, "SuperStringColour1": 0}, 2),
        ({"DisplayAs": "Window Frame", "parm1": 30, **RELAY}, 1),
        ({"DisplayAs": "Cube", "parm1": 3, "parm3": 3, **RELAY}, 1),
        ({"DisplayAs": "Poly Line", "parm1": 3, **RELAY}, 1),
        ({"DisplayAs": "Candy Canes", "parm1": 3, **RELAY}, 3),
        ({"DisplayAs": "Arches", "parm1": 3, **RELAY, "parm2": 7}, 21),
        ({"DisplayAs": "Custom", "CustomModel": "1,1;5,2", **RELAY}, 5),
        ({"DisplayAs": "Poly Line", "parm2": 11, "DropPattern": "3,-4"}, 3 * 14),
        ({"DisplayAs": "Poly Line", "NumPoints": 3, "Seg1": 2, "Seg2": 5}, 3 * 7),
        ({"DisplayAs": "Poly Line", "NumPoints": 2, "Seg1": 4, "DropPattern": "1,8,1"}, 3 * 11),
        ({"DisplayAs": "Arches", "parm1": 2, "Advanced": 1, "String1": 1, "String2": 101}, 112),
    ],
)
def test_the_next_model_starts_where_any_kind_of_model_ends(tmp_path, keys, channels):
    found = leds(tmp_path, model("First", port=None, **keys), model("Next", ">First:1"))
    assert found["Next"][0] == channels


def test_a_custom_model_begins_at_its_lowest_node(tmp_path):
    sign = model("Sign", DisplayAs="Custom", CustomModel="3,4")
    assert leds(tmp_path, sign, model("Copy", "@Sign:1", 2))["Copy"][0] == 6


def test_a_custom_model_is_cut_where_its_strings_start(tmp_path):
    starts = {"CustomStrings": 2, "Advanced": 1, "String1": 1, "String2": 4}
    found = leds(tmp_path, model(DisplayAs="Custom", CustomModel="1,4", **starts))
    assert list(found.values()) == [[0], [3, 6, 9]]


@pytest.mark.parametrize(
    ("spans", "kept"),
    [
        ({"a": (1, 4), "b": (4, 1)}, [0, 3, 6, 9]),
        ({"a": (1, 1), "b": (1, 2)}, [0, 3]),
        ({"a": (4, 3), "b": (1, 2)}, [0, 3]),
        ({"a": (1, 2), "b": (4, 2), "c": (7, 1)}, [0, 3, 6]),
        # Models are added by name: "b" has dropped "a" before "c" drops "b".
        ({"c": (1, 2), "b": (4, 2), "a": (7, 1)}, [0, 3]),
    ],
)
def test_of_two_models_that_overlap_on_a_port_the_first_or_longer_stays(tmp_path, spans, kept):
    models = (model(name, start, parm2=nodes) for name, (start, nodes) in spans.items())
    assert list(leds(tmp_path, *models).values()) == [kept]


def test_models_on_other_ports_or_receivers_may_share_channels(tmp_path):
    on = [(1, 0), (2, 1), (2, 2)]
    models = (model(f"m{n}", 1, port, {"SmartRemote": sr}) for n, (port, sr) in enumerate(on))
    assert list(leds(tmp_path, *models).values()) == [[0, 3, 6, 9]] * 3


@pytest.mark.parametrize(
    ("between", "expected"),
    [
        ([FLOOD] * 2, [3, 6, 9]),
        ([RELAY] * 3, [3, 6]),
        ([RELAY], [3, 4]),
        ([{"DisplayAs": "DmxFloodlight", "parm1": 6}], [3, 6, 9]),
        ([{"StringType": "RGBW Nodes", "parm2": 3}], [3, 6, 9, 12, 15]),
        ([FLOOD | {"connection": {"Protocol": "dmx"}}], [6]),
    ],
)
def test_what_is_no_pixel_keeps_its_place_on_a_pixel_port(tmp_path, between, expected):
    kinds = [{"parm2": 1}, *between, {"parm2": 1}]
    models = (model(f"m{n}", f">m{n - 1}:1" if n else 1, **keys) for n, keys in enumerate(kinds))
    assert leds(tmp_path, *models) == {"m0": [0, *expected]}


@pytest.mark.parametrize(
    ("vendor", "start", "own", "joined"),
    [
        ("Falcon", 7, {}, True),
        ("Falcon", 7, {"brightness": 30}, True),
        ("Falcon", 10, {}, False),
        ("Falcon", 7, {"nullNodes": 0}, False),
        ("FPP", 7, {}, False),
    ],
)
def test_a_model_that_carries_on_shares_the_settings_before_it(
    tmp_path, vendor, start, own, joined
):
    tree = model("Tree", parm2=2, connection={"brightness": 30, "groupCount": 2})
    star = model("Star", start, parm2=1, connection=own)
    imported = import_show(tmp_path, tree, star, controllers=[controller(Vendor=vendor)])
    assert imported.venue.chains[0].pixels == (6 if joined else 5)
    assert noted(imported, "brightness 1 became 0.3") != joined


@pytest.mark.parametrize(("on_port", "port", "receiver"), [("TRUE", 5, 1), ("FALSE", 1, 2)])
def test_a_star_follows_the_string_that_cascaded_to_its_receiver(tmp_path, on_port, port, receiver):
    cascade = {"SmartRemote": 1, "SRMaxCascade": 2, "SRCascadeOnPort": on_port}
    tree = model("Tree", 1, 4, cascade, parm1=3, parm2=1)
    star = model("Star", 100, port, {"SmartRemote": receiver}, parm2=1)
    assert [3 * (2 if on_port == "TRUE" else 1), 99] in leds(tmp_path, tree, star).values()


def test_an_old_show_counts_from_outputs_and_keeps_its_ports_in_an_attribute(tmp_path):
    sent = {"NetworkType": "E131", "MaxChannels": "510", "ComPort": "192.0.2.1"}
    outputs = [Element("network", sent, BaudRate=n, Description=f"u{n}") for n in "57"]
    models = model("Door", "2:4"), model("Gate", "!u7:31")
    for each in models:
        each.remove(each[0])
        each.set("ControllerConnection", "WS2811:3")
    (chain,) = import_show(tmp_path, *models, controllers=outputs).venue.chains
    assert (chain.port, addresses(chain)[::4]) == (3, [(7, 4), (7, 31)])


def test_of_two_models_with_one_name_the_later_counts(tmp_path):
    assert leds(tmp_path, model(), model(start=31, port=2, parm2=1)) == {"Line": [30]}


def test_two_entries_with_one_address_are_one_controller(tmp_path):
    both = [controller(name, universes=[n], IP="192.0.2.1") for name, n in (("A", 1), ("B", 9))]
    models = model("Roof", parm2=1), model("Door", "!B:1", 2, parm2=1)
    for choose in (None, "192.0.2.1"):
        found = leds(tmp_path, *models, controllers=both, choose=choose)
        assert found == {"Roof": [(1, 1)], "Door": [(9, 1)]}


@pytest.mark.parametrize("protocol", ["NULL", "DMX", "ZCPP", "LOR Optimised"])
def test_chosen_universes_are_none_that_another_controller_gets(tmp_path, protocol):
    both = [controller("Roof", universes=[1, 3]), controller(protocol=protocol, universes=[0])]
    imported = import_show(tmp_path, model(start="!Yard:4", parm2=200), controllers=both)
    assert addresses(imported.venue.chains[0])[::169] == [(4, 4), (5, 1)]
    assert imported.venue.shows.spans == ((1020, 603, 3 * 512, 510),)


def test_a_chain_that_outgrows_a_null_controller_stays_whole(tmp_path):
    small = [controller(protocol="NULL", universes=[0], size=3)]
    found = leds(tmp_path, model("A", parm2=2), model("B", ">A:1", parm2=1), controllers=small)
    assert found == {"A": [(1, 1), (1, 4), (1, 7)]}


def test_pixels_on_a_serial_controller_share_its_one_port(tmp_path):
    uno = [controller(protocol="Generic Serial", universes=[0])]
    line = model(parm1=2, parm2=1, connection={"Protocol": "genericserial"})
    assert leds(tmp_path, line, controllers=uno) == {"Line": [(1, 1), (1, 4)]}


def test_a_controller_of_relays_need_not_be_ruled_out(tmp_path):
    both = [controller("Relays", "Renard", [0], 16), controller()]
    models = model("Bush", **RELAY), model(start="!Yard:1", parm2=1)
    assert leds(tmp_path, *models, controllers=both) == {"Line": [(1, 1)]}


@pytest.mark.parametrize("keys", [{}, {"Controller": "No Controller"}])
def test_a_model_on_no_controller_comes_along_unless_one_is_named(tmp_path, keys):
    models = model("Roof", parm2=1), model("Spare", 9001, parm2=1, **keys)
    assert leds(tmp_path, *models) == {"Roof": [0], "Spare": [(1, 1)]}
    assert leds(tmp_path, *models, choose="Yard") == {"Roof": [0]}
    assert leds(tmp_path, *models, choose="no controller") == {"Spare": [(18, 331)]}


def test_a_layout_without_its_networks_file_keeps_its_chains(tmp_path):
    write_show(
        tmp_path,
        model("Far", "!Shed:7", parm2=1, Controller="Shed"),
        model("Near", "!Shed:1", parm2=2, Controller="Shed"),
        model("Other", "!Barn:1", parm2=1, Controller="Barn"),
    )
    (tmp_path / "xlights_networks.xml").unlink()
    imported = convert(tmp_path)
    assert {chain.name: addresses(chain) for chain in imported.venue.chains} == {
        "Near": [(1, 1), (1, 4), (1, 7)],
        "Other": [(1, 10)],
    }
    assert noted(imported, "xlights_networks.xml")
    assert noted(imported, '"Other"', "next free")
