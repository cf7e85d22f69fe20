"""MQTT on the installed program, with mosquitto on loopback."""

import os
import signal
import time

import pytest
import trustme

from tests.controller.shows.files import fseq
from tests.end_to_end.remotes import (
    BLUE,
    DARK,
    LOOKS,
    WARM,
    choose,
    finding,
    reload,
    remote,
    sees,
    two_zones,
    zone,
)
from tests.support.mosquitto import Mosquitto, Watcher, needs_mosquitto, reserved_port
from tests.support.pixelgate import PROGRAM, Server
from tests.support.venues import chain, loopback_venue
from tests.support.waiting import wait_for_value, wait_until

pytestmark = needs_mosquitto

BAR = "pixelgate/zone/bar"
STATUS = "pixelgate/host/controller/status"
LIGHT = "homeassistant/light/pixelgate/zone-bar/config"


@pytest.fixture
def port(cleanup):
    return cleanup.enter_context(reserved_port()).getsockname()[1]


@pytest.fixture
def mqtt(port):
    return {"broker": f"127.0.0.1:{port}"}


def lights(watcher):
    topics = {topic for topic, _ in watcher.heard.copy() if topic.startswith("homeassistant/light")}
    return {config["name"]: config for topic in topics if (config := watcher.json(topic))}


def test_a_building_finds_the_zones_and_works_them(run_pixelgate, cleanup, port, mqtt):
    cleanup.enter_context(Mosquitto(port))
    home = cleanup.enter_context(Watcher(port))
    home.send(f"{BAR}/set", {"effect": "blue"}, retain=True)
    home.send("homeassistant/light/pixelgate/zone-old/config", {"name": "old"}, retain=True)
    home.send("homeassistant/light/other/lamp/config", {"name": "lamp"}, retain=True)
    server = run_pixelgate(two_zones(mqtt=mqtt))
    wait_for_value(lambda: home.last(STATUS), b"online")
    wait_for_value(lambda: set(lights(home)), {"bar", "Tür #2", "lamp"})
    assert home.json(LIGHT)["effect_list"] == ["Warm white", "blue"]
    assert (remote(server)["dropped"]["retained"], zone(server)["show"]) == (1, None)

    door = lights(home)["Tür #2"]
    for payload, colour in [
        ({"state": "ON", "effect": "Warm white", "brightness": 51}, (51, 32, 12)),
        ({"color": {"r": 10, "g": 20, "b": 30}, "brightness": 255}, (10, 20, 30)),
        ({"state": "OFF", "transition": 0.1}, DARK),
        ("on", (10, 20, 30)),
        ("RELEASE", DARK),
    ]:
        home.send(door["command_topic"], payload)
        sees(server, colour, "c1")
    for payload in ("{", "{}", {"brightness": 300}, {"effect": "../x"}, "[" * 4000, "x" * 5000):
        home.send(f"{BAR}/set", payload)
    wait_for_value(lambda: [remote(server)["dropped"][k] for k in ("refused", "too_large")], [5, 1])

    choose(server, show="blue", level=0.4)
    wait_for_value(lambda: home.json(f"{BAR}/state")["effect"], "blue")
    assert home.json(f"{BAR}/state")["brightness"] == 102
    home.send("pixelgate/blackout/set", "ON")
    health = "pixelgate/host/controller/health"
    wait_until(lambda: "blackout" in home.json(health)["findings"], "a finding in the health")

    home.send("homeassistant/status", "online")
    wait_for_value(lambda: home.count(LIGHT), 2)
    reload(server, two_zones(("bar",), mqtt=mqtt))
    wait_for_value(
        lambda: (set(lights(home)), home.last(door["state_topic"])), ({"bar", "lamp"}, b"")
    )
    assert zone(server)["level"] == 0.4
    reload(server, two_zones(("bar",)))
    wait_for_value(lambda: (set(lights(home)), home.last(STATUS)), ({"lamp"}, b"offline"))
    assert "Traceback" not in server.log


