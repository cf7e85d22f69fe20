"""A limit on log lines, for whatever can happen over and over."""

import logging
import math

_PERIOD = 60.0


class LogLimiter:
    def __init__(self, log: logging.Logger, what: str, lines: int) -> None:
        """`lines` a minute. `what` names, in the plural, the things that are left out."""
        self._log = log
        self._what = what
        self._lines = lines
        self._asked = 0
        self._period_ends = -math.inf

    def allows(self, now: float) -> bool:
        self.renew(now)
        self._asked += 1
        return self._asked <= self._lines

    def renew(self, now: float) -> bool:
        """Once the minute is over, say how many were left out. True if any were."""
        if now < self._period_ends:
            return False
        left_out = self._asked - self._lines
        self._period_ends, self._asked = now + _PERIOD, 0
        if left_out > 0:
            self._log.warning("%d more %s were not logged", left_out, self._what)
        return left_out > 0
