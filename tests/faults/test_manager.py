"""Either process fails, and the other does what it should."""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from tests.outputs.stock.terminal import Terminal
from tests.support.footprint import needs_linux
from tests.support.pixelgate import PROGRAM
from tests.support.process import Process
from tests.support.venues import chain, loopback_venue
from tests.support.waiting import TIMEOUT, wait_for_value, wait_until

pytestmark = needs_linux

VENUE = loopback_venue([chain("bar", "wall", 1, 1, universe=1)])


def manager_of(pixelgate):
    return wait_until(lambda: started_manager(pixelgate), "a manager", poll=0.001)


def started_manager(pixelgate):
    """While it starts, libraries have short-lived children of their own."""
    for child in psutil.Process(pixelgate.pid).children():
        with suppress(psutil.Error):
            if "controller.manager" in child.cmdline():
                return child
    return None


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def wait_for_page(pixelgate, times=1):
    wait_until(lambda: pixelgate.log.count("the page is back") == times, "another manager")


def test_the_page_has_a_process_of_its_own_at_a_lower_priority(run_pixelgate):
    pixelgate = run_pixelgate(VENUE)
    engine, manager = psutil.Process(pixelgate.pid), manager_of(pixelgate)
    assert not engine.net_connections("tcp")
    assert int(pixelgate.address.rpartition(":")[2]) in [
        c.laddr.port for c in manager.net_connections("tcp")
    ]
    assert not manager.net_connections("udp")
    assert manager.nice() > engine.nice()


@pytest.mark.parametrize("blow", ["SIGKILL", "SIGSTOP"])
def test_a_board_follows_the_console_while_the_manager_is_replaced(
    run_pixelgate, make_console, cleanup, tmp_path, blow
):
    terminal = cleanup.enter_context(Terminal(tmp_path / "board"))
    board = {"name": "wall", "driver": "adalight", "device": str(terminal.path)}
    bar = chain("bar", "wall", 1, 1, universe=1, chip="ws2812")
    pixelgate = run_pixelgate(loopback_venue([bar], board=[board]))
    console = make_console("sacn", {1: b"abc"}, pixelgate.listening("sacn"))
    first = manager_of(pixelgate)
    with console.live():
        terminal.wait_for(b"abc")
        first.send_signal(signal.Signals[blow])
        console.levels = {1: b"xyz"}
        terminal.wait_for(b"xyz")
        wait_for_page(pixelgate)
    assert is_gone(first)
    assert pixelgate.metric("pixelgate_manager_restarts_total") == 1
    assert pixelgate.metric("pixelgate_board_reconnects_total") == 0


def test_a_new_manager_carries_on_with_the_show_and_not_with_a_broken_file(run_pixelgate):
    pixelgate = run_pixelgate(VENUE)
    pixelgate.request("PUT", "/api/v1/chains/bar/pattern", json.dumps({"pattern": "red"}))
    pixelgate.venue_path.write_text("[[chain", encoding="utf-8")
    os.kill(pixelgate.pid, signal.SIGHUP)
    pixelgate.wait_for_log("was not reloaded")
    manager_of(pixelgate).kill()
    wait_for_page(pixelgate)
    status = pixelgate.status()
    assert [(each["name"], each["pattern"]) for each in status["chains"]] == [("bar", "red")]
    assert "venue.toml:1" in status["reload_problem"]


def test_a_reload_asked_for_while_there_is_no_manager_is_not_lost(run_pixelgate):
    pixelgate = run_pixelgate(VENUE)
    manager_of(pixelgate).kill()
    pixelgate.wait_for_log("the page is down")
    pixelgate.venue_path.write_text(VENUE.replace('"bar"', '"door"'), encoding="utf-8")
    os.kill(pixelgate.pid, signal.SIGHUP)
    pixelgate.wait_for_log("the venue was reloaded")
    assert [each["name"] for each in pixelgate.status()["chains"]] == ["door"]


def test_ctrl_c_while_the_manager_starts_ends_both_quietly():
    # In a group of its own, as a shell would start it.
    with Process(["setsid", PROGRAM, "run", "venue.toml"]) as pixelgate:
        (pixelgate.folder / "venue.toml").write_text(VENUE, encoding="utf-8")
        manager = manager_of(pixelgate)
        assert os.getpgid(manager.pid) != pixelgate.pid
        os.killpg(pixelgate.pid, signal.SIGINT)
        assert pixelgate.wait() == 0
        wait_until(lambda: is_gone(manager), "the manager to end")
        assert "Traceback" not in pixelgate.log


def test_a_manager_whose_engine_has_already_gone_does_not_wait_for_the_link():
    argv, pipe = [sys.executable, "-m", "controller.manager", "-1"], subprocess.PIPE
    with subprocess.Popen(argv, stdin=pipe, stdout=pipe) as manager:
        assert manager.wait(TIMEOUT) == 0


def test_a_hung_engine_is_not_called_healthy(run_pixelgate):
    pixelgate = run_pixelgate(VENUE)
    manager = manager_of(pixelgate)
    os.kill(pixelgate.pid, signal.SIGSTOP)
    wait_for_value(lambda: pixelgate.request("GET", "/healthz")[0], 503)
    assert pixelgate.metric("pixelgate_frame_loop_up") == 0
    assert "engine_stalled" in [each["code"] for each in pixelgate.status()["findings"]]
    os.kill(pixelgate.pid, signal.SIGCONT)
    wait_for_value(lambda: pixelgate.request("GET", "/healthz")[0], 200)
    assert manager_of(pixelgate) == manager


@pytest.mark.parametrize("stopped", [False, True])
@pytest.mark.parametrize("end", ["SIGKILL", "SIGTERM"])
def test_no_process_outlives_the_run(run_pixelgate, end, stopped):
    pixelgate = run_pixelgate(VENUE)
    manager = manager_of(pixelgate)
    if stopped:
        manager.suspend()
    assert pixelgate.stop(signal.Signals[end]) == (0 if end == "SIGTERM" else -signal.SIGKILL)
    wait_until(lambda: is_gone(manager), "the manager to end")
    assert "Traceback" not in pixelgate.log
