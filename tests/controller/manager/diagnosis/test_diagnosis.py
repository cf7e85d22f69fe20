import logging
import time

import pytest

from controller.demo.play import VENUE_FILE
from controller.demo.sender import Sender
from controller.manager.diagnosis.finding import is_healthy
from controller.venue.load import load_venue
from protocols.wire.packets import Protocol
from tests.controller.manager.diagnosis.bench import Bench, strip
from tests.end_to_end import looks
from tests.support.packets import ddp
from tests.support.venues import FREE_PORT, chain, full_ports

WHITE = {1: b"\xff" * 510}
RAMPS = [chain("a", "wall", 1, 170, 1), chain("b", "wall", 2, 170, 2), chain("c", "wall", 3, 6, 3)]
DDP_PIXEL = [chain("dot", "wall", 1, 1, ddp_offset=0)]


@pytest.fixture
def logged(caplog):
    caplog.set_level(logging.INFO, "controller.manager.diagnosis")
    return lambda: [r.getMessage() for r in caplog.records if "diagnosis" in r.name]


def playing(**tables):
    bench = Bench(strip(170), **tables)
    return bench, lambda: bench.sacn(WHITE)


@pytest.mark.parametrize(
    ("capture", "chains", "first_address"),
    [
        ("qlcplus-artnet-static", looks.SCENE_CHAINS, 0),
        ("qlcplus-e131-static", looks.SCENE_CHAINS, 0),
        ("qlcplus-artnet-panel", looks.PANEL_CHAINS, 0),
        ("qlcplus-artnet-fade16", looks.FADE_CHAINS, 0),
        ("ola-artnet", RAMPS, 1),
        ("ola-e131", RAMPS, 0),
        ("python-sacn", RAMPS, 0),
    ],
)
def test_real_senders_raise_no_alarm(capture, chains, first_address):
    bench = Bench(chains, artnet={"listen": FREE_PORT, "first_address": first_address})
    bench.replay(capture)
    assert bench.pipeline.receiver.merger.fed.all()
    # These two sign off at their end.
    assert bench.ever <= ({"source_lost"} if capture in ("ola-e131", "python-sacn") else set())


def test_the_demo_raises_no_alarm():
    venue = load_venue(VENUE_FILE)
    bench, sender = Bench(venue=venue), Sender(venue)
    bench.run(lambda: bench.receive(Protocol.SACN, sender.frame(bench.now)), seconds=120)
    assert bench.pipeline.receiver.merger.live[:7].all()
    assert is_healthy(bench.diagnosis.findings)
    assert bench.ever == {"silent"}, "of the zones that run by themselves"


def test_two_consoles_at_one_priority_and_then_a_backup():
    bench = Bench(strip(170, universe=3))
    levels = {3: bytes(510)}
    bench.run(lambda: bench.sacn(levels), lambda: bench.sacn(levels, "10.0.0.2", name="Spare"))
    problem = bench.only("equal_priority").problem
    assert problem.startswith("Two consoles are at priority 100 on universe 3")
    assert '"Spare" at 10.0.0.2' in problem
    bench.run(lambda: bench.sacn(levels), lambda: bench.sacn(levels, "10.0.0.2", priority=90))
    assert "10.0.0.2 (priority 90) is not shown" in bench.only("outranked").problem
    assert bench.run(lambda: bench.sacn(levels)).codes == []


def test_a_backup_on_hundreds_of_universes_is_one_finding():
    bench = Bench(full_ports(200))
    levels = dict.fromkeys(range(1, 201), bytes(512))
    bench.run(lambda: bench.sacn(levels), lambda: bench.sacn(levels, "10.0.0.2", priority=90))
    assert bench.only("outranked").subject == "universes 1-200"


def test_show_wide_ddp_offsets_reach_the_log_once_and_clear(logged):
    bench = Bench(DDP_PIXEL)
    bench.run(lambda: bench.receive(Protocol.DDP, [ddp(3000, b"abc")]))
    assert "offset 3000" in bench.only("ddp_out_of_range").problem
    bench.run(lambda: bench.receive(Protocol.DDP, [ddp(0, b"abc")]), seconds=22)
    appeared, cleared = logged()
    assert "Keep Channel Numbers" in appeared
    assert cleared.startswith("cleared: ddp out of range")


def test_ddp_just_beyond_the_last_chain_is_noticed_too():
    bench = Bench(DDP_PIXEL)
    bench.run(lambda: bench.receive(Protocol.DDP, [ddp(300, b"abc")])).only("ddp_out_of_range")


