"""Prometheus metrics, read from plain counters when they are scraped.

Labels come from the venue file or from fixed lists, never from the network, so the number of
series is settled by the venue. A family comes in small pieces, between which a scrape may pause.
"""

import platform
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import accumulate, islice
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from prometheus_client import CollectorRegistry, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily as Counter
from prometheus_client.core import GaugeMetricFamily as Gauge
from prometheus_client.core import HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from controller.engine.network import Network
from controller.engine.pipeline import Pipeline
from controller.manager.diagnosis.finding import SEVERITIES
from controller.manager.web.pacing import Work
from controller.patch.plan import ChainPlan
from controller.release import VERSION
from outputs.stats import Histogram
from protocols.receiving.merge import Merger
from protocols.wire.packets import Protocol, Reason

if TYPE_CHECKING:
    from controller.service import Service

_SERIES_AT_ONCE = 12
_SIGNALS = ("live", "lost", "waiting")
_CODES = (
    *("board_down", "board_skipping", "board_unsteady", "supply_limiting"),
    *("blackout", "master", "pattern", "reload_failed", "venue_warning", "overloaded"),
    *("nothing_arriving", "silent", "source_lost", "announced_not_arriving", "preview_only"),
    *("not_allowed", "outranked", "equal_priority", "too_many_sources", "merge_cancelled"),
    *("numbering_shifted", "unpatched", "short_universe", "ddp_out_of_range"),
    *("colours_differ", "depth_differs", "packing_differs"),
    *("packet_loss", "out_of_order", "kernel_drops", "malformed"),
    *("show_problem", "show_over_console", "standing_in"),
)
"""Those of findings. Each has its series at all times, so that none comes and goes."""


def make_registry(show: Pipeline, network: Network) -> CollectorRegistry:
    registry = CollectorRegistry()
    registry.register(_Collector(_build))
    registry.register(_Collector(partial(_sockets, network)))
    for part in (_packets, _signal, _boards, _supplies, _overrides):
        registry.register(_Collector(partial(part, show)))
    ProcessCollector(registry=registry)
    return registry


def scrape(service: "Service") -> Callable[[], Work[bytes]]:
    """The work of one answer in Prometheus's text format."""
    registry = make_registry(service.show, service.network)
    registry.register(_Collector(partial(_health, service)))
    return partial(_as_text, registry)


def _as_text(registry: CollectorRegistry) -> Work[bytes]:
    texts, family = [], None
    for piece in registry.collect():
        text = generate_latest(_Collector(partial(iter, [piece])))
        # Only a family's first piece may have the two lines HELP and TYPE.
        texts.append(text.split(b"\n", 2)[2] if piece.name == family else text)
        family = piece.name
        yield
    return b"".join(texts)


class _Collector(Collector):
    def __init__(self, pieces: Callable[[], Iterable[Metric]]) -> None:
        self._pieces = pieces

    def collect(self) -> Iterable[Metric]:
        return self._pieces()


def _build() -> Iterator[Metric]:
    build = [(VERSION, platform.python_version(), 1)]
    yield from _family(Gauge, "build_info", "The running version.", "version python", build)


def _health(service: "Service") -> Iterator[Metric]:
    yield _gauge("frame_loop_up", "1 while the frame loop runs.", service.frames.alive)
    overloaded = service.frames.workload.overloaded
    yield _gauge("overloaded", "1 while it cannot keep up.", overloaded)
    findings = service.diagnosis.findings
    counts = ((s, sum(finding.severity == s for finding in findings)) for s in SEVERITIES)
    yield from _family(Gauge, "findings", "Findings listed now.", "severity", counts)
    codes = {finding.code if finding.code in _CODES else "other" for finding in findings}
    active = ((code, code in codes) for code in (*_CODES, "other"))
    yield from _family(Gauge, "finding_active", "1 while this is found.", "code", active)


def _packets(show: Pipeline) -> Iterator[Metric]:
    counts = show.receiver.counts.items()
    # All read before any pause, so that shares of one in another are true.
    received = [(p, c.packets) for p, c in counts]
    dropped = [(p, reason, c.dropped[reason]) for p, c in counts for reason in Reason]
    missed = [(p, c.missed) for p, c in counts]
    yield from _family(Counter, "packets", "Packets read, dropped ones too.", "protocol", received)
    yield from _family(Counter, "packets_dropped", "Packets not used.", "protocol reason", dropped)
    yield from _family(Counter, "sequence_gaps", "Sequence numbers never seen.", "protocol", missed)


def _sockets(network: Network) -> Iterator[Metric]:
    inlets = network.inlets.items()
    drops = [(p, n) for p, inlet in inlets if (n := inlet.kernel_drops()) is not None]
    sizes = [(p, inlet.buffer_bytes) for p, inlet in inlets]
    yield from _family(Counter, "socket_drops", "Packets lost to a full buffer.", "protocol", drops)
    yield from _family(Gauge, "socket_buffer_bytes", "Receive buffer granted.", "protocol", sizes)


