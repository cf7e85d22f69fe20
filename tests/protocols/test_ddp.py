import pytest

from protocols.wire.ddp import Query
from protocols.wire.packets import Protocol
from tests.protocols.bench import Bench
from tests.support.packets import ddp

PAGES = list(range(65_537, 65_543))


def buffer(frame):
    return b"".join(frame)


@pytest.mark.parametrize("kind", [0x00, 0x01, 0x0B])
def test_packets_in_any_order_fill_one_buffer_whatever_type_they_claim(kind):
    bench, data = Bench(PAGES), bytes(n % 251 for n in range(2880))
    bench.ddp(ddp(1440, data[1440:], push=False, kind=kind), ddp(0, data[:1440], kind=kind))
    assert [buffer(frame)[:2880] for frame in bench.frames] == [data]


def test_without_push_a_frame_ends_where_the_offsets_start_over():
    bench = Bench(PAGES)
    for value in (1, 2, 3):
        for offset in (0, 1440):
            bench.ddp(ddp(offset, [value] * 1440, push=False))
            bench.wait(0.001)
    bench.wait()
    assert [set(buffer(frame)[:2880]) for frame in bench.frames] == [{1}, {2}, {3}]


@pytest.mark.parametrize("copies", [1, 2])
@pytest.mark.parametrize("first", [0, 2])
def test_without_push_an_evenly_paced_sender_falls_into_step(first, copies):
    bench = Bench(PAGES)
    for value in range(1, 20):
        for offset in (0, 750, 1500, 2250)[first if value == 1 else 0 :]:
            for _ in range(copies):
                bench.ddp(ddp(offset, [value] * 750, push=False))
                bench.wait(0.0005)
            bench.wait(0.006)
    bench.wait()
    shown = [set(buffer(frame)[:3000]) for frame in bench.frames]
    assert shown[-16:] == [{value} for value in range(4, 20)]


def test_the_buffer_lasts_while_any_of_it_is_written_and_through_a_pause():
    bench = Bench(PAGES)
    bench.ddp(ddp(0, [7] * 1024))
    for _ in range(5):
        bench.wait(1)
        bench.ddp(ddp(0, [1]))
    assert bench.receiver.merger.live[:2].all()
    bench.wait(3)
    assert not bench.receiver.merger.live.any()
    bench.ddp(ddp(1, [2]))
    assert bench.levels(PAGES[0]) == [1, 2, 7]


def test_a_timecode_is_not_pixels():
    bench = Bench(PAGES)
    packet = ddp(0, [1, 2, 3], flags=0x10)
    bench.ddp(packet[:10] + b"TIME" + packet[10:])
    assert bench.levels(PAGES[0]) == [1, 2, 3]


@pytest.mark.parametrize("fields", [{"device": 250}, {"flags": 0x08}, {"flags": 0x04}])
def test_configuration_storage_and_replies_are_not_pixels(fields):
    bench = Bench(PAGES)
    bench.ddp(ddp(0, b'{"a":1}', **fields))
    assert not bench.frames


def test_a_query_is_handed_on():
    receiver = Bench(PAGES).receiver
    query = (ddp(0, [], push=False, device=251, flags=0x02), ("10.0.0.1", 7))
    assert receiver.receive(Protocol.DDP, [query], 0) == [(Query(251), ("10.0.0.1", 7))]


def test_an_offset_beyond_the_patch_is_reported_and_its_push_still_counts():
    bench = Bench(PAGES[:1])
    bench.ddp(ddp(0, [1], push=False), ddp(3000, [9, 9, 9]))
    assert bench.levels(PAGES[0]) == [1, 0, 0]
    assert [(stray.number, stray.reason) for stray in bench.receiver.strays] == [
        (3000, "unpatched")
    ]


@pytest.mark.parametrize(
    ("packet", "reason"),
    [
        (b"\x41", "too_short"),
        (b"\x81" + bytes(9), "bad_version"),
        (ddp(0, [1, 2])[:-1], "bad_length"),
        (ddp(0, bytes(9217)), "bad_length"),
    ],
)
def test_a_malformed_packet_is_counted(packet, reason):
    bench = Bench(PAGES)
    bench.ddp(packet)
    assert bench.dropped("ddp") == {reason: 1}
