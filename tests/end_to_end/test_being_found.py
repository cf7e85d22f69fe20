"""Consoles poll the installed program."""

import os
import signal
import time

import pytest

from tests.support.needs import needs_program
from tests.support.network import THIS_HOST
from tests.support.packets import ARTNET_PORT, DDP_PORT, artdmx, ddp
from tests.support.pcap import ramp
from tests.support.polls import Reply, artpoll, read_replies
from tests.support.tshark import Tap
from tests.support.venues import chain, full_ports, loopback_venue, venue, ws2816_wire
from tests.support.waiting import TIMEOUT, wait_for_value

CHAINS = [chain("bar", "wall", 1, 170, universe=1)]
IDENTITY = ["oem", "mac", "websupport", "dhcpused"]


@pytest.fixture
def poller(cleanup):
    def make(host, address="0.0.0.0", port=ARTNET_PORT):
        udp = cleanup.enter_context(host.udp_socket())
        udp.bind((address, port))
        return udp

    return make


def test_each_network_is_told_our_address_on_it_at_every_poll(network, run_pixelgate, poller):
    office, stage = network.pair()
    desk = network.host()
    network.cable(desk, stage)
    run_pixelgate(venue(full_ports(6)), stage)
    for host, ours in zip((office, desk), stage.interfaces, strict=True):
        udp = poller(host)
        for _ in range(2):
            udp.sendto(artpoll(), (ours.broadcast, ARTNET_PORT))
            told = [(reply.ip, reply.addresses) for reply in read_replies(udp, 6)]
            assert told == [(ours.address, [address]) for address in range(6)]


def test_a_poll_from_another_port_is_answered_there_and_at_6454(network, run_pixelgate, poller):
    desk, stage = network.pair()
    run_pixelgate(venue(CHAINS), stage)
    standard, other = poller(desk), poller(desk, port=0)
    other.sendto(artpoll(), (stage.address, ARTNET_PORT))
    assert read_replies(standard, 1)[0].addresses == read_replies(other, 1)[0].addresses == [0]


@pytest.mark.parametrize("showing", [False, True])
def test_a_question_to_the_second_address_is_answered_from_it(
    network, run_pixelgate, poller, showing
):
    desk, stage = network.pair()
    stage.ip("address add 10.77.0.50/24 dev eth0 valid_lft 600 preferred_lft 600")
    pixelgate = run_pixelgate(venue([*CHAINS, chain("roof", "wall", 2, 1, ddp_offset=0)]), stage)
    udp = poller(desk)
    udp.settimeout(TIMEOUT)
    mac = bytes.fromhex(stage.run("cat", "/sys/class/net/eth0/address").replace(":", ""))
    if showing:
        udp.sendto(artdmx(0, ramp(0)), (stage.address, ARTNET_PORT))
        pixelgate.wait_for_wires({"bar": ws2816_wire(ramp(0), 170)})
    for address, by_dhcp in [("10.77.0.50", 0x02), (stage.address, 0)]:
        udp.sendto(artpoll(), (address, ARTNET_PORT))
        packet, sender = udp.recvfrom(2048)
        assert (sender, Reply(packet).ip) == ((address, ARTNET_PORT), address)
        assert (packet[201:207], packet[212] & 0x02) == (mac, by_dhcp)
        udp.sendto(ddp(0, b"", push=False, device=251, flags=0x02), (address, DDP_PORT))
        assert udp.recvfrom(2048)[1] == (address, DDP_PORT)


def test_a_console_that_wishes_it_hears_of_a_merge_and_of_a_new_patch(
    network, run_pixelgate, poller
):
    desk, other_desk, stage = network.lan(3)
    pixelgate = run_pixelgate(venue(full_ports(2)), stage)
    watcher, other, node = poller(desk), poller(other_desk), (stage.address, ARTNET_PORT)
    for udp, on_change in [(watcher, True), (other, True), (other, False)]:
        udp.sendto(artpoll(on_change=on_change), node)
        read_replies(udp, 2)

    for udp, state in [(watcher, 0x80), (other, 0x88)]:
        udp.sendto(artdmx(1, ramp(0)), node)
        (news,) = read_replies(watcher, 1)
        assert (news.addresses, news.good_output) == ([1], state)
    pixelgate.venue_path.write_text(venue(full_ports(3)), encoding="utf-8")
    os.kill(pixelgate.pid, signal.SIGHUP)
    assert [reply.addresses for reply in read_replies(watcher, 3)] == [[0], [1], [2]]
    other.setblocking(False)
    with pytest.raises(BlockingIOError):
        other.recv(2048)


