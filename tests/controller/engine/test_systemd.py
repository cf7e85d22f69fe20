"""What systemd is told, heard on a socket of the test's own. The words are from sd_notify(3)."""

import asyncio
import os
import signal
import socket
import sys

import pytest

from controller.engine.systemd import feed_watchdog
from tests.support.pixelgate import Pixelgate
from tests.support.venues import chain, loopback_venue
from tests.support.waiting import TIMEOUT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


@pytest.fixture
def systemd(monkeypatch):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as link:
        link.bind("")
        link.settimeout(TIMEOUT)
        monkeypatch.setenv("NOTIFY_SOCKET", "@" + link.getsockname()[1:].decode())
        monkeypatch.setenv("WATCHDOG_USEC", "300000")
        monkeypatch.delenv("WATCHDOG_PID", raising=False)
        yield link


def heard(link, word):
    while word not in (message := link.recv(4096).decode()):
        pass
    return message


def test_a_run_reports_readiness_life_reloads_and_its_end(systemd):
    with Pixelgate(loopback_venue([chain("bar", "wall", 1, 1, universe=1)])) as pixelgate:
        assert systemd.recv(4096).startswith(b"READY=1\n")
        assert heard(systemd, "WATCHDOG") == "WATCHDOG=1"
        pixelgate.venue_path.write_text("[[chain", encoding="utf-8")
        os.kill(pixelgate.pid, signal.SIGHUP)
        assert heard(systemd, "RELOADING").startswith("RELOADING=1\nMONOTONIC_USEC=")
        assert "refused" in heard(systemd, "READY=1")
        os.kill(pixelgate.pid, signal.SIGTERM)
        assert heard(systemd, "STOPPING") == "STOPPING=1"


def test_the_watchdog_is_not_fed_while_the_frame_loop_is_dead(systemd):
    answers = [True, False, False]
    with pytest.raises(IndexError):
        asyncio.run(feed_watchdog(lambda: answers.pop(0)))
    systemd.setblocking(False)
    assert systemd.recv(4096) == b"WATCHDOG=1"
    with pytest.raises(BlockingIOError):
        systemd.recv(4096)
