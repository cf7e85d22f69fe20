"""Fixtures other than panels, and the spellings of QLC+'s versions."""

from pathlib import Path
from xml.etree.ElementTree import Element, tostring

import pytest

from controller.exchange.importing import qlcplus_definitions
from controller.exchange.importing.patch import Refusal
from tests.controller.exchange.importing.files import (
    add,
    addresses,
    fixture,
    import_workspace,
    noted,
    picture,
    workspace,
)

INSTALLED = Path("/usr/share/qlcplus/fixtures")
RGB = ["Red", "Green", "Blue"]


def define(folder, colours, heads=(), presets=True):
    """Acme's "Bar", with one mode."""
    root = Element("FixtureDefinition")
    add(root, "Manufacturer", "Acme Lights")
    add(root, "Model", "Bar")
    mode = add(root, "Mode", Name="Full")
    for number, colour in enumerate(colours):
        channel = add(
            root, "Channel", Name=number, Preset=f"Intensity{colour}" if presets else None
        )
        if not presets:
            add(channel, "Group", "Intensity", Byte=0)
            add(channel, "Colour", colour.replace("Dimmer", "Generic"))
        add(mode, "Channel", number, Number=number)
    for first in heads:
        head = add(mode, "Head")
        for number in range(first, first + 3):
            add(head, "Channel", number)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "any name.qxf").write_bytes(tostring(root))


def with_bar():
    root = workspace()
    fixture(root, "Bar", 0, 6, "Full", "Bar", Manufacturer="Acme Lights")
    return root


@pytest.mark.parametrize(
    ("model", "mode", "slots"),
    [
        ("Generic RGB", "BGR", [[0, 1, 2], [3, 4, 5]]),
        ("Generic RGB", "RGB Dimmer", [[0, 1, 2], [4, 5, 6]]),
        ("Generic RGB", "Dimmer RGB", [[1, 2, 3], [5, 6, 7]]),
        ("Generic RGBW", "RGBW", [[0, 1, 2, 3], [4, 5, 6, 7]]),
        ("Generic RGBW", "Dimmer WRGB", [[1, 2, 3, 4], [6, 7, 8, 9]]),
    ],
)
def test_generic_fixtures_that_follow_on_make_a_strip_without_qlcplus(tmp_path, model, mode, slots):
    root, width = workspace(), slots[1][0] - slots[0][0]
    for number in range(2):
        fixture(root, f"Step #{number + 1}", number * width, width, mode, model)
    imported = import_workspace(tmp_path, root)
    (chain,) = imported.venue.chains
    assert (chain.name, chain.slots[:, :, 0].tolist()) == ("Step", slots)
    assert noted(imported, "dimmer channel is ignored") == ("Dimmer" in mode)


def test_a_strip_goes_on_into_the_next_universe_but_not_over_a_gap(tmp_path):
    root = workspace()
    for name, slot in {"LED [1]": 507, "LED [2]": 512, "LED [9]": 530, "Door": 533}.items():
        fixture(root, name, slot, 3, model="Generic RGB")
    assert {c.name: addresses(c) for c in import_workspace(tmp_path, root).venue.chains} == {
        "LED": [(1, 508), (2, 1)],
        "LED [9]": [(2, 19)],
        "Door": [(2, 22)],
    }


@pytest.mark.parametrize("folder", [".", "Fixtures", "home/.qlcplus/fixtures"])
@pytest.mark.parametrize("presets", [True, False])
def test_a_definition_is_found_where_users_keep_them(tmp_path, monkeypatch, folder, presets):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    define(tmp_path / folder, ["Dimmer", *RGB, *RGB], presets=presets)
    assert addresses(import_workspace(tmp_path, with_bar()).venue.chains[0]) == [(1, 2), (1, 5)]


def test_the_definition_beside_the_workspace_goes_before_the_library(tmp_path, monkeypatch):
    monkeypatch.setattr(qlcplus_definitions, "QLCPLUS_FOLDERS", (str(tmp_path / "library"),))
    define(tmp_path / "library/Acme_Lights", RGB)
    assert import_workspace(tmp_path, with_bar()).venue.chains[0].pixels == 1
    define(tmp_path, RGB * 2)
    assert import_workspace(tmp_path, with_bar()).venue.chains[0].pixels == 2


@pytest.mark.parametrize(
    ("colours", "words"),
    [
        (None, 'no definition of "Acme Lights Bar". Copy its .qxf'),
        ([*RGB, "Amber"], "not made of RGB or RGBW pixels alone"),
        (["Red", "Dimmer", "Green", "Blue"], "not made of RGB or RGBW pixels alone"),
    ],
)
def test_a_fixture_that_is_left_out_says_why(tmp_path, colours, words):
    if colours:
        define(tmp_path, colours)
    with pytest.raises(Refusal, match=words):
        import_workspace(tmp_path, with_bar())


def test_a_group_places_heads_in_the_order_that_the_definition_lists_them(tmp_path):
    define(tmp_path, RGB * 2, heads=[3, 0])
    root = with_bar()
    add(group := add(root[0], "FixtureGroup"), "Name", "Post")
    for head in range(2):
        add(group, "Head", head, X=0, Y=head, Fixture=0)
    cells = picture(import_workspace(tmp_path, root).venue)
    assert {cell: slots[0][0] for cell, slots in cells.items()} == {(0, 0): 3, (0, 1): 0}


@pytest.mark.skipif(not INSTALLED.is_dir(), reason="needs Debian's qlcplus")
def test_a_fixture_from_the_library_of_qlcplus_is_imported(tmp_path, monkeypatch):
    monkeypatch.setattr(qlcplus_definitions, "QLCPLUS_FOLDERS", (str(INSTALLED),))
    root = workspace()
    model = "LED PT-100/32 Pixel DMX Tube"
    fixture(root, "Tube", 100, 48, "48 Channels", model, Manufacturer="Eurolite")
    assert [chain.pixels for chain in import_workspace(tmp_path, root).venue.chains] == [16]


@pytest.mark.parametrize("row", [" - Row ", " - Reihe ", " - 列 ", " #"])
@pytest.mark.parametrize("model", ["RGBPanel", "Generic RGB Panel"])
def test_rows_whose_group_was_deleted_are_joined_in_any_language(tmp_path, model, row):
    root = workspace()
    for number in range(2):
        fixture(root, f"Wall{row}{number + 1}", 512 * number, 6, "Default", model)
    (chain,) = import_workspace(tmp_path, root).venue.chains
    assert (chain.name, addresses(chain)) == ("Wall", [(1, 1), (1, 4), (2, 1), (2, 4)])


@pytest.mark.parametrize(("version", "universe"), [("4.9.1", 7), ("4.12.6", 1), ("5.0.0 GIT", 1)])
def test_only_the_version_that_wrote_outputuni_for_sacn_heeds_it(tmp_path, version, universe):
    root = workspace([("E1.31", {"outputUni": 6})])
    fixture(root, "Strip", 0, 3)
    add(add(root, "Creator"), "Version", version)
    assert addresses(import_workspace(tmp_path, root).venue.chains[0]) == [(universe, 1)]
