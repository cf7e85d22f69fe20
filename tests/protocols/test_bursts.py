import random
from collections import Counter

import pytest

from tests.protocols.bench import BACKUP, Bench
from tests.support.packets import artdmx, e131
from tests.support.pcap import datagrams

PERIOD = 1 / 44


def send_frame(bench, number, universes, spacing=0.0001):
    for universe in universes:
        bench.sacn(e131(universe, [number], number))
        bench.wait(spacing)
    bench.wait(PERIOD - spacing * len(universes))


def torn(bench):
    return [frame for frame in bench.shown() if len(set(frame)) > 1]


def test_a_complete_burst_shows_without_waiting():
    bench = Bench([1, 2])
    bench.sacn(e131(1, [1], 1), e131(2, [1], 1))
    bench.wait()
    bench.sacn(e131(2, [2], 2))
    assert bench.shown() == [(1, 1)]
    bench.sacn(e131(1, [2], 2))
    assert bench.shown() == [(1, 1), (2, 2)]


def test_a_universe_that_is_never_sent_holds_up_nothing():
    bench = Bench([1, 2])
    bench.artnet(artdmx(0, [1]))
    bench.wait(0.031)
    bench.artnet(artdmx(0, [2]))
    assert bench.shown() == [(1, 0), (2, 0)]


def test_a_console_that_sends_only_changes_gets_every_frame():
    bench = Bench([1, 2, 3])
    sequences = dict.fromkeys([1, 2, 3], 0)
    for number, changed in enumerate([[1, 2, 3], [1], [2], [3, 1], [2, 3, 1], [3]], start=1):
        for universe in changed:
            sequences[universe] += 1
            bench.artnet(artdmx(universe - 1, [number], sequences[universe]))
        bench.wait(0.02)
    assert bench.shown() == [(1, 1, 1), (2, 1, 1), (2, 3, 1), (4, 3, 4), (5, 5, 5), (5, 5, 6)]


@pytest.mark.parametrize("spacing", [0.000006, 0.0001, 0.00028])
def test_64_universes_in_changing_order_never_tear(spacing):
    universes, shuffler = list(range(1, 65)), random.Random(1)
    bench = Bench(universes)
    for number in range(1, 41):
        send_frame(bench, number, shuffler.sample(universes, 64), spacing)
    assert bench.shown() == [(number,) * 64 for number in range(1, 41)]


def test_starting_in_the_middle_of_a_burst_falls_into_step():
    universes = range(1, 65)
    bench = Bench(universes)
    for universe in universes[40:]:
        bench.sacn(e131(universe, [1], 1))
    bench.wait(0.004)
    for number in range(2, 10):
        send_frame(bench, number, universes, spacing=0.00028)
    assert bench.shown()[1:] == [(number,) * 64 for number in range(2, 10)]


@pytest.mark.parametrize("lost", [1, 30, 64])
def test_a_lost_packet_spoils_only_its_own_universe_in_its_own_frame(lost):
    universes = range(1, 65)
    bench = Bench(universes)
    for number in range(1, 10):
        sent = [u for u in universes if (number, u) != (4, lost)]
        send_frame(bench, number, sent, spacing=0.00028)
    assert torn(bench) == [tuple(3 if u == lost else 4 for u in universes)]
    assert len(bench.frames) == 9


def test_one_consoles_frame_does_not_expose_half_of_anothers():
    bench = Bench([1, 2, 3])
    bench.sacn(e131(1, [1], 1), e131(2, [1], 1))
    bench.sacn(e131(3, [1], 1), sender=BACKUP)
    bench.wait()
    bench.sacn(e131(1, [2], 2))
    bench.sacn(e131(3, [7], 2), sender=BACKUP)
    assert bench.shown()[-1] == (1, 1, 7)


@pytest.mark.parametrize(
    ("capture", "frames"), [("qlcplus-e131-static", 66), ("ola-artnet", 12), ("ola-e131", 12)]
)
def test_real_senders_get_one_frame_for_each_burst(capture, frames):
    bench = Bench([1, 2, 3], first_address=1)
    # OLA terminates its streams long after its last frame.
    bench.play([d for d in datagrams(capture) if d.port == 6454 or d.time < 3])
    assert bench.shown() == [(1, 51, 101)] * frames


def test_the_stripe_on_the_qlcplus_panel_is_never_broken_between_its_universes():
    bench = Bench([1, 2])
    bench.play(datagrams("qlcplus-artnet-panel"))
    # Rows 0 and 8 each open a universe and both run left to right.
    assert len(bench.frames) == 121
    assert all(top[:60] == bottom[:60] for top, bottom in bench.frames)


