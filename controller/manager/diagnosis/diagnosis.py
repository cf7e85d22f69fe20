"""Looks over a running show once a second."""

from collections import Counter
from collections.abc import Iterable, Iterator

from controller.engine.network import Network
from controller.engine.pipeline import Pipeline
from controller.engine.playback.transport import Playback
from controller.manager.diagnosis import words
from controller.manager.diagnosis.arrivals import Arrivals
from controller.manager.diagnosis.ddp import Ddp
from controller.manager.diagnosis.finding import Finding, venue_findings, worst_first
from controller.manager.diagnosis.finding_log import FindingLog
from controller.manager.diagnosis.layout import Layout
from controller.manager.diagnosis.losses import PacketLosses
from controller.manager.diagnosis.output import Boards, review_overrides, review_supplies
from controller.manager.diagnosis.packing import Packing
from controller.manager.diagnosis.playback import excuse_silence, review_playback
from controller.manager.diagnosis.rivals import Rivals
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


class Diagnosis:
    """What is wrong with a show now."""

    def __init__(self, show: Pipeline, network: Network, playback: Playback) -> None:
        self.findings: list[Finding] = []  # worst first
        self._show = show
        self._network = network
        self._playback = playback
        self._logbook = FindingLog()
        self._checks: _Checks | None = None

    def review(self, now: float, reload_problem: str | None, overloaded: bool = False) -> None:
        """Bring the findings up to date."""
        if self._checks is None or self._checks.generation != self._show.generation:
            self._checks = _Checks(self._show, self._network, now)
        found = [_reload_failed(reload_problem)] if reload_problem else []
        found += [_OVERLOADED] if overloaded else []
        playback = self._playback.state()
        found += review_playback(playback)
        found += excuse_silence(self._checks.run(now), playback, len(self._show.plan.chains))
        self.findings = _bounded(worst_first(found))
        self._logbook.review(self.findings, now)


class _Checks:
    """All that is remembered for as long as one venue is in force."""

    def __init__(self, show: Pipeline, network: Network, now: float) -> None:
        self.generation = show.generation
        self._show = show
        self._started = now
        self._arrivals = Arrivals(show, network)
        self._layout = Layout(show.plan)
        self._boards = Boards(show)
        self._losses = PacketLosses(show, network)
        self._rivals = Rivals(show)
        self._packing = Packing(show, self._layout)
        self._ddp: Ddp | None = None
        self._warnings = venue_findings(each for each in show.venue.warnings if not each.passing)

    def run(self, now: float) -> Iterator[Finding]:
        show, age = self._show, now - self._started
        yield from self._boards.review(now)
        yield from review_overrides(show)
        yield from self._arrivals.review(age)
        if self._layout.step():
            yield from self._packing.review()
            if show.plan.pages:
                self._ddp = self._ddp or Ddp(show, self._layout)
                yield from self._ddp.review(age)
        yield from self._rivals.review()
        yield from self._losses.review(now)
        yield from review_supplies(show)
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
