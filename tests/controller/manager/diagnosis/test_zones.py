"""A zone that has something to play does not miss the console."""

import asyncio

from controller.link.messages import Act
from controller.link.zones import Action
from controller.manager.diagnosis.finding import is_healthy
from tests.controller.manager.diagnosis.bench import Bench
from tests.controller.rehearsal import Rehearsal
from tests.support.venues import chain

CHAINS = [chain("a", "wall", 1, 1, universe=1), chain("b", "wall", 2, 1, universe=2)]
ZONES = [{"name": "bar", "chains": ["a"]}, {"name": "door", "chains": ["b"]}]


def choose(engine, zone):
    asyncio.run(engine.answer(Act(zone, Action((9, 9, 9, 0)))))


def test_only_the_zones_with_nothing_to_play_warn_of_a_console_that_has_gone():
    bench = Bench(CHAINS, zone=ZONES)
    bench.run(lambda: bench.sacn({1: b"abc", 2: b"abc"}))
    choose(bench.engine, "bar")
    found = bench.run().diagnosis.findings
    assert [(f.severity, f.subject) for f in found] == [
        ("warning", "universe 2"),
        ("info", "universe 1"),
    ]
    choose(bench.engine, "door")
    assert is_healthy(bench.run().diagnosis.findings)


def test_a_venue_that_has_a_schedule_and_never_a_console_is_healthy():
    chains = [*CHAINS, chain("c", "wall", 3, 1, ddp_offset=0)]
    window = {"show": "warm", "from": "18:00", "until": "18:01"}
    look = {"name": "warm", "colour": [1, 2, 3]}
    bench = Bench(chains, look=[look], site={"time_zone": "UTC"}, schedule=[window]).run()
    assert is_healthy(f for f in bench.diagnosis.findings if f.code != "clock")


def test_the_metrics_do_not_count_such_chains_as_lost():
    show = Rehearsal("").send([1, 2, 3])
    choose(show.engine, "all")
    show.wait(11)
    sample, _ = show.reports()
    signals = [
        sample("pixelgate_board_chains", {"board": "wall", "signal": s})
        for s in ("lost", "unneeded")
    ]
    assert signals == [0, 1]
    assert sample("pixelgate_zone_source", {"zone": "all", "source": "hand"}) == 1
