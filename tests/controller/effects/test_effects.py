"""What every effect promises, and what each is for."""

import numpy as np
import pytest

from controller.effects.catalogue import EFFECTS, painter

NOW = 1.8e9
FULL = 65535
RED, GREEN, BLUE, WHITE = (tuple(row) for row in np.eye(4, dtype=int) * FULL)
BLACK = (0, 0, 0, 0)
each_effect = pytest.mark.parametrize("effect", EFFECTS)


def matrix(width, height):
    points = np.indices((height, width))[::-1].reshape(2, -1).T
    last = np.array([width - 1, height - 1])
    longer = max(last.max(), 1)
    return (points - last / 2) / longer, tuple(last / longer)


def ring(leds):
    """Clockwise from the top."""
    angles = np.arange(leds) * (2 * np.pi / leds)
    return np.c_[np.sin(angles), -np.cos(angles)] / 2, (1.0, 1.0)


STRIP = matrix(101, 1)
RIGS = {"strip": STRIP, "upright": matrix(1, 60), "ring": ring(60), "matrix": matrix(16, 9)}


def make(effect, rig=STRIP, colours=(), size=1.0, direction=0.0, only=slice(None)):
    places, extent = rig
    seeds = np.arange(len(places), dtype=np.uint32)
    places = places.astype(np.float32)
    return painter(effect, colours, size, direction, places[only], seeds[only], extent)


def film(effect, phases, rig=STRIP, only=slice(None), **settings):
    """Levels by frame, LED and colour."""
    paint, leds = make(effect, rig, only=only, **settings).paint, len(rig[0][only])
    frames = np.array([paint(phase).astype(int) for phase in phases])
    return np.broadcast_to(frames, (len(frames), leds, frames.shape[2]))


def most_flashes(frames, fps):
    """In any second, on any LED. As in WCAG 2.3.1, a flash is a pair of opposing changes of a
    tenth of full luminance. Its allowances for small areas and bright pictures are not taken."""
    luminance = frames @ [0.2126, 0.7152, 0.0722] / FULL
    low, high, going = luminance[0], luminance[0], np.zeros(luminance.shape[1])
    changes = []
    for now in luminance:
        low, high = np.minimum(low, now), np.maximum(high, now)
        up, down = (now - low >= 0.1) & (going <= 0), (high - now >= 0.1) & (going >= 0)
        going = np.select([up, down], [1, -1], going)
        low, high = np.where(down, now, low), np.where(up, now, high)
        changes.append(up | down)
    total = np.cumsum(changes, axis=0)
    return (total[fps:] - total[:-fps]).max() / 2


def test_consoles_find_each_effect_where_it_has_always_been():
    released = "gradient rainbow cycle breathe wipe wave ripple spin chase comet twinkle candle"
    assert " ".join(EFFECTS).startswith(f"{released} noise water")


@each_effect
@pytest.mark.parametrize("colours", [(), [(FULL, FULL, FULL, 0), BLACK]], ids=["own", "harsh"])
def test_nothing_flashes_more_than_three_times_a_second(effect, colours):
    frames = film(effect, NOW + np.arange(44 * 20) / 44, RIGS["matrix"], colours=colours)
    assert most_flashes(frames, 44) <= 3


def test_a_chase_at_six_times_its_speed_is_seen_to_flash_five_times_a_second():
    assert most_flashes(film("chase", NOW + 6 * np.arange(200) / 44), 44) == pytest.approx(
        5, abs=0.5
    )


def largest_step(effect, start, colours):
    """Looks ever more closely at the largest change in 24 s. A slope shrinks; a step stays."""
    phases = start + np.arange(121) / 5
    for _ in range(4):
        frames = film(effect, phases, colours=colours)
        changes = np.abs(np.diff(frames, axis=0)).max(axis=(1, 2))
        worst = changes.argmax()
        phases = np.linspace(phases[worst], phases[worst + 1], 31)
    return changes.max()


@each_effect
@pytest.mark.parametrize("start", [0.0, 20 * NOW])
def test_slow_and_dim_it_passes_through_every_level(effect, start):
    assert largest_step(effect, start, [(2000, 900, 0, 0), (0, 100, 2000, 0), BLACK]) == 1


@each_effect
def test_at_full_it_never_jumps_by_more_than_a_sixteenth_of_a_consoles_step(effect):
    assert 1 <= largest_step(effect, NOW, [RED, GREEN, BLUE]) <= 16


@each_effect
def test_hosts_that_each_have_part_of_a_zone_agree_with_one_that_has_it_all(effect):
    wall, phases = matrix(150, 100), [0.0, NOW + 3.3]
    whole = film(effect, phases, wall, direction=30.0)
    for only in (slice(0, 1), slice(7000, 7300), slice(3000, None)):
        assert np.array_equal(film(effect, phases, wall, only, direction=30.0), whole[:, only])


@each_effect
@pytest.mark.parametrize("rig", RIGS)
def test_it_moves_and_has_a_pattern_on_any_rig(effect, rig):
    frames = film(effect, NOW + np.arange(12), RIGS[rig])
    assert np.ptp(frames, axis=0).max() > FULL / 4
    if "size" in EFFECTS[effect].settings:
        assert np.ptp(frames, axis=1).max() > FULL / 4
    else:
        assert make(effect, RIGS[rig]).paint(NOW).shape == (1, 3)