def test_the_show_goes_on_while_the_broker_is_absent_frozen_or_restarted(run_pixelgate, port, mqtt):
    server = run_pixelgate(two_zones(mqtt=mqtt))
    assert "refused" in finding(server, "mqtt_unreachable")
    assert server.metric("pixelgate_remote_up") == 0
    with Mosquitto(port) as broker:
        wait_for_value(lambda: server.metric("pixelgate_remote_up"), 1)
        os.kill(broker.pid, signal.SIGSTOP)
        choose(server, show="blue")
        sees(server, BLUE)
    with Mosquitto(port), Watcher(port) as home:
        wait_for_value(lambda: home.last(STATUS), b"online")
        assert (home.json(f"{BAR}/state")["effect"], home.json(LIGHT)["name"]) == ("blue", "bar")
        assert "Traceback" not in server.log
        server.stop(signal.SIGKILL)
        wait_for_value(lambda: home.last(STATUS), b"offline")


def test_an_installer_is_led_to_the_right_certificate_and_password(
    run_pixelgate, cleanup, port, mqtt
):
    authority = trustme.CA()
    cleanup.enter_context(Mosquitto(port, ("leds", "grün 42"), authority.issue_cert("127.0.0.1")))
    mqtt |= {"username": "leds", "tls": True}
    server = run_pixelgate(two_zones(mqtt=mqtt | {"password": "grün 41"}))
    assert "not trusted" in finding(server, "mqtt_certificate")
    authority.cert_pem.write_to_path(server.folder / "ca.pem")
    mqtt["ca_file"] = "ca.pem"
    reload(server, two_zones(mqtt=mqtt | {"password": "grün 41"}))
    assert "user name or password" in finding(server, "mqtt_login")
    served = [server.get(f"/api/v1/{path}").decode() for path in ("status", "venue", "venue/forms")]
    reload(server, two_zones(mqtt=mqtt | {"password_file": "secret.txt"}))
    assert "secret.txt cannot be read" in finding(server, "mqtt_file")
    (server.folder / "secret.txt").write_bytes("grün 42 \r\n".encode("utf-16"))
    wait_until(lambda: remote(server)["up"], "a connection")
    assert [text for text in (*served, server.log) if "n 41" in text or "n 42" in text] == []


def test_one_staff_page_works_a_display_of_two_hosts(cleanup, tmp_path, port, mqtt):
    nodes = ["north", "south"]
    (tmp_path / "shows").mkdir()
    (tmp_path / "shows/count.fseq").write_bytes(fseq([[n] * 3 for n in range(251)], step=250))
    text = loopback_venue(
        [chain(node, node, 1, 1, universe=1) for node in nodes],
        board=[{"name": node, "driver": "virtual", "host": node} for node in nodes],
        zone=[{"name": "bar", "chains": nodes, "fade_s": 0}],
        look=LOOKS,
        mqtt=mqtt,
    )
    (tmp_path / "venue.toml").write_text(text, encoding="utf-8")

    def start(node):
        argv = [PROGRAM, "run", tmp_path / "venue.toml", "--node", node]
        return cleanup.enter_context(Server(argv)).wait_until_ready()

    with Mosquitto(port), Watcher(port) as home:
        north = start("north")
        choose(north, show="count")
        wait_until(lambda: north.wire("north")[0] > 4, "the show to be under way")
        south = start("south")
        wait_until(
            lambda: north.wire("north") == south.wire("south") != bytes(6), "the same frame", 30
        )
        wait_for_value(lambda: remote(north)["peers"], ["south"])
        choose(south, show="blue")
        sees(north, BLUE, "north")
        time.sleep(0.5)
        assert home.count(f"{BAR}/choice") == 2
        home.send(f"{BAR}/set", {"effect": "Warm white"})
        sees(north, WARM, "north")
        sees(south, WARM, "south")
    # Apart, each obeys its own page. The release is the later, and outlasts a restart.
    choose(north, show="blue")
    choose(south)
    south.stop()
    sees(north, BLUE, "north")
    with Mosquitto(port):
        start("south")
        sees(north, DARK, "north")
