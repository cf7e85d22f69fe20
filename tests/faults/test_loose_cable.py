"""One board fails over and over, and the others carry on."""

import logging
import threading
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

from outputs.board import BoardError
from outputs.drivers import DRIVERS
from outputs.writer import Writer
from tests.controller.inside import serve
from tests.firmware.pico import UNIQUE_ID, Pico
from tests.firmware.usb_port import UsbPort, has_umockdev
from tests.outputs.fake_usb import FakeBoard, FakeBus
from tests.outputs.specs import board
from tests.outputs.stock.terminal import Terminal
from tests.support.footprint import footprint, needs_linux
from tests.support.pixelgate import Pixelgate
from tests.support.venues import chain, loopback_venue, ws2816_wire
from tests.support.waiting import TIMEOUT, wait_for_value, wait_until

TIMES = 1000
SOON = 0.0002


def holdings():
    """The event loop's own pool of threads is bounded, and grows as it likes."""
    threads = [each for each in threading.enumerate() if not each.name.startswith("asyncio")]
    return len(threads), psutil.Process().num_fds()


@pytest.fixture
def bus(monkeypatch):
    monkeypatch.setattr("outputs.backoff.RETRY_SECONDS", (0.0, SOON))
    return FakeBus.install(monkeypatch)


class Neighbours:
    """Two sound boards beside the board "loose". All three read one 16-bit pixel."""

    def __init__(self, bus, loose):
        self._boards = [bus.plug(FakeBoard(serial)) for serial in ("B2", "C3")]
        boards = [{"name": b.serial, "driver": "usb", "serial": b.serial} for b in self._boards]
        boards.append({"name": "loose", **loose})
        chains = [chain(each["name"], each["name"], 1, 1, 1, depth=16) for each in boards]
        self.venue = loopback_venue(chains, board=boards)
        self._frames = 0

    def show_next(self, console) -> bytes:
        """Send a new frame just once, see both show it, and return its line bytes."""
        self._frames += 1
        console.levels = {1: self._frames.to_bytes(2) * 3}
        console.send_frame()
        for each in self._boards:
            wait_until(
                lambda b=each: b.device.picture(1) == console.levels[1], "a frame", poll=SOON
            )
        return console.levels[1]

    def assert_undisturbed(self, service):
        for each in self._boards:
            stats = service.pipeline.rig.writers[each.serial].stats
            wait_for_value(lambda stats=stats: stats.frames, self._frames)
            assert (stats.skipped, stats.errors) == (0, 0)


@needs_linux
@pytest.mark.parametrize("fault", ["unplug", "stall", "short"])
def test_a_usb_board_fails_a_thousand_times(bus, make_console, caplog, fault):
    caplog.set_level(logging.INFO, "outputs")
    loose = bus.plug(FakeBoard("A1"))
    others = Neighbours(bus, {"driver": "usb", "serial": "A1"})

    def scenario(service):
        console = make_console("sacn", {}, service.addresses["sacn"])
        stats, before = service.pipeline.rig.writers["loose"].stats, holdings()
        for count in range(1, TIMES + 1):
            if fault == "unplug":
                bus.unplug(loose)
            else:
                loose.faults.append(fault)
            line = others.show_next(console)
            if fault == "unplug":
                bus.plug(loose)
            wait_until(
                lambda n=count, line=line: (
                    stats.reconnects == n and loose.device.picture(1) == line
                ),
                "the board to return with the picture",
                poll=SOON,
            )
        others.assert_undisturbed(service)
        assert (stats.errors, len(bus.handles)) == (TIMES, 3)
        wait_for_value(holdings, before)

    serve(others.venue, scenario)
    assert 0 < sum('"loose"' in message for message in caplog.messages) < 40


@needs_linux
def test_a_serial_board_is_unplugged_a_thousand_times(bus, make_console, cleanup, tmp_path):
    terminal = cleanup.enter_context(Terminal(tmp_path / "board"))
    others = Neighbours(bus, {"driver": "awa", "device": str(terminal.path)})

    def scenario(service):
        console = make_console("sacn", {}, service.addresses["sacn"])
        stats, before = service.pipeline.rig.writers["loose"].stats, holdings()
        for _ in range(TIMES):
            terminal.unplug()
            others.show_next(console)
            wait_until(lambda: not stats.up, "the loss to be noticed", poll=SOON)
            terminal.plug()
            wait_until(lambda: stats.up and b"Awa" in terminal.read(), "a frame", poll=SOON)
        others.assert_undisturbed(service)
        assert stats.reconnects == TIMES
        wait_for_value(holdings, before)

    serve(others.venue, scenario)


def test_the_log_ends_on_the_truth_about_a_board_after_lines_were_left_out(bus, caplog):
    now, attempts = [0.0], iter(range(100))

    def fail(_):
        raise BoardError(f"fault {next(attempts, 'for good')}")

    writer = Writer(board(), replace(DRIVERS["virtual"], open=fail), lambda: now[0])
    writer.start()
    try:
        wait_for_value(lambda: writer.stats.problem, "fault for good")
        lines = len(caplog.messages)
        now[0] = 61.0
        wait_for_value(lambda: caplog.messages[-1], 'board "wall" is down: fault for good')
    finally:
        writer.stop()
        writer.join(TIMEOUT)
    assert lines == 10
    assert 'more ups and downs of board "wall" were not logged' in caplog.messages[10]


@pytest.mark.skipif(not has_umockdev(), reason="needs umockdev and its Python bindings")
def test_a_replugged_pico_returns_where_libusb_is_not_told_of_it(cleanup, make_console):
    """As in a container: the bundled libusb heeds only the kernel, which umockdev cannot play."""
    usb = cleanup.enter_context(UsbPort())
    pico = {"name": "pico", "driver": "usb", "serial": UNIQUE_ID.hex().upper()}
    pixelgate = Pixelgate(loopback_venue([chain("bar", "pico", 1, 1, 1)], board=[pico]))
    pixelgate.env |= usb.env
    usb.plug(Pico())
    cleanup.enter_context(pixelgate).wait_until_ready()
    assert "libusb_package/libusb" in Path(f"/proc/{pixelgate.pid}/maps").read_text()
    make_console("sacn", {1: b"abc"}, pixelgate.listening("sacn")).send_frame()

    def wait_until_lit():
        wait_until(lambda: ws2816_wire(b"abc", 1) in usb.frames(1, "ws2816"), "the picture")
        wait_for_value(lambda: pixelgate.metric("pixelgate_board_up"), 1)

    wait_until_lit()
    descriptors = []
    for _ in range(3):
        usb.unplug()
        wait_for_value(lambda: pixelgate.metric("pixelgate_board_up"), 0)
        usb.plug(Pico())
        wait_until_lit()
        descriptors.append(footprint(pixelgate).descriptors)
    assert descriptors[-1] <= descriptors[0]
    assert pixelgate.stop() == 0