def test_a_poller_on_this_computer_is_answered(network, run_pixelgate, poller):
    laptop = network.host()
    run_pixelgate(venue(CHAINS), laptop)
    udp = poller(laptop, "127.0.0.1", 0)
    udp.sendto(artpoll(), ("127.0.0.1", ARTNET_PORT))
    assert read_replies(udp, 1)[0].ip == "127.0.0.1"


def test_a_poller_beyond_a_router_is_answered_only_if_private_or_allowed(
    network, run_pixelgate, poller
):
    router, stage = network.pair()
    stage.run("ip", "route", "add", "default", "via", router.address)
    pixelgate = run_pixelgate(venue(CHAINS, artnet={"allow": ["198.51.100.7"]}), stage)
    pollers = []
    for address in ("203.0.113.9", "192.168.5.5", "198.51.100.7"):
        router.run("ip", "address", "add", address, "dev", "lo")
        pollers.append(poller(router, address))
        pollers[-1].sendto(artpoll(), (stage.address, ARTNET_PORT))
    stranger, *welcome = pollers
    assert [read_replies(udp, 1)[0].ip for udp in welcome] == [stage.address] * 2
    assert pixelgate.metric("pixelgate_packets_total") == 3
    stranger.setblocking(False)
    with pytest.raises(BlockingIOError):
        stranger.recv(2048)


def test_a_tool_that_polls_without_pause_gets_few_replies_and_the_show_goes_on(
    run_pixelgate, poller, make_console
):
    pixelgate = run_pixelgate(loopback_venue(CHAINS))
    address, udp = pixelgate.listening("artnet"), poller(THIS_HOST, "127.0.0.1", 0)
    started = time.monotonic()
    for sent in range(20, 1001, 20):
        for _ in range(20):
            udp.sendto(artpoll(), address)
        wait_for_value(lambda: pixelgate.metric("pixelgate_packets_total"), sent)
    make_console("artnet", {1: ramp(0)}, address).light(
        pixelgate, {"bar": ws2816_wire(ramp(0), 170)}
    )
    pixelgate.stop()
    seconds = time.monotonic() - started
    udp.setblocking(False)
    replies = []
    with pytest.raises(BlockingIOError):
        replies.extend(iter(lambda: udp.recv(2048), None))
    assert 1 <= len(replies) <= 3 + seconds


@needs_program("tshark")
@pytest.mark.parametrize(("universes", "replies"), [(16, 16), (256, 255)])
def test_tshark_reads_our_replies_without_complaint(
    network, cleanup, run_pixelgate, poller, tmp_path, universes, replies
):
    desk, stage = network.pair()
    artnet = {"first_address": 0x108, "name": "Foyer"}
    run_pixelgate(venue(full_ports(universes), artnet=artnet), stage)
    tap, udp = cleanup.enter_context(Tap(desk, tmp_path / "tap.pcap")), poller(desk)
    udp.sendto(artpoll(), (stage.address, ARTNET_PORT))
    *_, last = read_replies(udp, replies)

    names = ["ip_address", "port_nr", "short_name", "netswitch", "bind_index", "num_ports"]
    rows = tap.dissect("artnet.poll_reply", *(f"artnet.poll_reply.{name}" for name in names))
    assert {tuple(row[:3]) for row in rows} == {(stage.address, "6454", "Foyer")}
    assert int(rows[0][3], 0) == 1
    assert [int(row[4], 0) for row in rows] == list(range(1, replies + 1))
    assert sum(int(row[5]) for row in rows) == universes
    mac = stage.run("cat", "/sys/class/net/eth0/address").strip()
    rows = tap.dissect("artnet.poll_reply", *(f"artnet.poll_reply.{name}" for name in IDENTITY))
    assert {tuple(row) for row in rows} == {("0x00ff", mac, "1", "0")}
    assert tap.complaints() == []

    udp.sendto(last.packet[:100], (stage.address, ARTNET_PORT))
    assert tap.complaints(), "tshark should object to a reply that is cut short"
