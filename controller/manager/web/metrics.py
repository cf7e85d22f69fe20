"""Prometheus metrics, read from plain counters when they are scraped.

Labels come from the venue file or from fixed lists, never from the network, so the number of
series is settled by the venue.
"""

import os
import platform
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate
from typing import Any

from prometheus_client import CollectorRegistry, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily as Counter
from prometheus_client.core import GaugeMetricFamily as Gauge
from prometheus_client.core import HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from controller.link.snapshot import Snapshot
from controller.link.zones import SOURCES
from controller.manager.diagnosis.finding import SEVERITIES
from controller.manager.diagnosis.zones import chains_that_run_themselves
from controller.manager.manager import Manager
from controller.manager.remote.report import DROPS
from controller.patch.board import ChainPlan
from controller.patch.plan import Plan
from controller.release import VERSION
from outputs.stats import Histogram
from protocols.receiving.report import Report
from protocols.wire.packets import Protocol, Reason

_SIGNALS = ("live", "lost", "waiting", "unneeded")
_CODES = (
    *("board_down", "board_skipping", "board_unsteady", "supply_limiting"),
    *("blackout", "master", "pattern", "reload_failed", "venue_warning", "overloaded"),
    *("nothing_arriving", "silent", "source_lost", "announced_not_arriving", "preview_only"),
    *("not_allowed", "outranked", "equal_priority", "too_many_sources", "merge_cancelled"),
    *("numbering_shifted", "unpatched", "short_universe", "ddp_out_of_range"),
    *("colours_differ", "depth_differs", "packing_differs"),
    *("packet_loss", "out_of_order", "kernel_drops", "malformed"),
    *("show_problem", "show_over_console", "standing_in"),
    *("engine_stalled", "state_file", "zone_problem"),
    *("clock_unset", "clock_unsynchronised"),
    *("osc_port", "osc_not_allowed", "osc_damaged", "osc_refused", "osc_failed"),
    *("mqtt_unreachable", "mqtt_login", "mqtt_certificate", "mqtt_file", "mqtt_refused"),
    *("mqtt_not_following", "mqtt_clocks", "mqtt_failed"),
    *("other_network", "port_taken"),
)
"""Those of findings. Each has its series at all times, so that none comes and goes."""


async def scrape(manager: Manager) -> bytes:
    """In Prometheus's text format."""
    registry = make_registry(manager, await manager.snapshot())
    # The engine is our parent, and is what users know as the process.
    ProcessCollector(pid=os.getppid, registry=registry)
    ProcessCollector("pixelgate_manager", registry=registry)
    return generate_latest(registry)


def make_registry(manager: Manager, state: Snapshot) -> CollectorRegistry:
    plan, registry = manager.plan, CollectorRegistry()
    families = [*_build(), *_health(manager, state), *_packets(state), *_sockets(state)]
    families += [*_signal(plan, state), *_boards(plan, state), *_supplies(plan, state)]
    families += _remotes(manager)
    registry.register(_Collector([*families, *_overrides(state), *_zones(state)]))
    return registry


class _Collector(Collector):
    def __init__(self, families: list[Metric]) -> None:
        self._families = families

    def collect(self) -> Iterable[Metric]:
        return self._families


def _build() -> Iterator[Metric]:
    build = [(VERSION, platform.python_version(), 1)]
    yield _family(Gauge, "build_info", "The running version.", "version python", build)


def _health(manager: Manager, state: Snapshot) -> Iterator[Metric]:
    yield _gauge("frame_loop_up", "1 while the frame loop runs.", state.alive)
    yield _gauge("overloaded", "1 while it cannot keep up.", state.overloaded)
    text = "Times the process behind the page was replaced."
    yield Counter("pixelgate_manager_restarts", text, manager.restarts)
    findings = manager.diagnosis.findings
    counts = ((s, sum(finding.severity == s for finding in findings)) for s in SEVERITIES)
    yield _family(Gauge, "findings", "Findings listed now.", "severity", counts)
    codes = {finding.code if finding.code in _CODES else "other" for finding in findings}
    active = ((code, code in codes) for code in (*_CODES, "other"))
    yield _family(Gauge, "finding_active", "1 while this is found.", "code", active)


