import os
import socket
import sys
from ipaddress import IPv4Interface

import pytest

from controller.manager.diagnosis.host.boards import check_boards
from controller.manager.diagnosis.host.hubs import check_hubs
from controller.manager.diagnosis.host.network import check_buffer, check_interfaces
from controller.manager.diagnosis.host.ports import check_ports
from controller.network.interfaces import Interface
from controller.venue.model import Endpoint
from outputs.board import BoardSpec, Found
from protocols.wire.packets import Protocol
from tests.controller.manager.diagnosis.bench import strip, venue_of
from tests.support.venues import chain, full_ports

SINGLE_TT, MULTI_TT, FULL_SPEED = ("480", "01"), ("480", "02"), ("12", "00")
A, B = "E661000000000001", "E661000000000002"
WALL = BoardSpec("wall", "usb", (), serial=A)


def kinds(findings):
    return [(finding.code, finding.severity) for finding in findings]


def plug(root, hubs, boards):
    devices = {name: {"speed": s, "bDeviceProtocol": p} for name, (s, p) in hubs.items()}
    devices |= {name: {"speed": "12", "serial": serial} for name, serial in boards.items()}
    devices |= {"usb1": {"speed": "480", "bDeviceProtocol": "01"}, "1-0:1.0": {}}
    for name, attributes in devices.items():
        (folder := root / "sys/bus/usb/devices" / name).mkdir(parents=True)
        for attribute, value in attributes.items():
            (folder / attribute).write_text(f"{value}\n")


def two_boards(ports):
    boards = [{"name": n, "driver": "usb", "serial": s} for n, s in (("a", A), ("b", B))]
    chains = [chain(f"{b}{p}", b, p + 1, 300, 1) for b in "ab" for p in range(ports)]
    return venue_of(chains, board=boards, fps=44)


@pytest.mark.parametrize(
    ("hubs", "places", "shared"),
    [
        ({"1-1": SINGLE_TT}, ("1-1.1", "1-1.2"), ["hub 1-1"]),
        ({"1-1": MULTI_TT}, ("1-1.1", "1-1.2"), []),
        ({}, ("1-1", "1-2"), []),
        ({"1-1": SINGLE_TT, "1-1.1": MULTI_TT}, ("1-1.1.1", "1-1.1.2"), []),
        ({"1-1": SINGLE_TT, "1-1.1": FULL_SPEED}, ("1-1.1.1", "1-1.2"), ["hub 1-1"]),
        ({"1-1": MULTI_TT, "1-1.1": FULL_SPEED}, ("1-1.1.1", "1-1.1.2"), ["hub 1-1.1"]),
    ],
)
def test_the_nearest_high_speed_hub_decides_who_shares(tmp_path, hubs, places, shared):
    plug(tmp_path, hubs, dict(zip(places, (A, B), strict=True)))
    found = [Found("usb", serial, "board") for serial in (A, B)]
    for venue in (two_boards(1), None):
        assert [each.subject for each in check_hubs(venue, found, tmp_path)] == shared


# A port of 300 WS2816 takes 300 * 6 * 44 = 79 kB/s.
@pytest.mark.parametrize(("ports", "severity"), [(4, "info"), (6, "warning")])
def test_a_shared_hub_matters_once_the_boards_outgrow_it(tmp_path, ports, severity):
    plug(tmp_path, {"1-1": SINGLE_TT}, {"1-1.1": A, "1-1.2": B})
    assert kinds(check_hubs(two_boards(ports), [], tmp_path)) == [("shared_hub", severity)]


def test_a_serial_board_is_placed_by_its_device(tmp_path):
    plug(tmp_path, {"1-1": SINGLE_TT}, {"1-1.1": A, "1-1.2": ""})
    (tty := tmp_path / "sys/bus/usb/devices/1-1.2/1-1.2:1.0/tty/ttyACM0").mkdir(parents=True)
    (tmp_path / "sys/class/tty").mkdir(parents=True)
    (tmp_path / "sys/class/tty/ttyACM0").symlink_to(tty)
    boards = [
        {"name": "a", "driver": "usb", "serial": A},
        {"name": "b", "driver": "adalight", "device": "/dev/ttyACM0"},
    ]
    venue = venue_of([chain(b, b, 1, 10, 1, chip="ws2812") for b in "ab"], board=boards)
    (finding,) = check_hubs(venue, [], tmp_path)
    assert finding.problem.startswith('Boards "a" and "b" share')


def test_a_board_that_may_not_be_opened_is_not_called_absent():
    locked = Found("usb", None, "pixelgate board", "permission denied. Put a rule in udev.")
    (finding,) = check_boards([locked], [WALL])
    assert (finding.code, finding.severity) == ("usb_permission", "error")
    assert finding.remedy == "Put a rule in udev."
    assert kinds(check_boards([], [WALL])) == [("board_absent", "error")]
    assert kinds(check_boards([Found("usb", A.lower(), "board")], [WALL])) == []


def test_a_serial_device_needs_its_group(tmp_path, monkeypatch):
    (device := tmp_path / "ttyUSB0").touch()
    spec = BoardSpec("bar", "adalight", (), device=str(device))
    assert kinds(check_boards([], [spec])) == []
    monkeypatch.setattr(os, "access", lambda *_: False)
    assert kinds(check_boards([], [spec])) == [("usb_permission", "error")]


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
def test_the_stock_buffer_cap_suits_a_small_venue_only(tmp_path):
    (folder := tmp_path / "proc/sys/net/core").mkdir(parents=True)
    (folder / "rmem_max").write_text("212992\n")
    assert kinds(check_buffer(venue_of(full_ports(32)), tmp_path)) == []
    large = venue_of(full_ports(128))
    (finding,) = check_buffer(large, tmp_path)
    (folder / "rmem_max").write_text(finding.remedy.partition("rmem_max=")[2].partition("`")[0])
    assert kinds(check_buffer(large, tmp_path)) == []


def test_the_holder_of_a_port_is_named():
    with (
        socket.socket(type=socket.SOCK_DGRAM) as udp,
        socket.create_server(("127.0.0.1", 0)) as tcp,
    ):
        udp.bind(("127.0.0.1", 0))
        http, artnet = Endpoint(*tcp.getsockname()), Endpoint(*udp.getsockname())
        findings = list(check_ports(http, {Protocol.ARTNET: artnet}))
        assert kinds(findings) == [("port_in_use", "error"), ("port_in_use", "warning")]
        assert all(f"(process {os.getpid()})" in finding.problem for finding in findings)
        assert kinds(check_ports(http._replace(host="127.0.0.2"), {})) == []


def test_interfaces_against_the_venue():
    def codes(venue, **addresses):
        present = [Interface(name, 1, (IPv4Interface(a),)) for name, a in addresses.items()]
        return [f.code for f in check_interfaces(venue, present) if f.severity != "info"]

    venue = venue_of(strip(1), artnet={"listen": "2.0.0.5:6454"}, sacn={"interfaces": ["eth1"]})
    assert codes(venue, eth1="2.0.0.5/8") == []
    assert codes(venue, eth0="10.0.0.5/24") == ["address_absent", "interface_absent"]
    assert codes(None, lo="127.0.0.1/8") == ["no_network"]
    assert codes(None, eth0="10.0.0.5/24", wlan0="10.0.0.6/24") == ["same_network"]


def test_a_listen_may_be_a_host_name():
    local = {"listen": "localhost:0"}
    venue = venue_of(strip(1), http={"listen": "leds.example.org"}, artnet=local, sacn=local)
    assert [(f.code, f.severity) for f in check_interfaces(venue, [])] == [("no_network", "info")]
