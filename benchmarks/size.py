"""How the cost follows the venue's size, and what remains of it without input."""

import time

from benchmarks.peers import SACN_ADDRESS
from benchmarks.report import Figure, Result, flaws
from benchmarks.trial import FULL_SIZE, GAMMA, try_out
from benchmarks.usage import cpu_seconds
from tests.support.pixelgate import Pixelgate
from tests.support.venues import full_ports, venue

TIMEOUT_SECONDS = 3
"""An sACN source counts as lost after 2.5."""
START_UP_SECONDS = 10
"""Until then the diagnosis is still working through the patch."""


def scale(plan):
    large = plan.setup(2240, seconds=4)
    small = large._replace(universes=max(2, large.universes // 10))
    large = large._replace(universes=10 * small.universes)
    _, least = _start_and_try(small._replace(universes=1, seconds=min(1, small.seconds)))
    runs = [_start_and_try(setup) for setup in (small, large)]
    pairs = {
        ("CPU", "%"): [100 * trial.cost.cpu / trial.sent.seconds for _, trial in runs],
        ("Start-up", "s"): [seconds for seconds, _ in runs],
        ("Added memory", "MB"): [trial.megabytes - least.megabytes for _, trial in runs],
    }
    figures = []
    for (name, unit), (few, many) in pairs.items():
        figures += [
            Figure(f"{name} at {small.universes:,}", few, unit),
            Figure(f"{name} at {large.universes:,}", many, unit),
            Figure(f"{name}, ratio", many / few if few > 0 else None, "x", ("at most", 11)),
        ]
    (_, few), (_, many) = runs
    spoilt = flaws(small=few, large=many)
    spoilt += [f"large: {many.cost.lost} packets were lost, and cost nothing"] * bool(
        many.cost.lost
    )
    yield Result(f"Ten times the universes: {large}", figures, spoilt)


def _start_and_try(setup):
    pixelgate = Pixelgate(setup.venue(), setup.host)
    start = time.monotonic()
    with pixelgate:
        pixelgate.wait_until_ready()
        return time.monotonic() - start, try_out(setup, pixelgate)


def idle(plan):
    setup = plan.sacn_only().setup(FULL_SIZE, seconds=6)
    fresh, left = idle_percent(setup, Pixelgate)
    figures = [
        Figure("CPU before any input", fresh, "%", ("under", 1)),
        Figure("CPU after the source has gone", left, "%", ("under", 1)),
    ]
    yield Result(f"No input: {setup.universes:,} universes", figures, [])


def idle_percent(setup, program) -> tuple[float, float]:
    """Of a core, before any input and after the source has gone."""
    # With the default settings, because keeping up the multicast groups is idle work too.
    defaults = venue(full_ports(setup.universes, gamma=GAMMA))
    with program(defaults, setup.host) as pixelgate, setup.load() as load:
        pixelgate.wait_until_ready()

        def percent_after(pause):
            time.sleep(pause)
            start = cpu_seconds(pixelgate.pid)
            time.sleep(setup.seconds)
            return 100 * (cpu_seconds(pixelgate.pid) - start) / setup.seconds

        fresh = percent_after(min(START_UP_SECONDS, 2 * setup.seconds))
        load.send(setup.warm_up_frames, SACN_ADDRESS)
        return fresh, percent_after(TIMEOUT_SECONDS)