@each_effect
def test_standing_still_it_is_lit(effect):
    assert film(effect, [0.0], colours=[RED]).max() > FULL / 2


@each_effect
def test_the_settings_that_it_lists_are_those_that_change_it(effect):
    phases, rig = NOW + np.arange(8), RIGS["matrix"]
    usual = film(effect, phases, rig)
    changed = {"colours": [RED, BLUE], "size": 0.4, "direction": 200.0}
    used = {k for k, v in changed.items() if (film(effect, phases, rig, **{k: v}) != usual).any()}
    assert used | {"speed"} == set(EFFECTS[effect].settings)


@each_effect
@pytest.mark.parametrize("size", [0.01, 20.0])
@pytest.mark.filterwarnings("error")
def test_at_any_size_it_keeps_between_its_colours(effect, size):
    colours = [(FULL, 0, 900, 0), (FULL, 0, 100, 0), (FULL, 0, 800, 0), (FULL, 0, 100, 0)]
    for rig in (matrix(1, 1), RIGS["matrix"]):
        frames = film(effect, NOW + np.arange(20), rig, colours=colours, size=size)
        assert frames.shape == (20, len(rig[0]), 3)
        if "colours" in EFFECTS[effect].settings:
            assert (frames >= (FULL, 0, 100)).all()
            assert (frames <= (FULL, 0, 900)).all()


@each_effect
def test_a_host_with_none_of_the_zones_leds_can_paint(effect):
    assert len(make(effect, only=slice(0)).paint(NOW)) <= 1


@pytest.mark.parametrize(
    ("effect", "colours", "row"),
    [
        (None, [(1, 2, 3, 0), WHITE], [1, 2, 3]),
        (None, [(1, 2, 3, 4)], [1, 2, 3, 4]),
        ("noise", [RED, RED], [FULL, 0, 0]),
        ("wave", [BLACK], [0, 0, 0]),
    ],
)
def test_one_colour_everywhere_is_still_and_one_row(effect, colours, row):
    made = make(effect, colours=colours)
    assert (made.still, made.paint(NOW).tolist()) == (True, [row])


@pytest.mark.parametrize("effect", ["gradient", "breathe", "twinkle", "water"])
def test_a_colour_with_white_lights_the_white_leds(effect):
    assert film(effect, [0.0], colours=[WHITE, RED])[..., 3].max() > FULL / 2


@pytest.mark.parametrize(
    ("direction", "first", "last"), [(0, 0, 15), (90, 0, 128), (180, 15, 0), (45, 0, 143)]
)
def test_a_still_gradient_spans_its_zone_exactly(direction, first, last):
    (frame,) = film("gradient", [0.0], RIGS["matrix"], colours=[RED, BLUE], direction=direction)
    assert frame[[first, last]].tolist() == [[FULL, 0, 0], [0, 0, FULL]]
    assert (frame[:, 2] == FULL).sum() in (1, 9, 16)


def test_a_rainbow_runs_from_red_through_green_to_blue():
    (frame,) = film("rainbow", [0.0], matrix(4, 1))
    assert (frame >> 8).tolist() == [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 0, 0]]


@pytest.mark.parametrize(
    "effect", ["gradient", "rainbow", "wipe", "wave", "chase", "comet", "noise"]
)
@pytest.mark.parametrize(("direction", "sign"), [(0, 1), (180, -1)])
def test_it_moves_in_its_direction(effect, direction, sign):
    frames = film(effect, NOW + np.arange(200) / 10, direction=direction)
    in_time, in_space, _ = np.gradient(frames)
    assert np.sign(-(in_time * in_space).sum()) == sign


@pytest.mark.parametrize(("direction", "brightest"), [(0, 15), (180, 45)])
def test_a_beam_goes_round_a_ring_the_way_that_its_top_is_sent(direction, brightest):
    frames = film("spin", [0.0, 1.0], ring(60), colours=[RED], size=2.0, direction=direction)
    assert frames[..., 0].argmax(axis=1).tolist() == [0, brightest]


@pytest.mark.parametrize("size", [0.3, 0.7, 5.0])
def test_beams_of_three_colours_leave_no_seam_on_a_ring(size):
    frames = film("spin", [1.3], ring(2000), colours=[RED, GREEN, BLUE, BLACK], size=size)
    assert np.abs(frames - np.roll(frames, 1, axis=1)).max() < FULL / 20


def test_breaths_take_the_colours_in_turn_over_the_last():
    frames = film("breathe", [0.0, 3.0, 6.0, 9.0, 12.0], colours=[RED, GREEN, BLUE])
    assert frames[:, 0].tolist() == [list(each[:3]) for each in (RED, BLUE, GREEN, BLUE, RED)]


def test_neighbouring_stars_twinkle_apart_and_size_sets_how_many_are_lit():
    few, many = (
        film("twinkle", [NOW], matrix(5000, 1), colours=[RED], size=size)[0, :, 0]
        for size in (0.1, 5.0)
    )
    assert (few > 0).mean() < 0.1 < 0.6 < (many > 0).mean()
    assert abs(np.corrcoef(many[1:], many[:-1])[0, 1]) < 0.05
