"""Expected places are worked out from the source of xLights' models, with y turned down."""

import numpy as np
import pytest

from tests.controller.exchange.importing.files import import_show, model, noted

HERE = {"WorldPosX": 0, "WorldPosY": 0}
SHAPES = {
    "a line from the right": (
        {"parm2": 3, "X2": 20, "Y2": 10, "Dir": "R"},
        [[20, -10], [10, -5], [0, 0]],
    ),
    "a poly line with two nodes and then one": (
        {"DisplayAs": "Poly Line", "NumPoints": 3, "Seg1": 2, "Seg2": 1, "ScaleX": 2}
        | {"PointData": "0,0,0,4,0,0,4,6,0"},
        [[2, 0], [6, 0], [8, -3]],
    ),
    "an arch drawn from right to left": (
        {"DisplayAs": "Arches", "parm2": 3, "X2": -50},
        [[-10, 0], [-30, -30], [-50, 0]],
    ),
    "a circle from the top": (
        {"DisplayAs": "Circle", "StartSide": "T"},
        [[0, -2], [2, 0], [0, 2], [-2, 0]],
    ),
    "a wreath from the bottom": (
        {"DisplayAs": "Wreath"},
        [[0, 2], [-2, 0], [0, -2], [2, 0]],
    ),
    "a matrix turned a quarter": (
        {"DisplayAs": "Horiz Matrix", "parm3": 2, "ScaleX": 10, "RotateZ": 90},
        [[1, 10], [1, 0], [0, 0], [0, 10]],
    ),
    "a flat tree": (
        {"DisplayAs": "Tree Flat", "parm3": 2},
        [[-2, 2], [-0.45, -2], [0.45, -2], [2, 2]],
    ),
    "a star of two tips": (
        {"DisplayAs": "Star", "parm3": 2, "starRatio": 2, "StarStartLocation": "Top Ctr-CW"},
        [[0, -2.5], [1.25, 0], [0, 2.5], [-1.25, 0]],
    ),
    "a window frame": (
        {"DisplayAs": "Window Frame", "parm1": 1, "parm2": 2, "parm3": 1},
        [[-1.5, 0.5], [-1.5, -0.5], [0, -0.5], [1.5, -0.5], [1.5, 0.5], [0, 0.5]],
    ),
    "icicles": (
        {"DisplayAs": "Icicles", "parm2": 3, "DropPattern": "2,1", "X2": 10, "Height": -0.5},
        [[0, 0], [0, 5], [10, 0]],
    ),
    "a spinner of two arms from the middle": (
        {"DisplayAs": "Spinner", "parm2": 2, "parm3": 2, "Hollow": 0, "StartSide": "T"},
        [[0, 0.5], [0, 1.5], [0, -0.5], [0, -1.5]],
    ),
    "a candy cane": (
        {"DisplayAs": "Candy Canes", "parm2": 6, "X2": 2},
        [[0, 0], [0, -1], [0, -2], [0, -3], [1, -4], [2, -3]],
    ),
    "a custom model": (
        {"DisplayAs": "Custom", "CustomModel": "2,,3;,,;,1,"},
        [[0, 1], [-1, -1], [1, -1]],
    ),
    "a packed custom model": (
        {"DisplayAs": "Custom", "CustomModelCompressed": "1,2,1;2,0,0;3,0,2"},
        [[0, 1], [-1, -1], [1, -1]],
    ),
}


def places(imported):
    venue = imported.venue
    assert all(venue.map.is_placed(chain.name) for chain in venue.chains)
    return np.concatenate([venue.map.places(chain.name) for chain in venue.chains])


@pytest.mark.parametrize(("keys", "expected"), SHAPES.values(), ids=SHAPES)
def test_a_model_hangs_as_xlights_draws_it(keys, expected, tmp_path):
    imported = import_show(tmp_path, model(WorldPosX=100, WorldPosY=50, **keys))
    assert places(imported) - (100, -50) == pytest.approx(np.array(expected), abs=0.02)


def test_a_long_line_is_two_points_and_its_port_may_be_reversed(tmp_path):
    imported = import_show(tmp_path, model(parm2=101, X2=50, connection={"reverse": 1}, **HERE))
    assert "place = { line = [[0.0, 0.0], [50.0, 0.0]] }" in imported.text
    assert places(imported)[[0, 50, 100], 0].tolist() == [50, 25, 0]


def test_models_on_one_port_and_strings_on_two_keep_their_places(tmp_path):
    first = model("A", parm1=2, parm2=2, X2=3, **HERE)
    second = model("B", 13, port=2, parm2=2, X2=1, WorldPosX=10, WorldPosY=0)
    assert places(import_show(tmp_path, first, second))[:, 0].tolist() == [0, 1, 2, 3, 10, 11]


def test_a_cube_is_a_block_with_a_note(tmp_path):
    imported = import_show(tmp_path, model(DisplayAs="Cube", parm1=2, parm2=2, parm3=4, **HERE))
    assert len(np.unique(places(imported), axis=0)) == 16
    assert noted(imported, '"Line"', "plain block")


@pytest.mark.parametrize("x2", ["wide", "1e30"])
def test_a_model_with_a_broken_position_keeps_its_pixels(x2, tmp_path):
    imported = import_show(tmp_path, model(X2=x2, **HERE))
    assert imported.venue.chains[0].pixels == 4
    assert not imported.venue.map.is_placed("Line")
    assert noted(imported, '"Line"', "has no place on the map")
