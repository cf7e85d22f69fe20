"""Whether a board is up or down, in its stats and in the log."""

import logging
import time
from collections.abc import Callable

from outputs.board import BoardError, BoardSpec
from outputs.log_limiter import LogLimiter
from outputs.stats import Stats

log = logging.getLogger(__name__)

_LOG_LINES = 10
"""A minute, for a board on a loose cable."""


class UptimeLog:
    """Each call takes the board's spec, since a reload can rename it."""

    def __init__(self, spec: BoardSpec, stats: Stats, clock: Callable[[], float]) -> None:
        self._stats = stats
        self._clock = clock
        self._was_up = False
        self._limiter = LogLimiter(log, f'ups and downs of board "{spec.name}"', _LOG_LINES)

    def up(self, spec: BoardSpec) -> None:
        stats = self._stats
        if stats.up:
            return
        stats.reconnects += self._was_up
        stats.since, self._was_up = time.time(), True
        stats.problem, stats.up = None, True
        self._log(spec, changed=True)

    def down(self, spec: BoardSpec, error: Exception) -> None:
        """To be called while the exception is being handled."""
        stats, expected = self._stats, isinstance(error, BoardError)
        problem = str(error) if expected else f"the {spec.driver} driver failed: {error!r}"
        changed = problem != stats.problem
        if stats.up:
            stats.since = time.time()
        stats.problem, stats.up = problem, False
        self._log(spec, changed, traceback=not expected)

    def catch_up(self, spec: BoardSpec) -> None:
        """Log the state again if lines were left out, so that the last one is true."""
        self._log(spec, changed=False)

    def _log(self, spec: BoardSpec, changed: bool, traceback: bool = False) -> None:
        now, stats = self._clock(), self._stats
        if not (self._limiter.renew(now) or changed) or not self._limiter.allows(now):
            return
        if stats.up:
            log.info('board "%s" is up', spec.name)
        else:
            log.warning('board "%s" is down: %s', spec.name, stats.problem, exc_info=traceback)
