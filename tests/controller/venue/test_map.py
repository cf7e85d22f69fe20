"""Where LEDs hang."""

import pickle

import numpy as np
import pytest

from controller.venue.hosts import share_of
from controller.venue.map_sample import sample_map
from tests.controller.venue.files import board, faults, left, load, rig


def places(name="left", **keys):
    return load(rig(left(**keys))).map.places(name).astype(float).round(4).tolist()


def matrix(**keys):
    table = {"name": "screen", "board": "wall", "port": 5, "chip": "ws2812", "universe": 100}
    return table | {"width": 4, "height": 2} | keys


def strip(name, port, pixels=10, **keys):
    return left(name=name, port=port, pixels=pixels, universe=port * 10, **keys)


def test_a_strip_runs_evenly_round_a_corner():
    corner = {"line": [[0, 0], [3, 0], [3, 1]]}
    assert places(pixels=5, place=corner) == [[0, 0], [1, 0], [2, 0], [3, 0], [3, 1]]
    assert places(pixels=5, place=corner, reverse=True)[0] == [3, 1]
    assert places(pixels=1, place=corner) == [[2, 0]]


def test_an_installer_counts_the_leds_to_each_corner():
    place = {"line": [[0, 0], [4, 0], [4, 1]], "leds": [1, 2, 4]}
    assert places(pixels=4, place=place) == [[0, 0], [4, 0], [4, 0.5], [4, 1]]


def test_a_ring_starts_at_the_top_and_an_arch_has_an_led_at_each_foot():
    ring = {"centre": [5, 5], "radius": 2}
    assert places(pixels=4, place=ring) == [[5, 3], [7, 5], [5, 7], [3, 5]]
    arch = ring | {"radius": [2, 1], "start_deg": 90, "sweep_deg": -180}
    assert places(pixels=3, place=arch) == [[7, 5], [5, 4], [3, 5]]


def test_leds_are_evenly_spaced_round_an_oval():
    oval = np.array(places(pixels=100, place={"centre": [0, 0], "radius": [3, 1]}))
    gaps = np.hypot(*(oval - np.roll(oval, 1, axis=0)).T)
    assert gaps.max() / gaps.min() < 1.02


def test_a_strip_runs_round_a_window_and_a_zigzag_fills_it():
    window = {"rectangle": [[0, 0], [2, 1]]}
    assert places(pixels=6, place=window) == [[0, 0], [1, 0], [2, 0], [2, 1], [1, 1], [0, 1]]
    filled = [[0.5, 0.25], [1.5, 0.25], [1.5, 0.75], [0.5, 0.75]]
    assert places(pixels=4, zigzag=2, place=window) == filled


def test_counted_chains_share_a_shape_unless_each_is_a_step_from_the_last():
    line = {"line": [[0, 0], [3, 0]]}
    assert places("left-2", pixels=2, count=2, place=line) == [[2, 0], [3, 0]]
    assert places("left-3", pixels=2, count=3, place=line | {"step": [0, 2]}) == [[0, 4], [3, 4]]


def test_a_segment_with_its_own_place_leaves_the_chains_shape_to_the_others():
    spot = {"pixels": 2, "place": {"points": [[9, 9], [8, 8]]}, "reverse": True}
    keys = {"pixels": None, "segment": [{"pixels": 1}, spot, {"pixels": 2, "reverse": True}]}
    along = [[0, 0], [8, 8], [9, 9], [1, 0], [2, 0]]
    assert places(**keys, place={"line": [[0, 0], [2, 0]]}) == along
    assert places(**keys, place={"line": [[0, 0], [2, 0]]}, reverse=True) == along[::-1]


def test_a_matrix_fills_its_rectangle_however_it_is_wired():
    wired = {"panel_width": 2, "wiring": {"snake": True, "start": "bottom-left"}}
    venue = load(rig(matrix=[matrix(**wired, place={"rectangle": [[10, 0], [18, 4]]})]))
    assert venue.map.places("screen-2").tolist() == [[15, 3], [17, 3], [17, 1], [15, 1]]
    assert venue.map.bounds(["screen-1", "screen-2"]) == (11, 1, 17, 3)


def test_a_matrix_hangs_on_its_side_or_led_by_led():
    turned = matrix(width=2, height=1, place={"corners": [[1, 0], [1, 2], [0, 2], [0, 0]]})
    assert load(rig(matrix=[turned])).map.places("screen").tolist() == [[0.5, 0.5], [0.5, 1.5]]
    listed = matrix(width=2, height=1, start="top-right", place={"points": [[1, 2], [3, 4]]})
    assert load(rig(matrix=[listed])).map.places("screen").tolist() == [[3, 4], [1, 2]]


