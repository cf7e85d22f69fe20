"""tshark reads the levels and polls that we send."""

from protocols.wire import artnet
from tests.support.needs import needs_program
from tests.support.packets import ARTNET_PORT
from tests.support.pcap import ramp
from tests.support.pixelgate import PROGRAM
from tests.support.process import Process
from tests.support.tshark import Tap
from tests.support.waiting import wait_until

pytestmark = needs_program("tshark")


def test_our_artdmx_and_artpoll(network, cleanup, tmp_path):
    desk, stage = network.pair()
    tap = cleanup.enter_context(Tap(desk, tmp_path / "tap.pcap"))
    udp = cleanup.enter_context(desk.udp_socket())
    levels = [artnet.encode_dmx(0x7FFF, ramp(0), 255), artnet.encode_dmx(0x123, ramp(0, 3), 1)]
    for packet in (*levels, artnet.encode_poll()):
        udp.sendto(packet, (stage.interfaces[0].broadcast, ARTNET_PORT))

    fields = ["header.opcode", "output.universe", "output.length", "output.sequence"]
    rows = tap.dissect("artnet", *(f"artnet.{field}" for field in fields))
    assert [[int(value, 0) for value in row if value] for row in rows] == [
        [0x5000, 0x7FFF, 512, 255],
        [0x5000, 0x123, 4, 1],
        [0x2000],
    ]
    assert tap.complaints() == []


def test_the_demos_sacn(network, cleanup, tmp_path):
    laptop = network.host()
    tap = cleanup.enter_context(Tap(laptop, tmp_path / "tap.pcap", "lo"))
    with Process([PROGRAM, "demo"], laptop):
        wait_until(lambda: ["1"] in tap.dissect("acn", "acn.dmx.universe"), "universe 1")
    assert tap.complaints() == []
