import random

import numpy as np
import pytest

from tests.controller.rehearsal import Rehearsal

# Each LED takes 1 mA when dark and 20 mA for each colour, so a chain takes 3.05 A at full.
CHIPS = """
[[chip]]
name = "narrow"
like = "ws2811"
colour_ma = 20
idle_ma = 1
[[chip]]
name = "wide"
like = "narrow"
bits = 16
"""
WHITE, BLACK = [255] * 150, [0] * 150


def supply(amps, *chains):
    return f'[[supply]]\nname = "psu"\namps = {amps}\nchains = {list(chains)}\n'


def two_boards(keys="", amps=2):
    return Rehearsal(
        f'chip = "narrow"; pixels = 50; {keys}',
        f'chip = "wide"; pixels = 50; board = "bar"; port = 1; universe = 2; {keys}',
        extra=CHIPS + supply(amps, "a", "b"),
    )


def draw(board, data):
    full = np.frombuffer(data, np.uint8) / 255
    if board == "bar":
        full = np.frombuffer(data, ">u2") / 65535
    return 0.05 + full.sum() * 0.02


def peak(show, lag=0.035):
    """The highest draw, should each board show any frame that it had within the last `lag`."""
    until = {"wall": [[0.05, np.inf]], "bar": [[0.05, np.inf]]}
    highest = 0
    for t, frames in show.log:
        for board, frame in frames.items():
            until[board][-1][1] = t + lag
            recent = [entry for entry in until[board] if entry[1] > t]
            until[board] = [*recent, [draw(board, frame.data), np.inf]]
        worst = [max(amps for amps, end in each if end > t) for each in until.values()]
        highest = max(highest, sum(worst))
    return highest


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("keys", ["", "dither = true; gamma = 2.2", "smooth = true; dither = true"])
def test_no_show_overloads_the_supply_whenever_its_boards_get_their_frames(keys, seed):
    chance = random.Random(seed)
    show = two_boards(keys + '; on_loss = "colour"; loss_colour = [255, 255, 255]')
    for _ in range(80):
        level = chance.randrange(248, 256)
        look = chance.choice([WHITE, BLACK, [level] * 150, chance.randbytes(150)])
        show.send(look, first=chance.choice([1, 2]))
        if chance.random() < 0.1:
            show.pipeline.set_pattern(
                [chance.choice("ab")], chance.choice(["white", "red", None, None])
            )
        show.play(chance.choice([0, 0.002, 0.03]))
    for chain in "ab":
        show.pipeline.set_pattern([chain], None)
    show.wait(11)
    assert 1.9 < peak(show.play(0.3)) <= 2


def test_a_look_that_jumps_between_boards_waits_for_the_amps_to_be_free():
    show = two_boards().stream([[WHITE, BLACK]] * 4 + [[BLACK, WHITE]]).play(0.1)
    assert peak(show) <= 2
    assert draw("bar", show.wire(1, "bar")) == pytest.approx(1.95, abs=0.002)


def test_a_pattern_on_one_board_dims_the_still_picture_of_the_other():
    show = two_boards().stream([[BLACK, WHITE]])
    show.pipeline.set_pattern(["a"], "white")
    show.play(0.1)
    halves = [draw(board, show.wire(1, board)) for board in ("wall", "bar")]
    assert halves == pytest.approx([1, 1], abs=0.012)
    assert show.pipeline.advance(show.now) == show.pipeline.layers.patterns.running["a"].until


def test_hue_and_the_balance_between_chains_are_kept():
    show = two_boards().stream([[[250, 125, 50] * 50] * 2])
    gain = 1.9 / (100 * 0.02 * 425 / 255)
    wanted = np.array([250, 125, 50]) * gain
    assert list(show.wire()[:3]) == pytest.approx(wanted, abs=1)
    assert np.frombuffer(show.wire(1, "bar"), ">u2")[:3] == pytest.approx(wanted * 257, abs=2)


def test_a_picture_within_the_supply_is_not_altered():
    show = two_boards().stream([[range(150), range(150, 0, -1)]])
    assert show.wire() == bytes(range(150))
    assert show.wire(1, "bar") == bytes(np.arange(150, 0, -1, np.uint8).repeat(2))
    assert show.resting


@pytest.mark.parametrize("dark_frames", [1, 10, 70])
def test_a_beat_on_one_chain_does_not_pump_the_other(dark_frames):
    wash = [100] * 150
    show = two_boards().stream(([[WHITE, wash]] * 2 + [[BLACK, wash]] * dark_frames) * 4)
    assert len({wire for _, wire in show.wires(1, "bar")}) == 1


def test_after_a_long_bright_look_the_level_holds_then_creeps_back_unprompted():
    wash = [100] * 150
    show = two_boards().stream([[WHITE, wash]]).play(8)
    dimmed = show.now
    show.stream([[BLACK, wash]]).play(8)
    frames = show.wires(1, "bar", since=dimmed)
    times, gains = np.array([(t - dimmed, int.from_bytes(w[:2]) / 25700) for t, w in frames]).T
    wanted = np.minimum(1, 1.9 / (3 + 3 * 100 / 255) + 0.2 * np.maximum(0, times - 2))
    assert gains == pytest.approx(wanted, abs=0.001)
    assert (np.diff(gains).max() < 0.005, gains[-1], show.resting) == (True, 1, True)


def test_set_currents_count_and_headers_and_backup_lines_do_not():
    keys = 'chip = "gds5908"; pixels = 100; current_ma = [25, 2, 2]; backup_port = 2'
    show = Rehearsal(keys, "port = 3", extra=supply(1.08, "a")).stream([[[255, 0, 0] * 100]])
    assert show.wire(1)[9:12] == show.wire(2)[12:15]
    assert show.wire(1)[9] == pytest.approx(255 * (1.08 - 0.08) / 2.5, abs=1)
    assert show.wire(3).hex() == "0000ffff0000"


def test_a_restart_leaves_the_supplys_other_board_alone():
    assert list(two_boards().stream([[WHITE]]).play(1).frames) == ["wall"]


def test_metrics_and_status_give_the_estimate_and_the_limiting():
    show = two_boards().stream([[WHITE, WHITE]])
    sample, state = show.reports()
    amps = draw("wall", show.wire()) + draw("bar", show.wire(1, "bar"))
    names = "rated_amperes", "estimated_amperes", "wanted_amperes", "gain_ratio"
    values = [sample(f"pixelgate_supply_{name}", {"supply": "psu"}) for name in names]
    assert values == pytest.approx([2, amps, 6.1, 1.9 / 6], rel=1e-4)
    keys = "amps", "estimated_amps", "wanted_amps", "gain"
    assert [state["supplies"][0][key] for key in keys] == values
