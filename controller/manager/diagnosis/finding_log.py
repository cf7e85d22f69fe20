"""Logs findings as they appear and clear, at a rate that no sender can raise."""

import logging
from collections.abc import Iterable

from controller.manager.diagnosis.finding import Finding
from controller.text import printable

log = logging.getLogger(__name__)

_LEVELS = {"error": logging.ERROR, "warning": logging.WARNING, "info": logging.INFO}
_LOGGED_ELSEWHERE = {
    *(
        "board_down",
        "source_lost",
        "reload_failed",
        "venue_warning",
        "show_problem",
        "state_file",
        "zone_problem",
    )
}
_CLEAR_AFTER = 10.0
"""So that a finding that comes and goes is logged once."""
_LINES = 20
_LINES_OF_A_KIND = 4
"""So that a flood of one kind leaves room for the others."""
_PERIOD = 60.0


class FindingLog:
    def __init__(self) -> None:
        self._last_seen: dict[tuple[str, str], float] = {}
        self._period_ends = 0.0
        self._written: list[str] = []

    def review(self, findings: Iterable[Finding], now: float) -> None:
        """A finding for which there is no room now is logged later, if it lasts."""
        if now >= self._period_ends:
            self._period_ends, self._written = now + _PERIOD, []
        for finding in findings:
            key = finding.code, finding.subject
            if finding.code in _LOGGED_ELSEWHERE:
                continue
            text = f"{finding.problem} {finding.remedy}"
            if key in self._last_seen or self._write(finding.code, _LEVELS[finding.severity], text):
                self._last_seen[key] = now
        for (code, subject), seen in list(self._last_seen.items()):
            if now - seen >= _CLEAR_AFTER:
                del self._last_seen[code, subject]
                self._write(code, logging.INFO, f"cleared: {code.replace('_', ' ')} ({subject})")

    def _write(self, code: str, level: int, text: str) -> bool:
        if len(self._written) >= _LINES or self._written.count(code) >= _LINES_OF_A_KIND:
            return False
        self._written.append(code)
        log.log(level, "%s", printable(text))
        return True
