"""Looks over the engine's snapshots, one a second."""

from collections import Counter
from collections.abc import Iterable, Iterator

from controller.link.snapshot import Snapshot
from controller.manager.diagnosis import words
from controller.manager.diagnosis.arrivals import Arrivals
from controller.manager.diagnosis.clock import Clock
from controller.manager.diagnosis.ddp import Ddp
from controller.manager.diagnosis.finding import Finding, venue_findings, worst_first
from controller.manager.diagnosis.finding_log import FindingLog
from controller.manager.diagnosis.layout import Layout
from controller.manager.diagnosis.losses import PacketLosses
from controller.manager.diagnosis.output import Boards, review_overrides, review_supplies
from controller.manager.diagnosis.outsiders import review_outsiders
from controller.manager.diagnosis.packing import Packing
from controller.manager.diagnosis.playback import excuse_silence, review_playback
from controller.manager.diagnosis.rivals import Rivals
from controller.manager.diagnosis.shared_ports import review_shared_ports
from controller.manager.diagnosis.zones import review_zones
from controller.patch.plan import Plan
from controller.text import counted

_MOST = 40
_MOST_OF_A_KIND = 8
_LONGEST_QUOTE = 600
_OVERLOADED = Finding(
    "overloaded",
    "error",
    "this computer",
    "This computer is overloaded. It leaves out frames so that the picture stays current.",
    "Lower the console's frame rate, stop other programs, or share the boards among more hosts.",
)
_STALLED = Finding(
    "engine_stalled",
    "error",
    "this computer",
    "The engine has stopped making frames, so the LEDs are frozen.",
    "Restart pixelgate, and report what its log says. The service restarts by itself.",
)


class Diagnosis:
    """What is wrong now."""

    def __init__(self) -> None:
        self.findings: list[Finding] = []  # worst first
        self._log = FindingLog()
        self._checks: _Checks | None = None

    def forget_plan(self) -> None:
        """So that its memory is freed now, and not at the next review."""
        self._checks = None

    def review(
        self,
        plan: Plan,
        state: Snapshot,
        reload_problem: str | None,
        remote: Iterable[Finding] = (),
    ) -> None:
        """Bring the findings up to date. `remote` are those of OSC and MQTT."""
        if self._checks is None or self._checks.plan is not plan:
            self._checks = _Checks(plan, state.now)
        found = [] if state.alive else [_STALLED]
        found += [_reload_failed(reload_problem)] if reload_problem else []
        found += [_OVERLOADED] if state.overloaded else []
        if state.state_file_problem:
            texts = words.problem_and_remedy(state.state_file_problem)
            found.append(Finding("state_file", "warning", "state file", *texts))
        found += review_playback(state.playback)
        found += review_zones(state)
        found += remote
        found += excuse_silence(self._checks.run(state), state.playback, len(plan.chains))
        found = review_shared_ports(state.sockets, found)
        self.findings = _bounded(worst_first(found))
        self._log.review(self.findings, state.now)


class _Checks:
    """All that is remembered for as long as one venue is in force."""

    def __init__(self, plan: Plan, now: float) -> None:
        self.plan = plan
        self._started = now
        layout = Layout(plan)
        self._arrivals = Arrivals(plan)
        self._boards = Boards(plan.venue)
        self._clock = Clock(plan.venue)
        self._losses = PacketLosses()
        self._rivals = Rivals(plan)
        self._packing = Packing(plan, layout)
        self._ddp = Ddp(plan, layout) if plan.pages else None
        self._warnings = venue_findings(each for each in plan.venue.warnings if not each.passing)

    def run(self, state: Snapshot) -> Iterator[Finding]:
        age = state.now - self._started
        yield from self._boards.review(state)
        yield from review_overrides(state)
        yield from self._arrivals.review(state, age)
        yield from review_outsiders(state)
        yield from self._packing.review(state)
        if self._ddp:
            yield from self._ddp.review(state, age)
        yield from self._rivals.review(state.input)
        yield from self._losses.review(state)
        yield from review_supplies(self.plan.venue, state)
        yield from self._clock.review(age)
        yield from self._warnings


def _reload_failed(problem: str) -> Finding:
    first, *others = problem.strip().split("\n")
    more = f" ({counted(len(others), 'more line')})" if others else ""
    return Finding(
        "reload_failed",
        "error",
        "venue file",
        words.sentence(f"the reload failed, so the show is as before: {first[:_LONGEST_QUOTE]}")
        + more,
        "Correct the file and reload, as a restart may fail too. `pixelgate check` lists faults.",
    )


def _bounded(findings: Iterable[Finding]) -> list[Finding]:
    kept: list[Finding] = []
    kinds: Counter[str] = Counter()
    for finding in findings:
        kinds[finding.code] += 1
        if kinds[finding.code] <= _MOST_OF_A_KIND and len(kept) < _MOST:
            kept.append(finding)
    if left_out := kinds.total() - len(kept):
        problem = f"This list leaves out {counted(left_out, 'more finding')}."
        kept.append(Finding("more", "info", "findings", problem, "Deal with those above first."))
    return kept
