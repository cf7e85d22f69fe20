"""The installed program says why a console cannot find it, or reach it."""

import socket

import pytest

from tests.support.needs import needs_program
from tests.support.ola import Olad
from tests.support.packets import ARTNET_PORT, DDP_PORT, ddp
from tests.support.polls import artpoll
from tests.support.venues import chain, venue
from tests.support.waiting import wait_until

CHAINS = [chain("bar", "wall", 1, 1, universe=1), chain("roof", "wall", 2, 1, ddp_offset=0)]
POLL = artpoll(), ARTNET_PORT
QUERY = ddp(0, b"", push=False, device=251, flags=0x02), DDP_PORT
EVERYONE = "255.255.255.255"


def findings(pixelgate, code):
    return [each for each in pixelgate.status()["findings"] if each["code"] == code]


def wait_for(pixelgate, code):
    wait_until(lambda: findings(pixelgate, code), f"the finding {code}")
    return findings(pixelgate, code)


@pytest.fixture
def hosts(network):
    desk, stage = network.pair()
    for interface in ("all", "eth0"):
        stage.run("sh", "-c", f"echo 0 > /proc/sys/net/ipv4/conf/{interface}/rp_filter")
    return desk, stage


def ask(desk, address, question, to):
    desk.ip(f"address add {address}/32 dev eth0")
    with desk.udp_socket() as udp:
        udp.bind((address, 0))
        udp.sendto(question[0], (to, question[1]))


@pytest.mark.parametrize(
    ("address", "theirs", "question", "to", "gateway"),
    [
        ("2.0.0.10", "2.0.0.0/8", POLL, "10.77.0.2", False),
        ("192.168.1.5", "192.168.1.0/24", POLL, EVERYONE, True),
        ("10.0.0.5", "10.0.0.0/24", QUERY, "10.77.0.2", False),
    ],
)
def test_a_console_on_another_network_is_named_with_both_networks(
    hosts, run_pixelgate, address, theirs, question, to, gateway
):
    desk, stage = hosts
    if gateway:
        stage.ip(f"route add default via {desk.address}")
    pixelgate = run_pixelgate(venue(CHAINS), stage)
    ask(desk, address, question, to)
    (finding,) = wait_for(pixelgate, "other_network")
    assert all(each in finding["problem"] for each in (address, theirs, "10.77.0.0/24"))
    assert pixelgate.metric("pixelgate_finding_active", code="other_network") == 1


def test_a_console_that_is_answered_through_a_router_is_no_finding(hosts, run_pixelgate):
    router, stage = hosts
    stage.ip(f"route add default via {router.address}")
    pixelgate = run_pixelgate(venue(CHAINS), stage)
    for address in ("192.168.5.5", "10.77.0.9", "203.0.113.9"):
        ask(router, address, POLL, stage.address)
    (finding,) = wait_for(pixelgate, "other_network")
    assert finding["subject"] == "console 203.0.113.9"
    assert "`allow` under [artnet]" in finding["remedy"]


@needs_program("olad")
def test_olad_that_starts_after_us_is_blamed_and_not_the_cable(hosts, run_pixelgate):
    _, stage = hosts
    pixelgate = run_pixelgate(venue(CHAINS[:1]), stage)
    with Olad(stage, "artnet", receives=[1]) as olad:
        (taken,) = wait_for(pixelgate, "port_taken")
        assert f"port 6454 goes to olad (process {olad.pid})" in taken["problem"]
        (silence,) = wait_for(pixelgate, "nothing_arriving")
        assert "olad" in silence["remedy"]
        assert "cable" not in silence["remedy"]
    wait_until(lambda: not findings(pixelgate, "port_taken"), "the finding to clear")


def test_of_the_programs_that_were_there_first_only_one_on_our_very_address_takes_unicast(
    hosts, run_pixelgate, cleanup
):
    desk, stage = hosts
    for place in [("0.0.0.0", ARTNET_PORT), ("127.0.0.1", ARTNET_PORT), (stage.address, DDP_PORT)]:
        other = cleanup.enter_context(stage.udp_socket())
        other.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        other.bind(place)
    pixelgate = run_pixelgate(venue(CHAINS), stage)
    (taken,) = wait_for(pixelgate, "port_taken")
    assert f"port 4048 of {stage.address}" in taken["problem"]

    # The system agrees.
    udp = cleanup.enter_context(desk.udp_socket())
    for packet, port in (POLL, QUERY):
        udp.sendto(packet, (stage.address, port))
    for each in (udp, other):
        each.settimeout(5)
    assert (udp.recv(2048)[:7], other.recv(2048)) == (b"Art-Net", QUERY[0])
