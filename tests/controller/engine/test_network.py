import socket
import struct

import pytest
from sacn.messages.universe_discovery import UniverseDiscoveryPacket

from protocols.wire.packets import Protocol
from tests.controller import inside
from tests.support.packets import CID, SACN_PORT, e131, multicast_group
from tests.support.venues import chain, venue
from tests.support.waiting import wait_for_value

CHAINS = [chain("bar", "wall", 1, 1, universe=1)]


@pytest.fixture
def hosts(network):
    return network.pair()


def serve(stage, scenario, **tables):
    """Run `scenario(network)` in a thread, beside a controller in this process."""

    # Threads begin in the namespace of the thread that starts them.
    with stage.inside():
        inside.serve(venue(CHAINS, **tables), lambda service: scenario(service.engine.network))


def test_the_pages_that_a_console_announces_make_one_listing(hosts, cleanup):
    desk, stage = hosts
    udp, universes = cleanup.enter_context(desk.udp_socket()), tuple(range(100, 800))

    def scenario(network):
        for page in UniverseDiscoveryPacket.make_multiple_uni_disc_packets(
            tuple(CID), "Desk", list(universes)
        ):
            udp.sendto(bytes(page.getBytes()), ("239.255.250.214", SACN_PORT))
        wait_for_value(
            lambda: [(e.address, e.name, e.universes) for e in network.directory.listings()],
            [(desk.address, "Desk", universes)],
        )

    serve(stage, scenario)


def test_a_sync_address_that_is_also_patched_keeps_its_group_when_sync_moves(hosts, cleanup):
    desk, stage = hosts
    udp = cleanup.enter_context(desk.udp_socket())

    def scenario(_):
        always = {multicast_group(1), multicast_group(64214)}
        for sequence, address in enumerate([7000, 1, 7001, 0]):
            packet = e131(1, [1], sequence, sync_address=address)
            udp.sendto(packet, (multicast_group(1), SACN_PORT))
            wait_for_value(
                lambda: {group for group in stage.groups() if group.startswith("239.")},
                always | {multicast_group(address or 1)},
            )

    serve(stage, scenario, sacn={"timeout_s": 60})


def test_packets_lost_in_ipv6_count_as_sacns(hosts, cleanup):
    _, stage = hosts
    udp = cleanup.enter_context(stage.udp_socket(socket.AF_INET6))

    def scenario(network):
        inlet = network.inlets[Protocol.SACN]
        inlet.twin.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)

        def overflow():
            # UDP_SEGMENT: one call delivers 50 packets, too quickly for any reader.
            segments = [(socket.IPPROTO_UDP, 103, struct.pack("H", 1000))]
            udp.sendmsg([bytes(50_000)], segments, 0, ("::1", SACN_PORT))
            return inlet.kernel_drops() > 0

        wait_for_value(overflow, True)

    serve(stage, scenario)


def test_ipv4_carries_on_when_another_program_has_the_port_in_ipv6(hosts, cleanup, caplog):
    _, stage = hosts
    other = cleanup.enter_context(stage.udp_socket(socket.AF_INET6))
    other.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
    other.bind(("::", SACN_PORT))
    serve(stage, lambda _: wait_for_value(lambda: multicast_group(1) in stage.groups(), True))
    assert "IPv4 only" in caplog.text
