from itertools import product

import numpy as np
import pytest

from controller.exchange.importing.convert import convert
from controller.exchange.importing.patch import Refusal
from controller.venue.load import load_venue
from tests.controller.commands.cli import pixelgate
from tests.controller.exchange.importing.files import (
    PANEL,
    add,
    addresses,
    fixture,
    import_workspace,
    noted,
    panel,
    picture,
    workspace,
)
from tests.support.pcap import panel_levels


def test_the_captured_stripe_lands_on_one_column_of_the_imported_panel():
    levels = panel_levels()
    cells = picture(convert(PANEL).venue)
    shown = {cell: [levels.flat[coarse] for coarse, _ in slots] for cell, slots in cells.items()}
    assert len(shown) == 240
    lit = {cell: colour for cell, colour in shown.items() if any(colour)}
    assert lit == {(3, y): [0xFF, 0x80, 0x20] for y in range(12)}


@pytest.mark.parametrize(("right", "bottom", "snake", "vertical"), [*product((0, 1), repeat=4)])
def test_a_panel_from_any_corner_keeps_every_pixel_in_place(
    tmp_path, right, bottom, snake, vertical
):
    def cell(head, row):
        along = 49 - head if right != (snake and row % 2) else head
        across = 32 - row if bottom else row
        return (across, along) if vertical else (along, across)

    venue = import_workspace(tmp_path, panel(workspace(), 50, 33, cell=cell)).venue
    assert {at: slots[0][0] for at, slots in picture(venue).items()} == {
        cell(head, row): row // 3 * 512 + row % 3 * 150 + head * 3
        for row, head in product(range(33), range(50))
    }
    assert len(venue.chains) == 3
    assert not venue.warnings


@pytest.mark.parametrize(
    ("mode", "chip", "second"),
    [
        ("RGB 16bit", "ws2816", [[6, 7], [8, 9], [10, 11]]),
        ("RGBW", "sk6812-rgbw", [[4, 4], [5, 5], [6, 6], [7, 7]]),
        ("RGBW 16bit", "ucs8904", [[8, 9], [10, 11], [12, 13], [14, 15]]),
    ],
)
def test_the_mode_gives_depth_and_colours(tmp_path, mode, chip, second):
    venue = import_workspace(tmp_path, panel(workspace(), 16, 12, mode=mode)).venue
    assert (venue.chains[0].chip.name, picture(venue)[1, 0]) == (chip, second)


def test_colours_that_the_console_has_swapped_are_not_swapped_again(tmp_path):
    imported = import_workspace(tmp_path, panel(workspace(), 2, 2, mode="GRB"))
    assert imported.venue.chains[0].order == "RGB"
    assert noted(imported, '"Panel"', "GRB")


@pytest.mark.parametrize(
    ("outputs", "first_address", "universes"),
    [
        ([("ArtNet", {"outputUni": 1}), ("ArtNet", {"outputUni": 2})], 1, [1, 2]),
        ([("ArtNet", {"outputUni": 7}), ("ArtNet", {"outputUni": 3})], 0, [8, 4]),
        ([("E1.31", {}), ("E1.31", {"universe": 40, "mcastIP": 40})], 0, [1, 40]),
        ([("E1.31", {}), ("ArtNet", {"outputUni": 17})], 16, [1, 2]),
    ],
)
def test_universes_follow_the_outputs(tmp_path, outputs, first_address, universes):
    imported = import_workspace(tmp_path, panel(workspace(outputs), 100, 2))
    assert imported.venue.artnet.first_address == first_address
    assert addresses(imported.venue.chains[0])[::100] == [(each, 1) for each in universes]
    assert not noted(imported, "QLC+ universe")


@pytest.mark.parametrize(
    ("output", "words"),
    [
        (("DMX USB", {}), "no Art-Net or E1.31 output"),
        (("E1.31", {"universe": 300}), "set 239.255.1.44"),
        (("E1.31", {"multicast": 0, "ucastPort": 6000}), "UDP port 6000"),
        (("ArtNet", {"outputUni": 0}), "share slots"),
    ],
)
def test_an_output_that_will_not_arrive_as_patched_is_listed(tmp_path, output, words):
    root = panel(workspace([("ArtNet", {}), output]), 100, 2)
    assert noted(import_workspace(tmp_path, root), "QLC+ universe 2", words)


def test_a_row_across_universes_splits_a_pixel(tmp_path):
    root = workspace()
    fixture(root, "Long", 0, 600, CrossUniverse="True")
    chain = import_workspace(tmp_path, root).venue.chains[0]
    assert chain.slots[:, :, 0].ravel().tolist() == list(range(600))


def test_a_panel_with_unevenly_filled_universes_becomes_segments(tmp_path):
    imported = import_workspace(tmp_path, panel(workspace(), 100, 3, slot=10))
    assert addresses(imported.venue.chains[0])[::100] == [(1, 11), (2, 1), (3, 1)]
    assert noted(imported, '"Panel"', "plain chains")


def test_other_fixtures_and_groups_are_listed_in_the_file(tmp_path):
    root = panel(workspace(), 2, 2)
    fixture(root, "House lights", 100, 6, model="Generic")
    fixture(root, "Spot", 200, 16, model="MAC 250")
    fixture(root, "Overhang", 510, 9)
    add(add(root[0], "FixtureGroup"), "Name", "Movers")
    imported = import_workspace(tmp_path, root)
    assert [chain.name for chain in imported.venue.chains] == ["Panel"]
    for name in ("House lights", "Spot", "Overhang", "Movers"):
        assert noted(imported, name, "left out")
        assert name in imported.text


def test_a_workspace_of_dimmers_is_refused_with_the_reason():
    with pytest.raises(Refusal, match=r"(?s)left out.*no pixels to import"):
        convert(PANEL.with_name("artnet-static.qxw"))


def test_a_fixture_with_its_definition_beside_the_workspace_is_a_pixel():
    chain = convert(PANEL.with_name("artnet-fade16.qxw")).venue.chains[0]
    assert chain.slots.tolist() == [[[0, 1], [2, 3], [4, 5]]]


@pytest.mark.parametrize(
    ("protocol", "keys"),
    [
        ("artnet", 'chip = "ws2812"\nuniverse_size = 480'),
        ("sacn", 'chip = "ws2816"\ndepth = 16'),
        ("artnet", 'chip = "ucs8904"\ndepth = 16\nfine_first = true\nchannel = 9'),
    ],
)
def test_an_exported_venue_comes_back_on_the_same_slots(tmp_path, protocol, keys):
    (tmp_path / "hall.toml").write_text(
        '[artnet]\nfirst_address = 5\n[[board]]\nname = "b"\ndriver = "virtual"\n'
        '[[matrix]]\nname = "wall"\nwidth = 20\nheight = 12\nstart = "bottom-right"\nsnake = true\n'
        f'wiring = {{direction = "columns"}}\nuniverse = 3\nboard = "b"\nport = 1\n{keys}\n'
        f'[[chain]]\nname = "edge"\npixels = 300\nuniverse = 20\nboard = "b"\nport = 2\n{keys}\n'
    )
    done = pixelgate("export", "qlcplus", tmp_path / "hall.toml", "--protocol", protocol)
    assert done.returncode == 0, done.stderr
    before, after = load_venue(tmp_path / "hall.toml"), convert(tmp_path / "hall.qxw").venue
    assert picture(after) == picture(before)
    edges = [
        np.concatenate([chain.slots for chain in venue.chains if chain.name.startswith("edge")])
        for venue in (before, after)
    ]
    assert np.array_equal(*edges)
    assert after.artnet.first_address == (5 if protocol == "artnet" else 0)
