"""Zones that cannot play what they should, and those that do not miss a console."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from controller.link.snapshot import Snapshot
from controller.manager.diagnosis import words
from controller.manager.diagnosis.finding import Finding
from controller.patch.plan import Plan


def chains_that_run_themselves(plan: Plan, state: Snapshot) -> set[str]:
    zones = plan.venue.programme.zones
    return {c for name, zone in state.zones.items() if zone.runs_itself for c in zones[name].chains}


def unneeded_universes(plan: Plan, state: Snapshot) -> frozenset[int]:
    """Those, and DDP's pages, that only such chains read."""
    if not (chains := chains_that_run_themselves(plan, state)):
        return frozenset()
    needed = {row for n, c in plan.chains.items() if n not in chains for row in c.rows.tolist()}
    for name, (row, _) in plan.controls.items():
        if not state.zones[name].runs_itself:
            needed.add(row)
    return frozenset(number for row, number in enumerate(plan.rows) if row not in needed)


def excused(findings: Iterable[Finding]) -> Iterator[Finding]:
    """Findings of silence, reworded for LEDs that have something else to show."""
    for each in findings:
        remedy = "Nothing, if no console is meant to send: the zones run by themselves. If one is, "
        yield replace(
            each, severity="info", remedy=remedy + each.remedy[0].lower() + each.remedy[1:]
        )


def review_zones(state: Snapshot) -> Iterator[Finding]:
    for name, zone in state.zones.items():
        if zone.problem:
            problem, remedy = words.problem_and_remedy(zone.problem)
            yield Finding(
                "zone_problem", "warning", f"zone {name}", f'Zone "{name}": {problem}', remedy
            )
