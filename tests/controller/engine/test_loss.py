import pytest

from protocols.wire.packets import Protocol
from tests.controller.rehearsal import Rehearsal
from tests.support.packets import e131

RGB = 'chip = "ws2811"'
FADE = RGB + '; on_loss = "fade"; loss_fade_s = 2'
AMBER = RGB + '; on_loss = "colour"; loss_colour = [255, 100, 0]'


def lose(*chains):
    show = Rehearsal(*chains).send([200, 100, 50])
    show.wait(11)
    return show


def test_a_fade_takes_its_time_in_a_straight_line_and_then_all_rests():
    show = lose(FADE, RGB)
    lost = show.now
    frames = show.play(5).wires(since=lost)
    assert len(frames) >= 100
    for t, wire in frames:
        left = max(0, 1 - (t - lost) / 2)
        assert list(wire) == pytest.approx([200 * left, 100 * left, 50 * left], abs=0.51)
    assert (show.wire(1), list(show.wire(2)), show.resting) == (bytes(3), [200, 100, 50], True)


@pytest.mark.parametrize("keys", [FADE, AMBER, FADE + "; smooth = true"])
def test_the_console_wins_the_moment_it_returns(keys):
    show = lose(keys).play(1)
    back = show.now
    show.stream([[[7, 200, 90]]]).play(3)
    assert {wire for _, wire in show.wires(since=back + 0.01)} <= {bytes([7, 200, 90])}
    assert (list(show.wire()), show.resting) == ([7, 200, 90], True)


def test_a_second_loss_fades_from_the_top_again():
    show = lose(FADE).play(5).send([100, 100, 100])
    show.wait(11)
    assert show.play(1.001).wire() == bytes([50] * 3)


def test_each_universe_of_a_chain_fades_from_when_it_was_lost():
    show = Rehearsal(FADE + "; pixels = 2; universe_size = 3").send([200] * 3, [200] * 3)
    show.wait(0.95)
    show.send([200] * 3).wait(9.5)
    show.wait(1)
    assert list(show.play(0.501).wire()) == [150] * 3 + [50] * 3


def test_the_loss_colour_goes_through_the_curve_and_spares_dark_pixels():
    show = lose(AMBER + '; gamma = 2; order = "GRB"; null_pixels = 1')
    assert (list(show.wire()), show.resting) == ([0, 0, 0, round(100**2 / 255), 255, 0], True)


def test_white_is_extracted_from_the_loss_colour():
    keys = 'chip = "sk6812w"; extract_white = true; on_loss = "colour"; loss_colour = [9, 7, 5]'
    assert list(lose(keys).wire()) == [2, 4, 0, 5]


@pytest.mark.parametrize("keys", [FADE, AMBER, RGB + '; on_loss = "black"; dither = true'])
def test_a_chain_never_fed_is_left_as_the_restart_found_it(keys):
    show = Rehearsal(keys + "; universe = 2", FADE)
    show.wait(60)
    assert (show.log, show.resting) == ([], True)
    show.send([9, 9, 9]).wait(11)
    assert {frame.unfed for frame in show.play(3).frames["wall"]} == {frozenset({1})}


def test_a_universe_yet_to_arrive_does_not_flash_the_loss_colour():
    show = Rehearsal(AMBER + "; pixels = 2; universe_size = 3").send([1, 2, 3]).play(0.2)
    assert list(show.wire()) == [1, 2, 3, 0, 0, 0]


def test_a_pattern_is_not_faded():
    show = lose(FADE)
    show.pipeline.set_pattern(["a"], "blue")
    assert list(show.play(3).wire()) == [0, 0, 255]


def drive(show, levels, priorities, seconds=0.1):
    for _ in range(round(seconds * 10)):
        show.receive(Protocol.SACN, [e131(1, priorities, start_code=0xDD), e131(1, levels)])
        show.play(0.1)
    return list(show.wire())


@pytest.mark.parametrize(
    ("keys", "lost"), [(RGB, [4, 6, 8]), (AMBER, [255, 100, 0]), (FADE, [2, 3, 4])]
)
@pytest.mark.parametrize("first", [0, 100])
def test_on_loss_applies_to_the_slots_that_nobody_drives(keys, lost, first):
    show = Rehearsal(keys + "; pixels = 2")
    assert drive(show, [4, 6, 8] * 2, [100] * 6, seconds=2) == [4, 6, 8] * 2
    assert drive(show, [9] * 6, [first] * 3, seconds=1) == ([9] * 3 if first else lost) + lost
    assert drive(show, [7] * 6, [100] * 6) == [7] * 6


def test_the_driven_colours_of_an_led_stay_with_the_console():
    show = Rehearsal(AMBER + '; order = "GRB"')
    assert drive(show, [1, 2, 3], [100, 0, 100], seconds=2) == [100, 1, 3]