def _packets(state: Snapshot) -> Iterator[Metric]:
    counts = state.input.counts.items()
    received = [(p, c.packets) for p, c in counts]
    dropped = [(p, reason, c.dropped[reason]) for p, c in counts for reason in Reason]
    missed = [(p, c.missed) for p, c in counts]
    yield _family(Counter, "packets", "Packets read, dropped ones too.", "protocol", received)
    yield _family(Counter, "packets_dropped", "Packets not used.", "protocol reason", dropped)
    yield _family(Counter, "sequence_gaps", "Sequence numbers never seen.", "protocol", missed)
    text = "Packets used although a length field was wrong."
    yield _family(
        Counter, "packets_tolerated", text, "protocol", [(p, c.tolerated) for p, c in counts]
    )
    text = "Packets that came after their turn."
    yield _family(Counter, "packets_late", text, "protocol", [(p, c.late) for p, c in counts])


def _sockets(state: Snapshot) -> Iterator[Metric]:
    sockets = state.sockets.items()
    drops = [(p, each.kernel_drops) for p, each in sockets if each.kernel_drops is not None]
    sizes = [(p, each.buffer_bytes) for p, each in sockets]
    yield _family(Counter, "socket_drops", "Packets lost to a full buffer.", "protocol", drops)
    yield _family(Gauge, "socket_buffer_bytes", "Receive buffer granted.", "protocol", sizes)


def _signal(plan: Plan, state: Snapshot) -> Iterator[Metric]:
    live = state.input.live[: len(plan.universes)]
    yield _gauge("universes_patched", "Universes that chains read.", len(live))
    yield _gauge("universes_live", "Patched universes with a source.", int(live.sum()))
    protocols = [source.protocol for source in state.input.sources]
    counts = [(p, protocols.count(p)) for p in Protocol]
    yield _family(Gauge, "sources_live", "Sources of patched universes.", "protocol", counts)
    text = "The board's chains, by the state of their signal."
    yield _family(Gauge, "board_chains", text, "board signal", _chain_counts(plan, state))


def _chain_counts(plan: Plan, state: Snapshot) -> Iterator[tuple[str, str, int]]:
    unneeded = chains_that_run_themselves(plan, state)
    for name, board in plan.boards.items():
        signals = [_signal_of(chain, state.input, unneeded) for chain in board.chains]
        yield from ((name, signal, signals.count(signal)) for signal in _SIGNALS)


def _signal_of(chain: ChainPlan, heard: Report, unneeded: set[str]) -> str:
    live = heard.live[chain.rows]
    if live.all():
        return "live"
    if chain.chain.name in unneeded:
        return "unneeded"
    return "lost" if (heard.fed[chain.rows] & ~live).any() else "waiting"


def _boards(plan: Plan, state: Snapshot) -> Iterator[Metric]:
    yield _gauge("target_frames_per_second", "The rate the rig should reach.", plan.venue.fps)
    boards = {name: board.stats for name, board in state.boards.items()}
    for kind, name, text, attribute in (
        (Gauge, "board_up", "1 while the board answers.", "up"),
        (Counter, "frames", "Frames shown.", "frames"),
        (Counter, "frames_skipped", "Frames replaced before the board took them.", "skipped"),
        (Counter, "board_reconnects", "Times the board came back.", "reconnects"),
        (Counter, "board_errors", "Failed exchanges with the board.", "errors"),
        (Counter, "board_written_bytes", "Bytes sent to the board.", "bytes_written"),
    ):
        values = [(board, getattr(stats, attribute)) for board, stats in boards.items()]
        yield _family(kind, name, text, "board", values)
    events = (
        (board, event, count)
        for board, stats in boards.items()
        for event, count in list(stats.board_counters.items())
    )
    yield _family(Counter, "board_events", "The board's own counters.", "board event", events)
    for name, text, attribute in (
        ("frame_latency_seconds", "From a frame's last packet to its show.", "latency"),
        ("board_write_seconds", "Time to write a frame over USB.", "write_time"),
    ):
        yield _histogram(name, text, {n: getattr(stats, attribute) for n, stats in boards.items()})


