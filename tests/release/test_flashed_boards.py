"""A Pico that was flashed with the release works with today's program, under the same serial."""

import pytest

from tests.firmware.pico import Pico
from tests.firmware.usb_port import UsbPort, has_umockdev
from tests.release.released import RELEASE
from tests.support.pixelgate import PROGRAM, Pixelgate
from tests.support.process import Process
from tests.support.venues import chain, loopback_venue
from tests.support.waiting import wait_for_value

pytestmark = pytest.mark.skipif(
    not has_umockdev(), reason="needs umockdev, gir1.2-umockdev-1.0, python3-gi and libusb-1.0-0"
)

FLASH_ID, SERIAL = bytes.fromhex("e6605838832b4a21"), "E6605838832B4A21"
LEVELS = bytes.fromhex("1122 3344 5566  ff0001")
# Both datasheets put green first.
LINES = {(1, "ws2816"): bytes.fromhex("3344 1122 5566"), (8, "ws2812"): bytes.fromhex("00ff01")}


@pytest.fixture
def usb(cleanup):
    usb = cleanup.enter_context(UsbPort())
    usb.plug(Pico((RELEASE / "pixelgate.uf2").read_bytes(), FLASH_ID))
    return usb


def test_it_is_listed_under_its_serial(usb):
    with Process([PROGRAM, "boards"], env=usb.env) as boards:
        assert boards.wait() == 0
        assert f'serial = "{SERIAL}"' in boards.log


def test_it_shows_the_consoles_picture(usb, cleanup, make_console):
    chains = [
        chain("arch", "pico", port=1, pixels=1, universe=1, depth=16),
        chain("bar", "pico", port=8, pixels=1, universe=1, chip="ws2812", channel=7),
    ]
    board = {"name": "pico", "driver": "usb", "serial": SERIAL}
    pixelgate = Pixelgate(loopback_venue(chains, board=[board]))
    pixelgate.env |= usb.env
    cleanup.enter_context(pixelgate).wait_until_ready()
    wait_for_value(lambda: pixelgate.metric("pixelgate_board_up", board="pico"), 1)
    make_console("sacn", {1: LEVELS}, pixelgate.listening("sacn")).send_frame()
    wait_for_value(
        lambda: {line: set(filter(any, usb.frames(*line))) for line in LINES},
        {line: {data} for line, data in LINES.items()},
    )
    assert pixelgate.metric("pixelgate_board_errors_total", board="pico") == 0
