import select
import socket
import sys
from contextlib import closing

import pytest

from controller.errors import StartError
from controller.network.inlet import Inlet
from controller.venue.model import Endpoint
from protocols.wire.packets import Protocol

ANY_PORT = Endpoint("127.0.0.1", 0)


@pytest.fixture
def sender():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as opened:
        yield opened


def test_a_backlog_is_read_in_order_in_bounded_passes(sender, monkeypatch):
    monkeypatch.setattr("controller.network.readers.BATCH", 128)
    with closing(Inlet(Protocol.SACN, ANY_PORT, 1)) as inlet:
        for number in range(300):
            sender.sendto(number.to_bytes(2), inlet.address)
        passes = []
        while sum(map(len, passes)) < 300 and select.select([inlet.socket], [], [], 5)[0]:
            passes.append([int.from_bytes(packet) for packet, _ in inlet.drain().datagrams()])
    assert max(map(len, passes)) < 300
    assert [number for batch in passes for number in batch] == list(range(300))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux counts drops by socket")
def test_what_a_full_buffer_loses_is_counted(sender):
    with closing(Inlet(Protocol.SACN, ANY_PORT, 1)) as inlet:
        inlet.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 8192)
        for _ in range(200):
            sender.sendto(bytes(638), inlet.address)
        read = len(inlet.drain().rows)
        assert read < 200
        assert inlet.kernel_drops() == 200 - read


def test_a_capped_buffer_is_reported_with_the_cure(monkeypatch, caplog):
    class Capped(socket.socket):
        def setsockopt(self, level, option, value):
            super().setsockopt(level, option, min(value, 100_000))

    monkeypatch.setattr(socket, "socket", Capped)
    Inlet(Protocol.SACN, ANY_PORT, 4).close()
    assert not caplog.text
    Inlet(Protocol.SACN, ANY_PORT, 512).close()
    assert "caps the sACN receive buffer" in caplog.text
    assert "sysctl -w" in caplog.text


def test_a_port_that_is_not_shared_is_named(sender):
    sender.bind(ANY_PORT)
    taken = Endpoint(*sender.getsockname())
    with pytest.raises(StartError, match=f"Art-Net .* UDP port {taken.port}: another program"):
        Inlet(Protocol.ARTNET, taken, 1)
