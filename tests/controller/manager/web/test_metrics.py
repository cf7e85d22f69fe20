"""What a scrape says."""

import asyncio
import re
from pathlib import Path

from prometheus_client.parser import text_string_to_metric_families

from controller.manager.diagnosis.finding import Finding
from controller.manager.web.metrics import scrape
from tests.controller.rehearsal import Rehearsal


def families(rehearsal, findings=()):
    manager = rehearsal.manager()
    manager.diagnosis.findings = findings
    return list(text_string_to_metric_families(asyncio.run(scrape(manager)).decode()))


def values(rehearsal, name, findings=()):
    samples = (s for family in families(rehearsal, findings) for s in family.samples)
    return {tuple(s.labels.values()): s.value for s in samples if s.name == f"pixelgate_{name}"}


def rig_of(names):
    return Rehearsal(*(f"name = '{n}'; board = '{n}'; port = 1" for n in names))


def test_a_chain_waits_then_is_live_then_is_lost():
    rehearsal = Rehearsal("universe = 1", "universe = 1; pixels = 200")

    def counts():
        found = values(rehearsal, "board_chains")
        return [found["wall", signal] for signal in ("waiting", "live", "lost")]

    assert counts() == [2, 0, 0]
    rehearsal.send(b"ab")
    assert counts() == [1, 1, 0]
    rehearsal.send(b"ab", b"cd")
    assert counts() == [0, 2, 0]
    rehearsal.wait(11)
    rehearsal.send(b"ab")
    assert counts() == [0, 1, 1]


def test_overrides_are_told():
    rehearsal = Rehearsal("", "")
    names = ("blackout", "master_ratio", "pattern_chains")
    assert [values(rehearsal, name)[()] for name in names] == [0, 1, 0]
    rehearsal.pipeline.set_blackout(True)
    rehearsal.pipeline.set_master(0.25)
    rehearsal.pipeline.set_pattern(["a", "b"], "red")
    assert [values(rehearsal, name)[()] for name in names] == [1, 0.25, 2]


def test_findings_change_values_and_add_no_series():
    rehearsal = Rehearsal("")
    found = [Finding("board_down", "error", "", "", ""), Finding("novel", "info", "", "", "")] * 2
    assert values(rehearsal, "findings", found) == {("error",): 2, ("warning",): 0, ("info",): 2}
    active = values(rehearsal, "finding_active", found)
    assert {code for (code,), value in active.items() if value} == {"board_down", "other"}
    assert active.keys() == values(rehearsal, "finding_active").keys()


def test_a_large_rig_is_scraped_with_each_family_once():
    rehearsal = rig_of([f'"b{number}' for number in range(64)])
    found = families(rehearsal)
    assert len({family.name for family in found}) == len(found)
    assert "unknown" not in {family.type for family in found}
    assert list(values(rehearsal, "board_up")) == [(name,) for name in rehearsal.writers]


def test_the_manual_lists_every_metric():
    manual = (Path(__file__).parents[4] / "docs/metrics.md").read_text(encoding="utf-8")
    listed = {name.removesuffix("_total") for name in re.findall(r"`(\w+)`", manual)}
    names = {f.name for f in families(rig_of(["wall"])) if "process_" not in f.name}
    assert {name.removeprefix("pixelgate_") for name in names} - listed == set()
