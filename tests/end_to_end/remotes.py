"""A venue of two zones, for OSC and MQTT to work."""

import json
import os
import signal

from tests.support.venues import chain, loopback_venue, ws2816_wire
from tests.support.waiting import wait_for_value, wait_until

LOOKS = [{"name": "Warm white", "colour": [255, 160, 60]}, {"name": "blue", "colour": [0, 0, 255]}]
WARM, BLUE, DARK = (255, 160, 60), (0, 0, 255), (0, 0, 0)


def two_zones(zones=("bar", "Tür #2"), **tables):
    chains = [chain(f"c{n}", "wall", n + 1, 1, universe=n + 1) for n in range(2)]
    zones = [{"name": name, "chains": [f"c{n}"], "fade_s": 0} for n, name in enumerate(zones)]
    return loopback_venue(chains, zone=zones, look=LOOKS, **tables)


def sees(server, colour, chain="c0"):
    server.wait_for_wires({chain: ws2816_wire(bytes(colour), 1)})


def choose(server, zone="bar", **change):
    """With no change, it releases the zone."""
    method, body = ("PUT", json.dumps(change)) if change else ("DELETE", None)
    headers = {"Content-Type": "application/json"}
    assert server.request(method, f"/api/v1/zones/{zone}", body, headers)[0] == 200


def zone(server, name="bar"):
    return json.loads(server.get(f"/api/v1/zones/{name}"))


def remote(server):
    (only,) = server.status()["remotes"]
    return only


def finding(server, code):
    def found():
        return next((each for each in server.status()["findings"] if each["code"] == code), None)

    return wait_until(found, code, poll=0.1)["problem"]


def reload(server, text):
    generation = server.status()["generation"]
    server.venue_path.write_text(text, encoding="utf-8")
    os.kill(server.pid, signal.SIGHUP)
    wait_for_value(lambda: server.status()["generation"], generation + 1)
