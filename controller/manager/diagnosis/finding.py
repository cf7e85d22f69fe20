"""One thing that an installer should know."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from controller.text import printable
from controller.venue.faults import Fault

Severity = Literal["error", "warning", "info"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "info")  # worst first


@dataclass(frozen=True)
class Finding:
    """A problem and its remedy. The texts may quote the network: show them as plain text."""

    code: str  # the kind of problem, for programs
    severity: Severity
    subject: str  # such as "board wall" or "Art-Net 0-3"
    problem: str  # a whole sentence, which names the subject
    remedy: str


def worst_first(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity))


def is_healthy(findings: Iterable[Finding]) -> bool:
    return all(finding.severity == "info" for finding in findings)


def venue_findings(warnings: Iterable[Fault]) -> list[Finding]:
    """They count as information: the file works, and may be just as it was meant."""
    return [
        Finding(
            "venue_warning",
            "info",
            fault.subject or "venue file",
            ": ".join(filter(None, (_place(fault), fault.subject, fault.problem))) + ".",
            f"{fault.remedy}.",
        )
        for fault in warnings
    ]


def _place(fault: Fault) -> str:
    return f"{fault.path.name}:{fault.line}" if fault.line else fault.path.name


def in_lines(finding: Finding) -> list[str]:
    """For a terminal."""
    return [printable(f"{finding.severity}: {finding.problem}"), printable(f"  {finding.remedy}")]
