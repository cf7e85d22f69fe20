"""Exceptions in one step of the frame loop: logged sparingly, and judged by whether they last."""

import logging
import math

from outputs.log_limiter import LogLimiter

log = logging.getLogger(__name__)

_TRACEBACKS = 2
"""A minute."""
_LASTING = 2.0


class Failures:
    def __init__(self, step: str) -> None:
        self._step = step
        self._limiter = LogLimiter(log, f"failures in {step}", _TRACEBACKS)
        self._first = self._last = -math.inf

    def note(self, now: float) -> None:
        """To be called while the exception is being handled."""
        if now - self._last >= _LASTING:
            self._first = now
        self._last = now
        if self._limiter.allows(now):
            log.exception("%s failed. This is a bug in pixelgate; please report it.", self._step)

    def forgive(self) -> None:
        self._last = -math.inf

    def persist(self, now: float) -> bool:
        """They have kept coming for a while, and have not stopped."""
        return now - self._last < _LASTING <= self._last - self._first
