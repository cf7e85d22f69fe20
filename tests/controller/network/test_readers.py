import random
import select
import socket
import sys

import pytest

from controller.network.inlet import Inlet
from controller.network.readers import ManyReader, PortableReader
from controller.venue.model import Endpoint
from protocols.wire.packets import Protocol
from tests.protocols.bench import Bench
from tests.support.packets import ddp, e131


def read_with(reader_type, family, host, frames):
    """What a reader makes of each frame's packets, and what a receiver then shows."""
    bench, read = Bench([1, 2, 3]), []
    with socket.socket(family, socket.SOCK_DGRAM) as udp, socket.socket(family, udp.type) as desk:
        udp.bind((host, 0))
        udp.setblocking(False)
        desk.connect(udp.getsockname())
        reader = reader_type(udp)
        assert reader() is None
        for packets in frames:
            wanted = len(read) + len(packets)
            for packet in packets:
                desk.send(packet)
            while len(read) < wanted and select.select([udp], [], [], 5)[0]:
                batch = reader()
                assert {sender for _, sender in batch.datagrams()} == {desk.getsockname()}
                read += [packet for packet, _ in batch.datagrams()]
                bench.receiver.receive(Protocol.SACN, batch, bench.now)
            bench.wait()
    return read, bench.frames, bench.receiver.counts


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has recvmmsg")
@pytest.mark.parametrize(
    ("family", "host"), [(socket.AF_INET, "127.0.0.1"), (socket.AF_INET6, "::1")]
)
def test_both_readers_give_the_same_packets_and_the_same_show(network, family, host):
    dice, frames = random.Random(1), []
    for number in range(30):
        good = [e131(u, dice.randbytes(dice.choice([512, 512, 512, 9])), number) for u in (1, 2, 3)]
        odd = [b"", good[0][:-1], good[1][:120], dice.randbytes(1500)]
        frames.append(dice.sample(good + dice.sample(odd, 2), 5))
    with network.host().inside():
        many, portable = (read_with(r, family, host, frames) for r in (ManyReader, PortableReader))
    assert many == portable
    assert many[0] == [packet for packets in frames for packet in packets]
    assert len(many[1]) == 30


@pytest.mark.parametrize("size", [2071, 8962, 9216])
def test_a_jumbo_ddp_packet_is_shown(size):
    bench, data = Bench(range(65_537, 65_555)), random.Random(size).randbytes(size)
    inlet = Inlet(Protocol.DDP, Endpoint("127.0.0.1", 0), 18)
    with inlet.socket, socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as desk:
        desk.sendto(ddp(0, data), inlet.address)
        select.select([inlet.socket], [], [], 5)
        bench.receiver.receive(Protocol.DDP, inlet.drain(), bench.now)
    bench.wait()
    assert b"".join(bench.frames[0])[:size] == data
