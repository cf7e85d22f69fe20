"""The cost of this program against that of the last release, taken from git's history."""

import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

from benchmarks.report import Figure, Result, flaws
from benchmarks.size import idle_percent
from benchmarks.trial import FULL_SIZE, try_out
from tests.support.network import Network
from tests.support.pixelgate import Pixelgate

RELEASE = "1ec84e5"
TURNS = 3
NOT_RISEN = ("at most", 1.05)
"""Two runs of one program differ by about so much."""
_GIT = "git", "-C", Path(__file__).parents[1]


def why_no_release() -> str | None:
    look = [*_GIT, "cat-file", "-e", RELEASE]
    found = shutil.which("git") and not subprocess.run(look, capture_output=True).returncode
    return None if found else f"it needs a git clone that has commit {RELEASE}"


def against_release(plan):
    if reason := why_no_release():
        yield Result(f"Against release {RELEASE}", [], [reason])
        return
    with tempfile.TemporaryDirectory(prefix="pixelgate-") as folder:
        archive = subprocess.check_output([*_GIT, "archive", RELEASE])
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        subprocess.run([sys.executable, "-m", "compileall", "-qq", folder], check=True)

        def released(venue, host):
            pixelgate = Pixelgate(venue, host)
            pixelgate.env["PYTHONPATH"] = folder
            return pixelgate

        for setup in plan.every_setup([512, FULL_SIZE], 4, protocols=["sacn"], pacings=["burst"]):
            yield _busy(setup, released)
        yield _idle(plan.sacn_only().setup(FULL_SIZE, seconds=10), released)


def _busy(setup, released) -> Result:
    """They take turns, so that both meet the same moods of the machine."""
    with (
        Pixelgate(setup.venue(), setup.host) as ours,
        released(setup.venue(), setup.host) as theirs,
    ):
        both = [each.wait_until_ready() for each in (ours, theirs)]
        turns = [[try_out(setup, each) for each in both] for _ in range(TURNS)]
    now, before = (median(turn[side].cost.per_packet for turn in turns) for side in (0, 1))
    figures = [
        Figure("CPU per packet", now, "us"),
        Figure("CPU per packet, release", before, "us"),
        Figure("CPU per packet, ratio", now / before, "x", NOT_RISEN),
    ]
    spoilt = [flaw for new, old in turns for flaw in flaws(pixelgate=new, release=old)]
    return Result(f"Against release {RELEASE}: {setup}", figures, spoilt)


def _idle(setup, released) -> Result:
    """At the same time, each in a namespace of its own."""
    with Network() as network, ThreadPoolExecutor(1) as pool:
        theirs = pool.submit(idle_percent, setup._replace(host=network.host()), released)
        pairs = zip(idle_percent(setup, Pixelgate), theirs.result(), strict=True)
    figures = []
    for when, (now, before) in zip(("before any input", "after input"), pairs, strict=True):
        figures += [Figure(f"CPU {when}", now, "%"), Figure(f"CPU {when}, release", before, "%")]
    return Result(f"Against release {RELEASE}: idle at {setup.universes:,} universes", figures, [])