@pytest.mark.parametrize("lost", [None, 1, 30, 64])
@pytest.mark.parametrize("first", [1, 2, 41, 64])
def test_a_source_that_never_pauses_is_cut_where_its_universes_start_over(first, lost):
    universes = range(1, 65)
    bench = Bench(universes)
    for number in range(1, 12):
        for universe in universes[first - 1 if number == 1 else 0 :]:
            if (number, universe) != (6, lost):
                bench.sacn(e131(universe, [number], number))
            bench.wait(PERIOD / 64)
    bench.wait()
    expected = [tuple(5 if (n, u) == (6, lost) else n for u in universes) for n in range(2, 12)]
    assert bench.shown()[-10:] == expected


def test_a_source_that_starts_each_burst_in_the_middle_is_left_in_its_own_order():
    bench = Bench(range(1, 65))
    for number in range(1, 10):
        send_frame(bench, number, [*range(33, 65), *range(1, 33)])
    assert bench.shown() == [(number,) * 64 for number in range(1, 10)]


@pytest.mark.parametrize("capture", ["qlcplus-artnet-static", "qlcplus-e131-static", "ola-e131"])
def test_no_frame_of_a_real_sender_is_torn(capture):
    """Each packet's first slot is replaced by its count in its universe, which names its frame."""
    bench, counts, marked = Bench([1, 2, 3]), Counter(), []
    for datagram in datagrams(capture):
        payload = bytearray(datagram.payload)
        at, universe = (18, payload[14:16]) if datagram.port == 6454 else (126, payload[113:115])
        # QLC+ opens with two black frames, whose packets it interleaves itself.
        if any(payload[at:]):
            counts[bytes(universe)] += 1
            payload[at] = counts[bytes(universe)]
            marked.append(datagram._replace(payload=bytes(payload)))
    bench.play(marked)
    assert len(set(bench.shown())) == max(counts.values())
    assert torn(bench) == []


def eight_universes(bench, packet, spacing, copies=(0,), late=None):
    """170 frames at 30 a second. Every slot of a frame is its number."""
    timed = [
        (n / 30 + u * spacing + copy + 0.006 * ((n, u) == late), packet(u, n))
        for n in range(1, 171)
        for u in range(1, 9)
        for copy in copies
    ]
    for time, data in sorted(timed):
        bench.wait(time - bench.now)
        (bench.artnet if data.startswith(b"Art-Net") else bench.sacn)(data)
    bench.wait()
    return bench.shown()


WHOLE = [(n,) * 8 for n in range(1, 171)]


def unnumbered(universe, frame):
    return artdmx(universe - 1, [frame] * 3, 0)


@pytest.mark.parametrize("late", range(1, 8))
def test_a_late_packet_tears_nothing_of_an_evenly_spread_unnumbered_console(late):
    assert eight_universes(Bench(range(1, 9)), unnumbered, 1 / 240, late=(20, late)) == WHOLE


def test_a_packet_that_the_next_frame_overtakes_costs_only_its_own_frame():
    shown = eight_universes(Bench(range(1, 9)), unnumbered, 1 / 240, late=(20, 8))
    assert [frame for frame in shown if frame in WHOLE] == WHOLE[:19] + WHOLE[20:]
    assert len(shown) <= 171


@pytest.mark.parametrize("spacing", [0.00001, 0.001, 1 / 240])
def test_an_unnumbered_console_that_sends_each_packet_twice_gets_one_frame_for_each(spacing):
    assert eight_universes(Bench(range(1, 9)), unnumbered, spacing, copies=(0, 0.0005)) == WHOLE


def test_a_program_with_a_cid_for_each_universe_gets_whole_frames():
    def packet(universe, frame):
        return e131(universe, [frame] * 3, frame, cid=universe.to_bytes(16))

    assert eight_universes(Bench(range(1, 9)), packet, 0.001) == WHOLE


@pytest.mark.parametrize("sent_before", [1, 2, 3])
def test_unpatching_a_universe_in_mid_burst_tears_no_other(sent_before):
    bench = Bench([1, 2, 3, 4])
    send_frame(bench, 1, [1, 2, 3, 4])
    bench.wait()
    packets = [e131(universe, [2], 2) for universe in (1, 2, 3, 4)]
    bench.sacn(*packets[:sent_before])
    bench.repatch([2, 3, 4])
    bench.sacn(*packets[sent_before:])
    assert bench.shown() == [(1, 1, 1, 1), (2, 2, 2)]
