"""What a remote tells about itself, for the status, the metrics and the findings."""

import time
from collections import Counter
from collections.abc import Callable
from typing import Literal, get_args

from controller.manager.diagnosis.finding import Finding, Severity
from controller.text import printable

Protocol = Literal["osc", "mqtt"]
Drop = Literal["not_allowed", "damaged", "too_large", "too_fast", "retained", "refused"]
DROPS: tuple[Drop, ...] = get_args(Drop)

_COMPLAINT_SECONDS = 60.0
_LONGEST_TEXT = 300


class Report:
    def __init__(self, protocol: Protocol, clock: Callable[[], float] = time.monotonic) -> None:
        self.protocol = protocol
        self.address = ""
        """Where it listens, or its broker."""
        self.up = False
        self.problem: Finding | None = None
        """Why it is not up."""
        self.peers: list[str] = []
        """Who is sent OSC's feedback, or which other hosts are on the broker."""
        self.received = 0
        self.commands = 0
        """Those that were carried out. A newer one may replace one that is waiting."""
        self.dropped: Counter[Drop] = Counter()
        self._clock = clock
        self._complaints: dict[str, tuple[float, Finding]] = {}

    @property
    def findings(self) -> list[Finding]:
        now = self._clock()
        recent = [finding for until, finding in self._complaints.values() if now < until]
        return [self.problem, *recent] if self.problem else recent

    def fail(self, kind: str, problem: str, remedy: str) -> None:
        self.up, self.problem = False, self._finding(kind, "warning", problem, remedy)

    def complain(self, kind: str, problem: str, remedy: str, severity: Severity = "info") -> None:
        """The latest of each kind is listed for a minute."""
        finding = self._finding(kind, severity, problem, remedy)
        self._complaints[kind] = self._clock() + _COMPLAINT_SECONDS, finding

    def refuse(self, what: str, why: object) -> None:
        self.dropped["refused"] += 1
        problem = f"{self.protocol.upper()} {what[:120]} was refused: {why}"
        self.complain("refused", problem, "Correct the command in the program that sends it.")

    def start_afresh(self) -> None:
        """For new settings. The counters go on."""
        self.up, self.problem, self.peers = False, None, []
        self._complaints.clear()

    def _finding(self, kind: str, severity: Severity, problem: str, remedy: str) -> Finding:
        code, subject = f"{self.protocol}_{kind}", self.protocol.upper()
        return Finding(code, severity, subject, printable(problem[:_LONGEST_TEXT]), remedy)