def _supplies(plan: Plan, state: Snapshot) -> Iterator[Metric]:
    rated = ((supply.name, supply.amps) for supply in plan.venue.supplies)
    yield _family(Gauge, "supply_rated_amperes", "What the supply may give.", "supply", rated)
    for name, text, attribute in (
        ("supply_estimated_amperes", "Estimated draw of the frames sent.", "amps"),
        ("supply_wanted_amperes", "What the picture would draw if not limited.", "wanted_amps"),
        ("supply_gain_ratio", "The limiter's factor; 1 while it is not limiting.", "gain"),
    ):
        values = ((supply, getattr(each, attribute)) for supply, each in state.supplies.items())
        yield _family(Gauge, name, text, "supply", values)


def _overrides(state: Snapshot) -> Iterator[Metric]:
    yield _gauge("blackout", "1 while blackout is on.", state.blackout)
    yield _gauge("master_ratio", "Master brightness.", state.master)
    yield _gauge("pattern_chains", "Chains that show a test pattern.", len(state.patterns))


def _zones(state: Snapshot) -> Iterator[Metric]:
    for name, text, attribute in (
        ("zone_on", "1 while the zone plays something of its own.", "on"),
        ("zone_level_ratio", "The zone's level.", "level"),
        ("zone_console", "1 while a console has some of the zone.", "console"),
    ):
        values = ((zone, getattr(each, attribute)) for zone, each in state.zones.items())
        yield _family(Gauge, name, text, "zone", values)
    sources = ((z, s, each.source == s) for z, each in state.zones.items() for s in SOURCES)
    yield _family(Gauge, "zone_source", "1 for what chose the zone's show.", "zone source", sources)


def _remotes(manager: Manager) -> Iterator[Metric]:
    if not (reports := manager.remotes.reports.items()):
        return
    for kind, name, text, attribute in (
        (Gauge, "remote_up", "1 while OSC listens, or MQTT is connected.", "up"),
        (Counter, "remote_received", "OSC packets or MQTT commands, dropped ones too.", "received"),
        (Counter, "remote_commands", "Commands carried out.", "commands"),
    ):
        values = ((protocol, getattr(each, attribute)) for protocol, each in reports)
        yield _family(kind, name, text, "protocol", values)
    dropped = ((p, reason, each.dropped[reason]) for p, each in reports for reason in DROPS)
    yield _family(Counter, "remote_dropped", "What was not obeyed.", "protocol reason", dropped)


def _gauge(name: str, text: str, value: float) -> Metric:
    return Gauge(f"pixelgate_{name}", text, float(value))


def _family(
    kind: Callable[..., Counter | Gauge],
    name: str,
    text: str,
    labels: str,
    series: Iterable[tuple[Any, ...]],
) -> Metric:
    """Each of `series` is its labels' values, then its own."""
    family = kind(f"pixelgate_{name}", text, labels=labels.split())
    for *key, value in series:
        family.add_metric(key, float(value))
    return family


def _histogram(name: str, text: str, boards: dict[str, Histogram]) -> Metric:
    family = HistogramMetricFamily(f"pixelgate_{name}", text, labels=["board"])
    for board, histogram in boards.items():
        bounds = [*map(str, histogram.bounds), "+Inf"]
        buckets = zip(bounds, accumulate(histogram.counts), strict=True)
        family.add_metric([board], list(buckets), histogram.sum)
    return family
