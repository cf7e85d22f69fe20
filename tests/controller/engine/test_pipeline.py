from tests.controller.rehearsal import Rehearsal

RGB = 'chip = "ws2811"'


def test_a_restart_sends_nothing_until_the_console_does():
    show = Rehearsal(RGB + '; on_loss = "black"', RGB + "; universe = 2")
    show.wait(60)
    assert not show.frames
    show.send([1, 2, 3], first=2)
    assert show.frames["wall"][-1].unfed == {1}
    show.send([1, 2, 3])
    assert show.frames["wall"][-1].unfed == set()


def test_only_boards_that_read_the_universe_get_a_frame():
    show = Rehearsal("", 'board = "bar"; universe = 2').send([1], first=2)
    assert list(show.frames) == ["bar"]


def test_when_the_console_dies_each_chain_does_as_it_was_told():
    show = Rehearsal(RGB, RGB + '; on_loss = "black"').send([1, 2, 3])
    show.wait(11)
    assert (show.wire(1), show.wire(2)) == (bytes([1, 2, 3]), bytes(3))
    assert show.send([4, 5, 6]).wire(2) == bytes([4, 5, 6])


def test_only_the_pixels_of_the_lost_universe_go_black():
    show = Rehearsal(RGB + '; pixels = 2; universe_size = 3; on_loss = "black"')
    show.send([1, 2, 3], [4, 5, 6]).wait(6)
    show.send([1, 2, 3]).wait(6)
    assert show.wire() == bytes([1, 2, 3, 0, 0, 0])


def test_a_pattern_overrides_one_chain_until_it_is_released():
    show = Rehearsal('chip = "ws2812"; null_pixels = 1', RGB)
    show.pipeline.set_pattern(["a"], "red")
    show.send([1, 2, 3])
    assert (show.wire(1).hex(), show.wire(2).hex()) == ("00000000ff00", "010203")
    show.pipeline.set_pattern(["a"], None)
    assert show.wire(1).hex() == "000000020103"


def test_releasing_a_pattern_with_no_console_puts_the_chain_out():
    show = Rehearsal(RGB)
    show.pipeline.set_pattern(["a"], "white")
    show.pipeline.set_pattern(["a"], None)
    assert show.wire() == bytes(3)
    assert not show.frames["wall"][-1].unfed


def test_a_start_in_the_middle_of_a_burst_does_not_darken_half_a_chain():
    show = Rehearsal('chip = "ws2812"; pixels = 171').send([9] * 3, first=2)
    show.send([9] * 510, [9] * 3)
    assert [set(wire) for _, wire in show.wires()] == [{9}]


def test_a_chain_whose_other_universe_never_comes_is_shown_all_the_same():
    show = Rehearsal('chip = "ws2812"; pixels = 171').send([9] * 3, first=2).play(0.11)
    assert show.wire() == bytes(510) + bytes([9] * 3)