@pytest.mark.parametrize(
    ("kind", "codes"),
    [(0x00, []), (0x01, []), (0x0B, []), (0x0C, ["depth_differs"]), (0x1B, ["colours_differ"])],
)
def test_ddp_says_its_format(kind, codes):
    bench = Bench(DDP_PIXEL)
    bench.run(lambda: bench.receive(Protocol.DDP, [ddp(0, b"abc", kind=kind)]))
    assert bench.codes == codes


def test_ddp_that_never_comes():
    assert Bench(DDP_PIXEL).run().only("nothing_arriving").subject == "DDP"


def test_a_network_that_loses_every_third_packet_and_recovers():
    bench, console = playing()
    bench.run(console, lambda: [bench.sacn(WHITE, step=1 + n % 2) for n in range(200)], seconds=3)
    assert bench.only("packet_loss").problem.startswith("33% of sACN")
    assert bench.run(console, seconds=11).codes == []


@pytest.mark.parametrize("steps", [[0], [5], [50], [240], [1, 1, 2, -1, 2]])
def test_odd_numbering_and_late_packets_are_not_taken_for_loss(steps):
    bench, _ = playing()
    bench.run(lambda: [bench.sacn(WHITE, step=step) for step in steps * 40])
    assert "packet_loss" not in bench.codes


@pytest.mark.parametrize("code", ["out_of_order", "malformed"])
def test_packets_that_come_twice_or_are_not_sacn(code):
    bench, console = playing()
    faults = {
        "out_of_order": lambda: [bench.sacn(WHITE, step=0) for _ in range(9)],
        "malformed": lambda: bench.receive(Protocol.SACN, [b"hello"] * 9),
    }
    bench.run(console, faults[code]).only(code)


def test_only_fresh_kernel_drops_count():
    bench, console = playing(artnet={"enabled": False})
    bench.kernel_drops = 500
    assert bench.run(console).codes == []
    bench.kernel_drops += 7
    assert "dropped 7 sACN packets" in bench.run(console).only("kernel_drops").problem


def test_an_unplugged_board_says_since_when_and_is_left_to_its_writer_to_log(logged, monkeypatch):
    bench, console = playing()
    stats = bench.pipeline.rig.writers["wall"].stats
    stats.up, stats.problem = False, "it was unplugged or lost power."
    stats.since = time.mktime((2025, 3, 1, 21, 4, 0, 0, 0, -1))
    monkeypatch.setattr(time, "time", lambda: stats.since + 60)
    assert bench.run(console).only("board_down").problem == (
        'Board "wall" is down since 21:04: it was unplugged or lost power.'
    )
    monkeypatch.setattr(time, "time", lambda: stats.since + 86400)
    assert "since 01 Mar 21:04" in bench.run(console).only("board_down").problem
    stats.up, stats.skipped = True, 5000
    assert bench.run(console).codes == []
    assert logged() == []


def test_a_board_that_skips_frames_or_keeps_dropping_out():
    bench, console = playing()
    stats = bench.pipeline.rig.writers["wall"].stats

    def struggle():
        stats.frames += 30
        stats.skipped += 10

    assert "skips 25%" in bench.run(console, struggle).only("board_skipping").problem
    stats.reconnects = 3
    bench.run(console, seconds=11).only("board_unsteady")


def test_a_supply_that_dims_white():
    bench, console = playing(supply=[{"name": "psu", "amps": 1, "chains": ["strip"]}])
    assert "within 1 A" in bench.run(console).only("supply_limiting").problem


def test_overrides_and_a_failed_reload_are_listed_worst_first():
    bench, console = playing()
    bench.pipeline.set_master(0.4)
    bench.pipeline.set_blackout(True)
    bench.pipeline.set_pattern(["strip"], "red")
    bench.reload_problem = "venue.toml:3: no such chip. Use ws2816.\nvenue.toml:9: more"
    assert bench.run(console).codes == ["reload_failed", "blackout", "pattern", "master"]
    assert "venue.toml:3: no such chip" in bench.diagnosis.findings[0].problem


def test_the_venue_s_warnings_are_repeated():
    assert "no chains" in Bench([]).run().only("venue_warning").problem


def test_a_crowd_of_senders_fills_neither_the_list_nor_the_log(logged):
    bench, console = playing()

    def crowd():
        for n in range(100):
            bench.artnet({100 + n: b"ab"}, f"10.1.{int(bench.now)}.{n}")

    assert bench.run(console, crowd, seconds=50).codes == ["unpatched"] * 8 + ["more"]
    assert 0 < len(logged()) <= 20
