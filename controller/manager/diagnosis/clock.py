"""Whether the clock that the schedule goes by can be trusted.

Only files are read. The kernel's own answer, `adjtimex`, is closed to the service by ProtectClock,
and it also says "unsynchronised" of a good battery clock and in many a virtual machine.
"""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from controller.manager.diagnosis.finding import Finding
from controller.venue.model import Venue

_BEFORE_THIS_PROGRAM = datetime(2026, 1, 1, tzinfo=UTC).timestamp()
_SLACK = 24 * 3600
"""A memory stick, or a battery clock that Windows has set, may keep local time in place of UTC."""
_TIME_TO_SYNCHRONISE = 120.0
_PERIOD = 10.0
_TIMESYNCD = "run/systemd/timesync"
_REMEDY = (
    "Let it reach a time server, or fit a battery clock and set it with `timedatectl set-time`. "
    "The schedule follows as soon as the time is right."
)


class Clock:
    def __init__(
        self, venue: Venue, wall: Callable[[], float] = time.time, root: Path = Path("/")
    ) -> None:
        self._venue, self._wall, self._root = venue, wall, root
        self._found: list[Finding] = []
        self._next = -math.inf

    def review(self, age: float) -> list[Finding]:
        """`age` is how long the venue has been in force."""
        if self._venue.programme.schedule and age >= self._next:
            self._next = age + _PERIOD
            self._found = self._examine(age)
        return self._found

    def _examine(self, age: float) -> list[Finding]:
        now, timesyncd = self._wall(), self._root / _TIMESYNCD
        synchronised = _modified(timesyncd / "synchronized") is not None
        saved = _modified(self._venue.path) or 0.0
        if now < _BEFORE_THIS_PROGRAM or (now < saved - _SLACK and not synchronised):
            reason = "pixelgate was made" if now < _BEFORE_THIS_PROGRAM else "the venue was saved"
            problem = (
                f"This computer's clock says {datetime.fromtimestamp(now, UTC):%Y-%m-%d}, which is "
                f"before {reason}. The schedule plays by that wrong time."
            )
            return [Finding("clock_unset", "warning", "clock", problem, _REMEDY)]
        waiting = _modified(timesyncd) is not None and not synchronised
        if waiting and age >= _TIME_TO_SYNCHRONISE and not self._battery_agrees(now):
            problem = (
                "This computer has reached no time server since it started, and has no battery "
                "clock that is set. The schedule may be late by as long as the power was off."
            )
            return [Finding("clock_unsynchronised", "warning", "clock", problem, _REMEDY)]
        return []

    def _battery_agrees(self, now: float) -> bool:
        """A Raspberry Pi 5 has such a clock even without the battery, and it then says 1970."""
        for path in self._root.glob("sys/class/rtc/*/since_epoch"):
            with suppress(OSError, ValueError):
                if abs(int(path.read_bytes()) - now) < _SLACK:
                    return True
        return False


def _modified(path: Path) -> float | None:
    try:
        return path.stat().st_mtime
    except OSError:
        return None
