"""The usb driver, through pyusb itself."""

import logging
import sys

import pytest

from outputs.board import BoardError
from outputs.drivers import DRIVERS, discover
from outputs.usb_protocol import Info
from outputs.virtual_device import VirtualDevice
from tests.outputs.fake_usb import FakeBoard, FakeBus
from tests.outputs.specs import board, filled
from tests.support.waiting import wait_for_value, wait_until

WALL = board(driver="usb", serial="a1")
ROOF = board(name="roof", driver="usb", serial="B2")


@pytest.fixture
def bus(monkeypatch):
    monkeypatch.delenv("PIXELGATE_USB_ID", raising=False)
    return FakeBus.install(monkeypatch)


def show(rig, value, *watched):
    """Submit to every board, and wait until the watched ones show it."""
    rig.submit({name: filled(writer.spec, value) for name, writer in rig.writers.items()})
    expect(value, *watched)


def expect(value, *watched):
    lines = [bytes([value]) * 300] * len(watched)
    wait_for_value(lambda: [fake.device.picture(1) for fake in watched], lines)


def test_each_board_gets_its_own_picture_by_serial_and_keeps_it_after_a_stop(bus, start_rig):
    roof, wall = bus.plug(FakeBoard("B2")), bus.plug(FakeBoard("A1"))
    roof.configuration = 0
    rig = start_rig(WALL, ROOF)
    rig.submit({"wall": filled(WALL, 1), "roof": filled(ROOF, 2)})
    expect(1, wall)
    expect(2, roof)
    stats = rig.writers["wall"].stats
    wait_for_value(lambda: stats.bytes_written, sum(map(len, wall.written)))
    rig.stop()
    expect(1, wall)
    assert not bus.handles


def test_a_board_plugged_in_late_gets_the_latest_frame_and_the_search_disturbs_nobody(
    bus, start_rig, caplog
):
    roof = bus.plug(FakeBoard("B2"))
    rig = start_rig(WALL, ROOF)
    stats = rig.writers["wall"].stats
    wait_until(lambda: "Plugged in: B2" in stats.problem, "the other board to be named")
    show(rig, 1, roof)
    show(rig, 2, roof)
    caplog.clear()
    opened, searches = roof.opened, bus.searches
    wait_until(lambda: bus.searches > searches + 10, "more searches")
    assert [found.serial for found in discover()] == ["B2"]
    assert roof.opened == opened
    assert not caplog.records
    expect(2, bus.plug(FakeBoard("A1")))
    wait_until(lambda: stats.up, "the board")
    assert (stats.problem, stats.errors, stats.reconnects, stats.skipped) == (None, 0, 0, 1)


def test_an_unplug_under_a_still_picture_is_noticed_and_the_picture_returns(bus, start_rig, caplog):
    caplog.set_level(logging.INFO)
    wall = bus.plug(FakeBoard("A1"))
    rig = start_rig(WALL)
    stats = rig.writers["wall"].stats
    show(rig, 7, wall)
    bus.unplug(wall)
    wait_until(lambda: not stats.up, "the board to go down")
    bus.plug(wall)
    expect(7, wall)
    wait_for_value(lambda: caplog.messages.count('board "wall" is up'), 2)
    assert 'board "wall" is down: it was unplugged or lost power.' in caplog.messages
    assert (stats.reconnects, stats.errors, len(bus.handles)) == (1, 1, 1)


@pytest.mark.parametrize("fault", ["stall", "timeout", "short", "corrupt"])
@pytest.mark.parametrize("good_writes", [0, 1], ids=["load", "show"])
def test_a_failed_write_is_made_good_without_another_frame(bus, start_rig, fault, good_writes):
    wall = bus.plug(FakeBoard("A1"))
    rig = start_rig(WALL)
    show(rig, 1, wall)
    wall.faults.extend([None] * good_writes + [fault])
    show(rig, 2, wall)
    stats = rig.writers["wall"].stats
    wait_for_value(lambda: (stats.up, stats.errors, stats.reconnects), (True, 1, 1))
    assert len(bus.handles) == 1


def test_a_board_that_glitches_now_and_then_is_reopened_at_once_each_time(
    bus, start_rig, monkeypatch
):
    monkeypatch.setattr("outputs.writer.POLL_SECONDS", 3600)
    monkeypatch.setattr("outputs.backoff.RETRY_SECONDS", (0.0, 3600))
    wall = bus.plug(FakeBoard("A1"))
    rig = start_rig(WALL)
    for value in range(1, 37):
        if value % 12 == 0:
            wall.faults.append("stall")
        show(rig, value, wall)
    assert rig.writers["wall"].stats.errors == 3


def test_a_hung_board_costs_the_other_no_frame(bus, start_rig, monkeypatch):
    monkeypatch.setattr("outputs.usb.TIMEOUT_MS", 120_000)
    wall, roof = bus.plug(FakeBoard("A1")), bus.plug(FakeBoard("B2"))
    rig = start_rig(WALL, ROOF)
    wall.answering.clear()
    for value in range(1, 11):
        show(rig, value, roof)
    assert wall.device.picture(1) is None
    wall.answering.set()
    expect(10, wall)
    assert rig.writers["roof"].stats.skipped == 0


@pytest.mark.parametrize(
    ("info", "words"),
    [
        (Info(version=2), "version 2, but this pixelgate speaks version 1. Upgrade"),
        (Info(capacity=120), "300 bytes, but the board holds 120. Use at most 20 pixels"),
    ],
)
def test_an_unfit_board_is_explained_and_sent_nothing(bus, info, words):
    wall = bus.plug(FakeBoard("A1", VirtualDevice(info)))
    with pytest.raises(BoardError, match=words):
        DRIVERS["usb"].open(WALL)
    assert not wall.written
    assert not bus.handles


@pytest.mark.skipif(sys.platform != "linux", reason="the remedy is Linux's")
def test_missing_permission_comes_with_the_udev_rule(bus):
    bus.plug(FakeBoard("A1")).permitted = False
    with pytest.raises(BoardError, match=r'permission denied.*idVendor}=="1209".*/etc/udev'):
        DRIVERS["usb"].open(WALL)
    (found,) = discover()
    assert found.serial is None
    assert "permission denied" in found.problem


def test_a_board_in_use_elsewhere_is_left_to_its_owner(bus):
    wall = bus.plug(FakeBoard("A1"))
    wall.claimed_by = "another process"
    with pytest.raises(BoardError, match="another program"):
        DRIVERS["usb"].open(WALL)
    assert not wall.written


def test_another_gadget_with_the_test_id_is_never_opened(bus):
    gadget = bus.plug(FakeBoard("A1", kind=(0xFF, 0, 0)))
    bus.plug(FakeBoard("B2"))
    (found,) = discover()
    assert (found.driver, found.serial, found.problem) == ("usb", "B2", None)
    assert (gadget.opened, bus.handles) == (0, set())


def test_a_serial_with_escape_codes_goes_no_further(bus):
    bus.plug(FakeBoard("\x1b[2J"))
    (found,) = discover()
    assert found.serial is None
    assert "no serial number" in found.problem


def test_boards_with_an_id_of_their_own(bus, monkeypatch):
    bus.plug(FakeBoard("A1", usb_id=(0x1209, 0xABCD)))
    assert discover() == []
    monkeypatch.setenv("PIXELGATE_USB_ID", "1209:ABcd")
    assert [found.serial for found in discover()] == ["A1"]
    monkeypatch.setenv("PIXELGATE_USB_ID", "1209")
    assert "like 1209:0001" in discover()[0].problem
