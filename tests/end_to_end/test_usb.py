"""From UDP to pyusb's bulk writes. The bus is emulated, so the controller runs in this process."""

import struct
import zlib

import pytest

from tests.controller.inside import serve
from tests.end_to_end.looks import SCENE_CHAINS, SCENE_WIRES
from tests.outputs.fake_usb import FakeBoard, FakeBus
from tests.support.pcap import ramp
from tests.support.venues import loopback_venue

LOAD, SHOW = 2, 3


def message(kind, port_mask=0, lines=()) -> bytes:
    """Built from docs/usb-protocol.md."""
    body = b"".join(line + bytes(-len(line) % 4) for line in lines)
    checked = b"PXGT" + struct.pack("<HHI", kind, port_mask, len(body)) + body
    whole = checked + struct.pack("<I", zlib.crc32(checked))
    return whole + bytes(-len(whole) % 64)


@pytest.mark.parametrize("protocol", ["artnet", "sacn"])
def test_two_usb_boards_are_sent_the_bytes_that_virtual_ones_show(
    monkeypatch, make_console, protocol
):
    bus = FakeBus.install(monkeypatch)
    devices = {"left": bus.plug(FakeBoard("A1")), "right": bus.plug(FakeBoard("B2"))}
    boards = [{"name": name, "driver": "usb", "serial": d.serial} for name, d in devices.items()]
    first, second, third = SCENE_WIRES.values()
    expected = {
        "left": [message(LOAD, 0b0000_0001, [first]), message(SHOW)],
        "right": [message(LOAD, 0b1000_0001, [second, third]), message(SHOW)],
    }

    def last_writes():
        return {name: list(device.written)[-2:] for name, device in devices.items()}

    def show(service):
        levels = {universe: ramp(universe - 1) for universe in (1, 2, 3)}
        console = make_console(protocol, levels, service.addresses[protocol])
        console.send_until(last_writes, expected)

    serve(loopback_venue(SCENE_CHAINS, board=boards), show)
    assert devices["right"].device.picture(8) == third
