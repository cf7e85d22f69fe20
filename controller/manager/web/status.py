"""The controller's state as JSON."""

import time
from collections import defaultdict

from controller.link.snapshot import Snapshot, SupplyState
from controller.manager.editing.confine import unquoted
from controller.manager.manager import Manager
from controller.manager.rates import Rates
from controller.manager.remote.report import DROPS, Report
from controller.manager.web import shapes, zone_shapes
from controller.manager.web.monitor import universe_of
from controller.manager.web.preview import placed
from controller.manager.web.show_routes import described
from controller.patch.board import ChainPlan
from controller.patch.plan import Plan
from controller.release import VERSION
from controller.venue.model import Supply, Venue
from outputs.board import BoardSpec
from outputs.stats import Stats
from protocols.receiving.discovery import Listing
from protocols.receiving.report import SourceReport
from protocols.receiving.strays import Stray
from protocols.wire.ddp import FIRST_PAGE, FIRST_SLOT
from protocols.wire.packets import Reason


def status(manager: Manager, state: Snapshot) -> shapes.Status:
    plan, venue, rates = manager.plan, manager.venue, manager.rates
    strays = [stray for stray in state.input.strays if stray.reason is Reason.UNPATCHED]
    strays.sort(key=lambda stray: (stray.protocol, stray.number))
    live = state.input.live[: len(plan.universes)]
    return {
        "version": VERSION,
        "generation": state.generation,
        "venue": venue.path.name,
        "time": time.time(),
        "fps": venue.fps,
        "listening": {p: "{}:{}".format(*each.address) for p, each in state.sockets.items()},
        "multicast_interfaces": state.multicast_interfaces,
        "universes": {"patched": len(live), "live": int(live.sum())},
        "sources": _sources(plan, state, rates),
        "boards": [_board(spec, state.boards[spec.name].stats, rates) for spec in venue.boards],
        "chains": [_chain(chain, plan.universes, state) for chain in plan.chains.values()],
        "supplies": [_supply(supply, state.supplies[supply.name]) for supply in venue.supplies],
        "announced": list(map(_announced, state.announced)),
        "unpatched": [_unpatched(venue, stray) for stray in strays],
        "findings": findings(manager),
        "overrides": _overrides(state),
        "playback": described(state.playback),
        "zones": [zone_shapes.described(venue.programme, *each) for each in state.zones.items()],
        "remotes": list(map(_remote, manager.remotes.reports.values())),
        "reload_problem": manager.reload_problem and unquoted(manager.reload_problem),
    }


def findings(manager: Manager) -> list[shapes.Finding]:
    return [
        {
            "code": finding.code,
            "severity": finding.severity,
            "subject": finding.subject,
            "problem": unquoted(finding.problem),
            "remedy": finding.remedy,
        }
        for finding in manager.diagnosis.findings
    ]


def _sources(plan: Plan, state: Snapshot, rates: Rates) -> list[shapes.Source]:
    streams, numbers = state.input.streams, plan.rows
    of_source = defaultdict(list)
    for source, row, priority, wins in zip(
        *(
            each.tolist()
            for each in (streams.source, streams.row, streams.priority, streams.winning)
        ),
        strict=True,
    ):
        of_source[source].append((numbers[row], priority, wins))
    return [_source(each, of_source[each.number], rates) for each in state.input.sources]


def _source(
    source: SourceReport, streams: list[tuple[int, int, bool]], rates: Rates
) -> shapes.Source:
    return {
        "protocol": source.protocol,
        "address": source.address,
        "port": source.port,
        "cid": source.cid.hex() or None,
        "name": source.name,
        "priority": max(priority for _, priority, _ in streams),
        "fps": rates.of(source.number),
        "universes": sorted({number for number, _, _ in streams if number < FIRST_PAGE}),
        "winning": sorted({number for number, _, wins in streams if wins and number < FIRST_PAGE}),
    }


def _board(spec: BoardSpec, stats: Stats, rates: Rates) -> shapes.Board:
    return {
        "name": spec.name,
        "driver": spec.driver,
        "serial": spec.serial,
        "device": spec.device,
        "up": stats.up,
        "problem": stats.problem,
        "since": stats.since,
        "fps": rates.of(spec.name),
        "frames": stats.frames,
        "frames_skipped": stats.skipped,
        "reconnects": stats.reconnects,
        "errors": stats.errors,
    }


def _supply(supply: Supply, state: SupplyState) -> shapes.Supply:
    return {
        "name": supply.name,
        "chains": [chain.name for chain in supply.chains],
        "amps": supply.amps,
        "estimated_amps": state.amps,
        "wanted_amps": state.wanted_amps,
        "gain": state.gain,
    }


def _chain(plan: ChainPlan, universes: tuple[int, ...], state: Snapshot) -> shapes.Chain:
    chain, rows, playback = plan.chain, plan.rows.tolist(), state.playback
    reads_ddp = rows[-1] >= len(universes)
    offsets = chain.slots[chain.slots >= FIRST_SLOT] - FIRST_SLOT if reads_ddp else None
    pattern = state.patterns.get(chain.name)
    return {
        **placed(chain),
        "universes": [universes[row] for row in rows if row < len(universes)],
        "ddp_bytes": None if offsets is None else [int(offsets.min()), int(offsets.max())],
        "live": all(state.input.live[row] for row in rows),
        "pattern": pattern.name if pattern else None,
        "playing": chain.name in playback.played,
        "stand_in": playback.standing_in.get(chain.name),
    }


def _remote(report: Report) -> shapes.Remote:
    return {
        "protocol": report.protocol,
        "address": report.address,
        "up": report.up,
        "problem": report.problem.problem if report.problem else None,
        "peers": report.peers,
        "received": report.received,
        "commands": report.commands,
        "dropped": {reason: report.dropped[reason] for reason in DROPS},
    }


def _announced(listing: Listing) -> shapes.Announced:
    return {
        "address": listing.address,
        "cid": listing.cid.hex(),
        "name": listing.name,
        "universes": list(listing.universes),
        "complete": listing.complete,
    }


def _unpatched(venue: Venue, stray: Stray) -> shapes.Unpatched:
    return {
        "protocol": stray.protocol,
        "number": stray.number,
        "universe": universe_of(venue, stray.protocol, stray.number),
        "address": stray.address,
        "name": stray.name,
    }


def _overrides(state: Snapshot) -> shapes.Overrides:
    return {
        "master": state.master,
        "blackout": state.blackout,
        "patterns": [
            {"chain": chain, "pattern": each.name, "seconds_left": max(0, each.until - state.now)}
            for chain, each in state.patterns.items()
        ],
    }
