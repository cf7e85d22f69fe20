import struct

from tests.controller.rehearsal import Rehearsal

CHAIN = 'order = "RGB"; pixels = 102'
FULL = 0xFFFF


def leds(show, port=1):
    return list(struct.iter_unpack(">3H", show.wire(port)))


def showing(pattern, chain=CHAIN):
    show = Rehearsal(chain)
    show.pipeline.set_pattern(["a"], pattern)
    return show


def test_a_forgotten_pattern_gives_the_chain_back_to_the_console():
    show = Rehearsal(CHAIN).send([1, 2, 3])
    show.pipeline.set_pattern(["a"], "red", seconds=60)
    assert leds(show.play(59.9))[0] == (FULL, 0, 0)
    assert leds(show.play(0.2))[0] == (257, 514, 771)
    assert not show.pipeline.layers.patterns.running
    assert show.resting


def test_the_count_marks_both_ends_and_every_tenth_and_hundredth():
    picture = leds(showing("count"))
    assert (picture[0], picture[99], picture[101]) == ((0, FULL, 0), (FULL,) * 3, (FULL, 0, 0))
    assert [n for n, led in enumerate(picture, 1) if led == (0, 0, FULL)] == [*range(10, 91, 10)]


def test_the_ramp_uses_all_sixteen_bits():
    picture = leds(showing("ramp", "pixels = 5"))
    assert [red for red, _, _ in picture] == [0, 16384, 32768, 49151, FULL]


def test_the_chase_moves_away_from_the_board_and_wakes_only_to_move():
    show = showing("chase")
    heads = []
    for _ in range(4):
        heads.append(leds(show).index((FULL,) * 3))
        show.play(0.101)
    assert (heads, len(show.log)) == ([0, 1, 2, 3], 5)


def test_identify_blinks_once_a_second():
    show = showing("identify").play(1.9)
    assert [any(wire) for _, wire in show.wires()] == [True, False, True, False]


def test_the_master_dims_console_and_patterns_and_blackout_covers_both():
    show = Rehearsal(CHAIN, CHAIN).send([200, 0, 0])
    show.pipeline.set_pattern(["b"], "blue")
    show.pipeline.set_master(0.5)
    assert (leds(show)[0], leds(show, 2)[0]) == ((25700, 0, 0), (0, 0, 32768))
    show.pipeline.set_blackout(True)
    assert not any(show.send([255] * 3).wire() + show.wire(2))
    show.pipeline.set_blackout(False)
    assert leds(show)[0] == (32768,) * 3


def test_blackout_reaches_leds_that_are_still_lit_from_before_a_restart():
    show = Rehearsal(CHAIN)
    show.pipeline.set_blackout(True)
    assert show.frames["wall"][-1].unfed == set()
