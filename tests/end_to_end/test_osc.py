"""OSC on the installed program, over loopback."""

import subprocess
import sys
import time

import psutil

from tests.end_to_end.remotes import (
    BLUE,
    DARK,
    WARM,
    choose,
    finding,
    reload,
    remote,
    sees,
    two_zones,
    zone,
)
from tests.support.needs import needs_program
from tests.support.osc import Panel, bundle, message
from tests.support.venues import FREE_PORT
from tests.support.waiting import wait_for_value, wait_until


def port_of(server):
    host, port = remote(server)["address"].split(":")
    return host, int(port)


@needs_program("oscsend")
def test_oscsend_works_the_zones(run_pixelgate):
    server = run_pixelgate(two_zones(osc={"listen": FREE_PORT}))
    for words, colour in [
        (["/zone/bar/show", "s", "warm white"], WARM),
        (["/zone/bar/level", "f", "0.2"], (51, 32, 12)),
        (["/zone/bar/level", "hd", "1", "0.1"], WARM),
        (["/zone/bar/show", "S", "blue"], BLUE),
        (["/zone/bar/colour", "iii", "10", "20", "30"], (10, 20, 30)),
        (["/zone/bar/off", "I"], DARK),
        (["/zone/bar/toggle", "T"], (10, 20, 30)),
        (["/zone/BAR/show/warm_white"], WARM),
        (["/blackout", "i", "1"], DARK),
        (["/blackout", "F"], WARM),
        (["/zone/bar/release"], DARK),
    ]:
        subprocess.run(["oscsend", *map(str, port_of(server)), *words], check=True)
        sees(server, colour)
    assert zone(server)["source"] == "none"
    wait_for_value(lambda: server.metric("pixelgate_remote_commands_total", protocol="osc"), 11)


def test_panels_follow_the_staff_page_and_strangers_are_told_nothing(run_pixelgate, cleanup):
    wall, tablet, scanner = (cleanup.enter_context(Panel()) for _ in range(3))
    stranger = cleanup.enter_context(Panel("127.0.0.2"))
    osc = {"listen": FREE_PORT, "allow": ["127.0.0.1"], "feedback": [wall.address]}
    server = run_pixelgate(two_zones(osc=osc))
    stranger.sendto(message("/zone/Tür__2/show", "blue"), port_of(server))
    for packet in (b"hello", message("/zone/attic/on"), b"/" + bytes(4099)):
        scanner.sendto(packet, port_of(server))
    tablet.sendto(message("/state"), port_of(server))

    choose(server, show="Warm white", level=0.5)
    wanted = {"/zone/bar/level": 0.5, "/zone/bar/show": "Warm white", "/zone/bar/on": 1}
    wanted |= {"/zone/bar/show/Warm_white": 1, "/zone/bar/show/blue": 0, "/zone/Tür__2/on": 0}
    for panel in (wall, tablet):
        wait_for_value(lambda panel=panel: {key: panel.shown().get(key) for key in wanted}, wanted)
    assert "127.0.0.2" in finding(server, "osc_not_allowed")
    assert "no such zone" in finding(server, "osc_refused")
    assert stranger.shown() == scanner.shown() == {}
    for reason in ("not_allowed", "damaged", "too_large", "refused"):
        assert server.metric("pixelgate_remote_dropped_total", reason=reason) == 1


def test_a_faders_flood_ends_on_its_last_value_and_loses_no_button(run_pixelgate, cleanup):
    server, panel = run_pixelgate(two_zones(osc={"listen": FREE_PORT})), Panel()
    cleanup.enter_context(panel).connect(port_of(server))
    for step in range(100):
        panel.send(bundle(*(message("/zone/bar/level", (step + n) % 9 / 10) for n in range(20))))
        if step == 50:
            panel.send(message("/zone/bar/show/blue", 1.0))
            panel.send(message("/zone/bar/show/blue", 0.0))
    panel.send(message("/zone/bar/level", 1.0))
    sees(server, BLUE)
    assert remote(server)["commands"] < 200


def test_osc_waits_for_its_port_follows_reloads_and_outlives_a_manager(run_pixelgate, cleanup):
    squatter, panel = (cleanup.enter_context(Panel()) for _ in range(2))
    address, osc = squatter.getsockname(), {"listen": squatter.address}
    server = run_pixelgate(two_zones(osc=osc))
    assert "in use" in finding(server, "osc_port")
    squatter.close()
    wait_until(lambda: remote(server)["up"], "the port")

    # Feedback now goes to pixelgate's own port, and must not be taken for commands.
    reload(server, two_zones(("pub",), osc=osc | {"reply_port": address[1]}))
    wait_until(lambda: panel.sendto(message("/state"), address) and remote(server)["peers"], "it")
    time.sleep(0.5)
    assert (remote(server)["commands"], zone(server, "pub")["source"]) == (0, "none")

    (manager,) = psutil.Process(server.pid).children()
    manager.kill()
    wait_until(lambda: not manager.is_running(), "the manager's end")

    def play():
        panel.sendto(message("/zone/pub/show", "blue"), address)
        try:
            return zone(server, "pub")["show"]
        except OSError:
            return None

    wait_for_value(play, "blue")
    reload(server, two_zones())
    wait_for_value(lambda: server.status()["remotes"], [])


def test_a_manager_imports_neither_until_it_is_asked_to():
    code = "import sys, controller.manager.process; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "controller.manager.remote.remotes" in modules
    assert [name for name in modules if {"osc", "mqtt", "pythonosc"} & set(name.split("."))] == []
