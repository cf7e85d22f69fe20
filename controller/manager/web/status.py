"""The controller's state as JSON."""

import time
from typing import TYPE_CHECKING

from controller.engine.pipeline import Pipeline
from controller.engine.power import Limiter
from controller.manager.editing.confine import unquoted
from controller.manager.web import shapes
from controller.manager.web.monitor import universe_of
from controller.manager.web.pacing import Work, collect
from controller.manager.web.preview import placed
from controller.manager.web.rates import Rates
from controller.manager.web.show_routes import described
from controller.patch.plan import ChainPlan
from controller.release import VERSION
from controller.shows.state import State
from outputs.writer import Writer
from protocols.receiving.discovery import Listing
from protocols.receiving.sources import Source
from protocols.receiving.strays import Stray
from protocols.wire.ddp import FIRST_PAGE, FIRST_SLOT
from protocols.wire.packets import Reason

if TYPE_CHECKING:
    from controller.service import Service


def status(service: "Service", rates: Rates) -> Work[shapes.Status]:
    show, network = service.show, service.network
    sources = []
    for source in list(show.receiver.sources.values()):
        if heard := (yield from _source(show, source, rates)):
            sources.append(heard)
    boards = yield from collect(_board(each, rates) for each in list(show.rig.writers.values()))
    playback = service.playback.state()
    chains = yield from collect(_chain(show, plan, playback) for plan in show.plan.chains.values())
    supplies = yield from collect(map(_supply, show.limiters))
    announced = yield from collect(map(_announced, network.directory.listings()))
    strays = [stray for stray in show.receiver.strays if stray.reason is Reason.UNPATCHED]
    strays.sort(key=lambda stray: (stray.protocol, stray.number))
    unpatched = yield from collect(_unpatched(show, stray) for stray in strays)
    live = show.receiver.merger.live[: len(show.plan.universes)]
    return {
        "version": VERSION,
        "generation": show.generation,
        "venue": show.venue.path.name,
        "time": time.time(),
        "fps": show.venue.fps,
        "listening": {p: "{}:{}".format(*inlet.address) for p, inlet in network.inlets.items()},
        "multicast_interfaces": list(network.groups.interfaces) if network.groups else [],
        "universes": {"patched": len(live), "live": int(live.sum())},
        "sources": sources,
        "boards": boards,
        "chains": chains,
        "supplies": supplies,
        "announced": announced,
        "unpatched": unpatched,
        "findings": findings(service),
        "overrides": _overrides(show),
        "playback": described(playback),
        "reload_problem": service.reload_problem and unquoted(service.reload_problem),
    }


def findings(service: "Service") -> list[shapes.Finding]:
    return [
        {
            "code": finding.code,
            "severity": finding.severity,
            "subject": finding.subject,
            "problem": unquoted(finding.problem),
            "remedy": finding.remedy,
        }
        for finding in service.diagnosis.findings
    ]


def _source(show: Pipeline, source: Source, rates: Rates) -> Work[shapes.Source | None]:
    """None if it was lost meanwhile."""
    views = []
    for key, stream in list(source.streams.items()):
        if source.streams.get(key) is stream:
            view = show.receiver.view(stream)
            views.append((stream.universe, view.priority, view.winning))
        yield
    if not views:
        return None
    return {
        "protocol": source.protocol,
        "address": source.address,
        "cid": source.cid.hex() or None,
        "name": source.name,
        "priority": max(priority for _, priority, _ in views),
        "fps": rates.of(source),
        "universes": sorted({number for number, _, _ in views if number < FIRST_PAGE}),
        "winning": sorted({number for number, _, wins in views if wins and number < FIRST_PAGE}),
    }


def _board(writer: Writer, rates: Rates) -> shapes.Board:
    spec, stats = writer.spec, writer.stats
    return {
        "name": spec.name,
        "driver": spec.driver,
        "serial": spec.serial,
        "device": spec.device,
        "up": stats.up,
        "problem": stats.problem,
        "since": stats.since,
        "fps": rates.of(writer),
        "frames": stats.frames,
        "frames_skipped": stats.skipped,
        "reconnects": stats.reconnects,
        "errors": stats.errors,
    }


def _supply(limiter: Limiter) -> shapes.Supply:
    return {
        "name": limiter.supply.name,
        "chains": [chain.name for chain in limiter.supply.chains],
        "amps": limiter.supply.amps,
        "estimated_amps": limiter.amps,
        "wanted_amps": limiter.wanted_amps,
        "gain": limiter.gain,
    }


def _chain(show: Pipeline, plan: ChainPlan, playback: State) -> shapes.Chain:
    chain, rows, universes = plan.chain, plan.rows.tolist(), show.plan.universes
    reads_ddp = rows[-1] >= len(universes)
    offsets = chain.slots[chain.slots >= FIRST_SLOT] - FIRST_SLOT if reads_ddp else None
    pattern = show.overrides.patterns.get(chain.name)
    return {
        **placed(chain),
        "universes": [universes[row] for row in rows if row < len(universes)],
        "ddp_bytes": None if offsets is None else [int(offsets.min()), int(offsets.max())],
        "live": all(show.receiver.merger.live[row] for row in rows),
        "pattern": pattern.name if pattern else None,
        "playing": chain.name in playback.played,
        "stand_in": playback.standing_in.get(chain.name),
    }


def _announced(listing: Listing) -> shapes.Announced:
    return {
        "address": listing.address,
        "cid": listing.cid.hex(),
        "name": listing.name,
        "universes": list(listing.universes),
        "complete": listing.complete,
    }


def _unpatched(show: Pipeline, stray: Stray) -> shapes.Unpatched:
    return {
        "protocol": stray.protocol,
        "number": stray.number,
        "universe": universe_of(show.venue, stray.protocol, stray.number),
        "address": stray.address,
        "name": stray.name,
    }


def _overrides(show: Pipeline) -> shapes.Overrides:
    overrides = show.overrides
    return {
        "master": overrides.master,
        "blackout": overrides.blackout,
        "patterns": [
            {"chain": chain, "pattern": each.name, "seconds_left": max(0, each.until - show.now)}
            for chain, each in overrides.patterns.items()
        ],
    }
