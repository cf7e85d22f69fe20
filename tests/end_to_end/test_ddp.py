"""A DDP sender finds the installed program, asks its size and lights it."""

import json
from importlib.metadata import version

import pytest

from tests.support.network import THIS_HOST
from tests.support.packets import DDP_PORT, ddp
from tests.support.pcap import ramp
from tests.support.venues import chain, loopback_venue, venue, ws2816_wire
from tests.support.waiting import TIMEOUT

QUERY = 0x02
CHAINS = [
    chain("roof", "wall", 1, 500, ddp_offset=3000),
    chain("door", "wall", 2, 100, ddp_offset=4500, depth=16),
]


def ask(udp, to, device):
    udp.settimeout(TIMEOUT)
    udp.sendto(ddp(0, b"", push=False, device=device, flags=QUERY), to)
    reply = udp.recv(2048)
    assert reply[:10] == bytes([0x45, 0, 0, device, 0, 0, 0, 0]) + (len(reply) - 10).to_bytes(2)
    return json.loads(reply[10:] or "null")


def test_xlights_discovers_us_by_broadcast_and_pushes_by_broadcast(network, cleanup, run_pixelgate):
    desk, stage = network.pair()
    pixelgate = run_pixelgate(venue(CHAINS), stage)
    udp = cleanup.enter_context(desk.udp_socket())
    everyone = (desk.interfaces[0].broadcast, DDP_PORT)

    status = ask(udp, everyone, 251)["status"]
    assert (status["man"], status["ver"]) == ("pixelgate", version("pixelgate"))
    # With "ports" in it, xLights would set 0 channels.
    assert ask(udp, everyone, 250) == {"config": {"offset": 3000, "bytes": 1500 + 600}}

    frame = ramp(0, 2100)
    for at in (0, 1440):
        udp.sendto(ddp(3000 + at, frame[at : at + 1440], push=False), (stage.address, DDP_PORT))
    udp.sendto(ddp(0, b"", kind=0x80), everyone)
    pixelgate.wait_for_wires(
        {"roof": ws2816_wire(frame[:1500], 500), "door": ws2816_wire(frame[1500:], 100, depth=16)}
    )
    assert pixelgate.metric("pixelgate_packets_dropped_total") == 0


@pytest.mark.parametrize("device", [1, 246])
def test_any_other_query_gets_the_empty_reply(run_pixelgate, device):
    pixelgate = run_pixelgate(loopback_venue(CHAINS))
    with THIS_HOST.udp_socket() as udp:
        assert ask(udp, pixelgate.listening("ddp"), device) is None


def test_the_port_stays_closed_while_no_chain_reads_ddp(run_pixelgate):
    pixelgate = run_pixelgate(loopback_venue([chain("bar", "wall", 1, 1, universe=1)]))
    assert set(pixelgate.status()["listening"]) == {"artnet", "sacn"}
