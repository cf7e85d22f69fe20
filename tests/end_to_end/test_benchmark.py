"""The benchmark still runs. Its figures depend on the machine, so they are not judged here."""

import json

import numpy as np
import pytest

from benchmarks.load import Sent
from benchmarks.plan import Plan
from benchmarks.release import why_no_release
from benchmarks.report import Figure
from benchmarks.rows import ROWS
from benchmarks.steadiness import stillness
from tests.support.needs import needs_program

pytestmark = needs_program("cc")


def run(network, row, **asked) -> dict:
    plan = Plan(network.host(), universes=64, seconds=0.25, protocol="sacn", pacing="burst")
    results = list(ROWS[row](plan._replace(**asked)))
    assert all(result.title in result.as_text() for result in results)
    saved = json.loads(json.dumps([result.as_json() for result in results]))
    return {figure["name"]: figure["value"] for result in saved for figure in result["figures"]}


@pytest.mark.parametrize(("protocol", "pacing"), [("sacn", "burst"), ("artnet", "paced")])
def test_a_small_load_is_counted_and_arrives_after_gamma(network, protocol, pacing):
    figures = run(network, "standard", universes=33, protocol=protocol, pacing=pacing)
    assert figures["Packets lost, of 363"] == 0
    assert "Frames lost, of 22" in figures
    assert figures["Last frame exact"]
    assert figures["Ratio to the floor"] > 0


@needs_program("olad")
def test_olad_and_the_sacn_package_take_in_the_same_load(network):
    figures = run(network, "peers", universes=24)
    assert figures["olad: universes heard"] == 24
    assert figures["olad: packets lost"] >= 0
    assert figures["sacn package: packets lost"] >= 0
    assert figures["Ratio to olad"] > 0


PROOFS = {
    "latency": "Median, ratio",
    "spread": "First board to last, median",
    "merge": "Last frame is the highest of both",
    "picture": "Every supply was limiting",
    "watched": "Every page stayed open",
    "effects": "CPU, noise fading to water",
    "steady": "Editing: saves",
    "reloads": "After the last reload",
    "release": "CPU per packet, ratio",
    "scale": "CPU, ratio",
    "idle": "CPU after the source has gone",
    "capacity": "Most with no packet or frame lost",
    "overload": "Oldest picture seen",
}
MAY_BE_ZERO = {"idle", "capacity"}


@pytest.mark.parametrize("row", [row for row in ROWS if row not in ("standard", "peers")])
def test_every_other_row_gives_its_figure(network, row):
    if row == "release" and (reason := why_no_release()):
        pytest.skip(reason)
    figure = run(network, row)[PROOFS[row]]
    assert figure >= 0 if row in MAY_BE_ZERO else figure > 0


def test_a_figure_that_could_not_be_measured_misses_its_target():
    verdicts = [Figure("Ratio", value, "x", ("under", 1)).met for value in (0.9, 1, None)]
    assert verdicts == [True, False, False]


def test_a_sender_that_stalls_spoils_the_result():
    due = np.arange(44) / 44
    steady = Sent(0, 44, due, due, due, wire_seconds=0, stolen_seconds=0)
    assert steady.flaws() == []
    stalled = steady._replace(first_packet=due + 0.01 * (np.arange(44) == 7))
    assert stalled.flaws() == ["1 of 44 frames left late"]


def test_a_picture_that_stops_or_never_comes_counts_as_standing_still():
    frames = np.arange(45) / 44
    assert stillness(frames, 0, 1).percent == 0
    assert stillness(np.delete(frames, range(12, 22)), 0, 1) == pytest.approx((25, 250))
    assert stillness([], 0, 1) == (100, 1000)