def test_strips_without_a_place_all_run_from_left_to_right_across_their_zone():
    venue = load(rig(strip("a", 1, 100), strip("b", 2, 50, reverse=True)))
    a, b = venue.map.places("a"), venue.map.places("b")
    assert (np.diff(a[:, 0]) > 0).all()
    assert (np.diff(b[:, 0]) < 0).all()
    assert np.allclose([a[0, 0], a[-1, 0]], [b[-1, 0], b[0, 0]], atol=1)
    assert a[:, 1].max() < b[:, 1].min()


def test_a_zigzag_without_a_place_is_its_grid():
    found = np.array(places(pixels=6, zigzag=3))
    assert (found - found[0]).tolist() == [[0, 0], [1, 0], [2, 0], [2, 1], [1, 1], [0, 1]]


@pytest.mark.parametrize(
    "place", [None, {"line": [[0, 0], [0, 3]]}, {"centre": [-40, 7], "radius": 0.2}]
)
def test_nothing_that_is_laid_out_overlaps(place):
    chains = [strip("a", 1, place=place), strip("b", 2, 300), strip("c", 3, 40, zigzag=8)]
    zones = [{"name": "one", "chains": ["a", "c"]}, {"name": "two", "chains": ["screen"]}]
    venue = load(rig(*chains, strip("d", 4, 1), matrix=[matrix()], zone=zones))
    boxes = [venue.map.bounds([chain.name]) for chain in venue.chains]
    for index, a in enumerate(boxes):
        for b in boxes[:index]:
            assert a.right < b.left or b.right < a.left or a.bottom < b.top or b.bottom < a.top


def test_every_host_has_the_whole_map_and_it_is_small():
    boards = [board(host="north"), board("far", host="south")]
    huge = matrix(board="far", port=1, width=200, height=80, panel_height=10)
    venue = load(rig(left(), matrix=[huge], board=boards))
    sent = pickle.dumps(share_of(venue, "north").map)
    assert len(sent) < 2000
    assert np.array_equal(pickle.loads(sent).places("screen-4"), venue.map.places("screen-4"))
    assert venue.map.places("screen-4").dtype == np.float32


LINE = [[0, 0], [1, 0]]


@pytest.mark.parametrize(
    ("place", "said"),
    [
        ("bar", "Set it to a shape in braces"),
        ({}, "it has no shape. Add line"),
        ({"center": [0, 0], "radius": 1}, 'Did you mean "centre"?'),
        ({"centre": [0, 0]}, "radius is missing"),
        ({"centre": [0, 0], "radius": 0}, "radius cannot be 0"),
        ({"line": [[0, 0]]}, "two or more points"),
        ({"line": [[0, 0], [1e7, 0]]}, "no number beyond 1,000,000"),
        ({"line": [[0, 0], [float("nan"), 0]]}, "line cannot be"),
        ({"line": LINE, "rectangle": LINE}, "rectangle does not go with line"),
        ({"line": LINE, "radius": 1}, "radius goes only with centre"),
        ({"line": LINE, "leds": [1]}, "leds has 1 numbers, but line has 2 points"),
        ({"line": LINE, "leds": [1, 9]}, "leds does not rise from 1 to 10"),
        ({"points": LINE}, "points has 2 places, but there are 10 LEDs"),
    ],
)
def test_a_wrong_place_is_one_fault_with_a_remedy(place, said):
    (fault,) = faults(rig(left(place=place)))
    assert 'chain "left"' in fault
    assert said in fault


def test_a_matrix_cannot_lie_along_a_line():
    (fault,) = faults(rig(matrix=[matrix(place={"line": LINE})]))
    assert "a matrix cannot take line. Use rectangle, corners or points" in fault


def test_a_sample_of_a_huge_screen_is_small_and_keeps_the_lamps_beside_it():
    screen = matrix(board="b-1", port=1, width=400, height=250, panel_height=5)
    screen["place"] = {"rectangle": [[0, 0], [8, 5]]}
    lamps = left(pixels=3, place={"points": [[9, 0], [9, 2], [9, 4]]})
    venue = load(rig(lamps, matrix=[screen], board=[board(), board("b", count=7)]))
    samples = sample_map(venue.map, [chain.name for chain in venue.chains], 1000)
    assert 700 < sum(len(sample.leds) for sample in samples.values()) <= 1000
    assert samples["left"].places.tolist() == [[9, 0], [9, 2], [9, 4]]
    for name, (leds, drawn) in samples.items():
        assert np.allclose(venue.map.places(name)[leds], drawn, atol=0.13)


def test_hundreds_of_short_tubes_make_a_picture_and_not_a_tower():
    venue = load(rig(left(board="b-1", count=400), board=[board("b", count=50)]))
    bounds = venue.map.bounds(chain.name for chain in venue.chains)
    assert 1 < bounds.width / bounds.height < 3
    assert len(np.unique([venue.map.places(c.name)[0] for c in venue.chains], axis=0)) == 400
