import random

import pytest

from tests.protocols.bench import Bench
from tests.support.packets import artdmx, e131


def packet(protocol, universe, slots, number):
    if protocol == "artnet":
        return artdmx(universe - 1, slots, number)
    return e131(universe, slots, number)


def accepted(protocol, numbers, pause=0.05):
    bench = Bench()
    for index, number in enumerate(numbers):
        getattr(bench, protocol)(packet(protocol, 1, [index], number))
        bench.wait(pause)
    return [numbers[index] for (index,) in bench.shown()], bench.receiver.counts[protocol]


@pytest.mark.parametrize("protocol", ["artnet", "sacn"])
@pytest.mark.parametrize(
    ("sent", "shown", "missed"),
    [
        ([4, 5, 7, 6, 8], [4, 5, 7, 8], 1),
        ([99, 100, 99, 95, 81], [99, 100], 0),
        ([100, 99, 91], [100], 0),
        ([49, 50, 31], [49, 50], 0),
        ([50, 30], [50, 30], 0),
        ([254, 255, 0, 1], [254, 255, 0, 1], 0),
        ([254, 255, 1, 2], [254, 255, 1, 2], 0),
        ([253, 254, 2, 255], [253, 254, 2], 2),
        ([9, 10, 1, 2, 3, 4], [9, 10, 3, 4], 0),
        ([249, 250, 1, 2], [249, 250, 1, 2], 0),
        ([9, 10, 70, 71], [9, 10, 70, 71], 0),
    ],
)
def test_late_and_repeated_packets_are_dropped(protocol, sent, shown, missed):
    got, counts = accepted(protocol, sent)
    assert got == shown
    assert counts.missed == missed
    assert counts.dropped["sequence"] == len(sent) - len(shown)


@pytest.mark.parametrize("protocol", ["artnet", "sacn"])
def test_a_repeated_number_is_a_duplicate_only_with_the_same_levels(protocol):
    bench = Bench()
    for number, level in [(5, 1), (6, 2), (6, 2), (6, 3)]:
        getattr(bench, protocol)(packet(protocol, 1, [level], number))
        bench.wait()
    assert (bench.shown(), bench.dropped(protocol)) == ([(1,), (2,), (3,)], {"sequence": 1})


def test_a_fade_whose_sacn_number_is_always_0_is_followed_and_its_last_picture_is_never_lost():
    bench = Bench()
    for level in [*range(100), *[99] * 200]:
        bench.sacn(e131(1, [level], 0))
        bench.wait(0.025)
        assert level == 0 or (bench.receiver.merger.live[0] and bench.levels()[0] == level)
    assert bench.dropped("sacn") == {}


@pytest.mark.parametrize("stuck", [10, 3])
@pytest.mark.parametrize("period", [0.025, 0.9])
def test_a_still_console_whose_number_gets_stuck_is_never_lost(stuck, period):
    bench = Bench()
    for number in [8, 9, 10, *[stuck] * 150]:
        bench.sacn(e131(1, [5], number))
        bench.wait(period)
        assert number == 8 or bench.receiver.merger.live[0]


@pytest.mark.parametrize("protocol", ["artnet", "sacn"])
@pytest.mark.parametrize("stride", [2, 5, 50, 128, 240, 250])
def test_one_counter_for_all_of_a_consoles_universes_is_no_loss(protocol, stride):
    numbers = [frame * stride % 255 + 1 for frame in range(100)]
    shown, counts = accepted(protocol, numbers, pause=0.025)
    assert shown[-97:] == numbers[-97:]
    assert counts.missed == 0


@pytest.mark.parametrize("stride", [5, 50, 236, 240, 245])
def test_an_artnet_console_with_one_counter_is_shown_from_its_first_frame(stride):
    numbers = [frame * stride % 255 + 1 for frame in range(30)]
    assert accepted("artnet", numbers)[0] == numbers


def test_the_second_sacn_packet_has_the_standards_whole_window():
    assert accepted("sacn", [50, 31])[0] == [50]


@pytest.mark.parametrize("stride", [240, 250, 255])
def test_a_still_console_whose_numbers_seem_to_fall_is_never_lost(stride):
    bench = Bench()
    for frame in range(20):
        bench.sacn(e131(1, [5], frame * stride % 256))
        bench.wait(1)
        assert bench.receiver.merger.live[0]