def _signal(show: Pipeline) -> Iterator[Metric]:
    live = show.receiver.merger.live[: len(show.plan.universes)]
    yield _gauge("universes_patched", "Universes that chains read.", len(live))
    yield _gauge("universes_live", "Patched universes with a source.", int(live.sum()))
    protocols = [source.protocol for source in show.receiver.sources.values()]
    counts = [(p, protocols.count(p)) for p in Protocol]
    yield from _family(Gauge, "sources_live", "Sources of patched universes.", "protocol", counts)
    text = "The board's chains, by the state of their signal."
    yield from _family(Gauge, "board_chains", text, "board signal", _chain_counts(show))


def _chain_counts(show: Pipeline) -> Iterator[tuple[str, str, int]]:
    for name, board in show.plan.boards.items():
        signals = [_signal_of(chain, show.receiver.merger) for chain in board.chains]
        yield from ((name, signal, signals.count(signal)) for signal in _SIGNALS)


def _signal_of(chain: ChainPlan, merger: Merger) -> str:
    live = merger.live[chain.rows]
    if live.all():
        return "live"
    return "lost" if (merger.fed[chain.rows] & ~live).any() else "waiting"


def _boards(show: Pipeline) -> Iterator[Metric]:
    yield _gauge("target_frames_per_second", "The rate the rig should reach.", show.venue.fps)
    boards = {name: writer.stats for name, writer in show.rig.writers.items()}
    for kind, name, text, attribute in (
        (Gauge, "board_up", "1 while the board answers.", "up"),
        (Counter, "frames", "Frames shown.", "frames"),
        (Counter, "frames_skipped", "Frames replaced before the board took them.", "skipped"),
        (Counter, "board_reconnects", "Times the board came back.", "reconnects"),
        (Counter, "board_errors", "Failed exchanges with the board.", "errors"),
        (Counter, "board_written_bytes", "Bytes sent to the board.", "bytes_written"),
    ):
        values = [(board, getattr(stats, attribute)) for board, stats in boards.items()]
        yield from _family(kind, name, text, "board", values)
    events = (
        (board, event, count)
        for board, stats in boards.items()
        for event, count in list(stats.board_counters.items())
    )
    yield from _family(Counter, "board_events", "The board's own counters.", "board event", events)
    for name, text, attribute in (
        ("frame_latency_seconds", "From a frame's last packet to its show.", "latency"),
        ("board_write_seconds", "Time to write a frame over USB.", "write_time"),
    ):
        for board, stats in boards.items():
            yield _histogram(name, text, board, getattr(stats, attribute))


def _supplies(show: Pipeline) -> Iterator[Metric]:
    for name, text, attribute in (
        ("supply_rated_amperes", "What the supply may give.", "supply.amps"),
        ("supply_estimated_amperes", "Estimated draw of the frames sent.", "amps"),
        ("supply_wanted_amperes", "What the picture would draw if not limited.", "wanted_amps"),
        ("supply_gain_ratio", "The limiter's factor; 1 while it is not limiting.", "gain"),
    ):
        values = ((each.supply.name, attrgetter(attribute)(each)) for each in show.limiters)
        yield from _family(Gauge, name, text, "supply", values)


def _overrides(show: Pipeline) -> Iterator[Metric]:
    overrides = show.overrides
    yield _gauge("blackout", "1 while blackout is on.", overrides.blackout)
    yield _gauge("master_ratio", "Master brightness.", overrides.master)
    yield _gauge("pattern_chains", "Chains that show a test pattern.", len(overrides.patterns))


def _gauge(name: str, text: str, value: float) -> Metric:
    return Gauge(f"pixelgate_{name}", text, float(value))


def _family(
    kind: Callable[..., Counter | Gauge],
    name: str,
    text: str,
    labels: str,
    series: Iterable[tuple[Any, ...]],
) -> Iterator[Metric]:
    """Each of `series` is its labels' values, then its own."""
    remaining = iter(series)
    while True:
        piece = kind(f"pixelgate_{name}", text, labels=labels.split())
        for *key, value in islice(remaining, _SERIES_AT_ONCE):
            piece.add_metric(key, float(value))
        yield piece
        if len(piece.samples) < _SERIES_AT_ONCE:
            return


def _histogram(name: str, text: str, board: str, histogram: Histogram) -> Metric:
    piece = HistogramMetricFamily(f"pixelgate_{name}", text, labels=["board"])
    bounds = [*map(str, histogram.bounds), "+Inf"]
    buckets = zip(bounds, accumulate(histogram.counts), strict=True)
    piece.add_metric([board], list(buckets), histogram.sum)
    return piece
