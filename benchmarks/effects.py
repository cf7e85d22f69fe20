"""What a venue costs while it plays by itself."""

import json
import time

from benchmarks.load import RATE
from benchmarks.report import Figure, Result
from benchmarks.trial import FULL_SIZE, GAMMA, series
from benchmarks.usage import cpu_seconds
from controller.effects.catalogue import EFFECTS
from tests.support.pixelgate import Pixelgate
from tests.support.venues import full_ports, loopback_venue

PAIRS = [("rainbow", "twinkle"), ("noise", "water")]
"""A usual cross-fade, and the dearest."""
LONGER_THAN_THE_RUN = 3600


def effects(plan):
    setup = plan.setup(FULL_SIZE, seconds=5)
    chains = full_ports(setup.universes, gamma=GAMMA)
    looks = [{"name": name, "effect": name} for name in EFFECTS]
    venue = loopback_venue(chains, look=[*looks, {"name": "warm", "colour": [255, 160, 60]}])
    with Pixelgate(venue, setup.host) as pixelgate:
        pixelgate.wait_until_ready()
        idle, _ = _watch(pixelgate, setup.seconds)
        _play(pixelgate, "warm", 0)
        still, _ = _watch(pixelgate, setup.seconds)
        figures = [
            Figure("CPU with nothing to play", idle * 100, "%"),
            Figure(
                "CPU for a still look, against that",
                still / idle if idle else None,
                "x",
                ("at most", 1.5),
            ),
        ]
        for leaving, coming in PAIRS:
            _play(pixelgate, leaving, 0)
            _play(pixelgate, coming, LONGER_THAN_THE_RUN)
            cores, rate = _watch(pixelgate, setup.seconds)
            figures += [
                Figure(f"CPU, {leaving} fading to {coming}", cores * 100, "%", ("under", 100)),
                Figure("Frames a second, worst board", rate, "", ("at least", RATE * 0.98)),
            ]
    pixels = sum(chain["pixels"] for chain in chains)
    yield Result(f"Effects with a cross-fade: {pixels:,} pixels", figures, [])


def _play(pixelgate, show, fade):
    body = json.dumps({"show": show, "fade_s": fade})
    assert pixelgate.request("PUT", "/api/v1/zones/all", body)[0] == 200


def _watch(pixelgate, seconds) -> tuple[float, float]:
    """The share of a core, and the worst board's frame rate."""

    def frames():
        return time.monotonic(), series(pixelgate.get("/metrics").decode(), "frames_total")

    time.sleep(1)
    began, before = frames()
    cpu = cpu_seconds(pixelgate.pid)
    time.sleep(seconds)
    cpu = cpu_seconds(pixelgate.pid) - cpu
    ended, after = frames()
    return cpu / seconds, min(b - a for a, b in zip(before, after, strict=True)) / (ended - began)