@pytest.mark.parametrize("protocol", ["artnet", "sacn"])
@pytest.mark.parametrize("others", [(9,), (9, 10, 11)])
@pytest.mark.parametrize("every", [3, 10])
def test_numbers_spent_on_universes_that_are_not_patched_are_no_loss(protocol, others, every):
    bench, number = Bench(), 0
    for frame in range(300):
        for universe in (1, *others) if frame % every == 0 else (1,):
            number = number % 255 + 1
            getattr(bench, protocol)(packet(protocol, universe, [frame % 256], number))
        bench.wait(0.031)
    assert (len(bench.frames), bench.receiver.counts[protocol].missed) == (300, 0)


@pytest.mark.parametrize("order", [(1, 9), (9, 1)])
@pytest.mark.parametrize("offset", [-1, 0, 1, 37])
def test_a_universe_that_is_not_patched_and_counts_by_itself_hides_no_loss(order, offset):
    bench = Bench()
    for frame in range(2, 106):
        for universe in order if frame % 10 else (9,):
            bench.sacn(e131(universe, [frame], frame + offset * (universe == 9)))
            bench.wait(0.001)
        bench.wait(0.025)
    assert bench.receiver.counts["sacn"].missed == 10


def test_one_counter_is_no_loss_when_one_universe_moves_and_the_others_are_kept_alive():
    bench, number = Bench([1, 2, 3, 4]), 0
    for frame in range(200):
        for universe in (1, 2, 3, 4) if frame % 10 == 0 else (1,):
            number = number % 255 + 1
            bench.artnet(artdmx(universe - 1, [frame], number))
        bench.wait(0.031)
    assert (len(bench.frames), bench.receiver.counts["artnet"].missed) == (200, 0)


@pytest.mark.parametrize("universes", [1, 2, 8])
@pytest.mark.parametrize("offset", [0, 37])
def test_real_loss_is_counted(universes, offset):
    bench, dice, lost = Bench(range(1, universes + 1)), random.Random(3), 0
    for frame in range(1, 200):
        for universe in range(1, universes + 1):
            if 2 < frame < 199 and dice.random() < 0.1:
                lost += 1
            else:
                bench.sacn(e131(universe, [frame], (frame + offset * universe) % 256))
        bench.wait(0.025)
    assert 0.85 * lost <= bench.receiver.counts["sacn"].missed <= lost


def test_a_console_that_restarts_on_a_new_port_shows_at_once():
    bench = Bench()
    for port, colour in [(5000, [255, 0, 0]), (5001, [0, 0, 255])]:
        for number in range(1, 11):
            bench.artnet(artdmx(0, colour, number), port=port)
            bench.wait(0.031)
            assert bench.levels() == colour
        bench.wait(0.5)


@pytest.mark.parametrize("priorities_first", [True, False])
@pytest.mark.parametrize(
    "numbers", [lambda n: (n, n), lambda n: (2 * n, 2 * n + 1), lambda n: (n + 9, n)]
)
def test_priorities_may_be_numbered_with_the_levels_or_apart(numbers, priorities_first):
    bench = Bench()
    packets = [([9, 8, 7], 0), ([100] * 3, 0xDD)][:: -1 if priorities_first else 1]
    for frame in range(1, 30):
        for (slots, code), number in zip(packets, numbers(frame), strict=True):
            bench.sacn(e131(1, slots, number, start_code=code))
        bench.wait(0.025)
    assert (bench.levels(), bench.dropped("sacn")) == ([9, 8, 7], {})
    assert bench.receiver.counts["sacn"].missed == 0


def test_an_artnet_console_that_restarts_is_believed_after_a_second():
    assert accepted("artnet", [9, 1], pause=1.1)[0] == [9, 1]


def test_each_universe_counts_by_itself():
    bench = Bench([1, 2])
    for n in range(5):
        bench.sacn(e131(1, [n], 100 + n), e131(2, [n], 90 + n))
        bench.wait()
    assert bench.shown() == [(n, n) for n in range(5)]
