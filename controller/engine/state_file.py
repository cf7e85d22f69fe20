"""What the operator has chosen, kept in a small file so that a restart does not forget it."""

import asyncio
import json
import logging
import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from controller.disk import Replacement
from controller.link.zones import Choice

log = logging.getLogger(__name__)

T = TypeVar("T")

VERSION = 1
_LARGEST = 1_000_000
_WRITES_AT_ONCE = 5
_SECONDS_A_WRITE = 2.0
"""A few changes are written at once, and after those one in this time, to spare an SD card."""
_RETRY_SECONDS = 30.0


@dataclass(frozen=True)
class Played:
    name: str
    loop: bool
    over_console: bool
    started: float
    """By the wall clock."""


@dataclass(frozen=True)
class Choices:
    master: float = 1.0
    blackout: bool = False
    played: Played | None = None
    console_universes: tuple[int, ...] = ()
    """Where a console hides what would otherwise play."""
    zones: dict[str, Choice] = field(default_factory=dict)
    decided: dict[str, float] = field(default_factory=dict)
    """When each zone's choice last changed, for telling which host has the latest."""


def state_path(venue: Path, node: str | None) -> Path:
    return venue.with_name(".".join(filter(None, (venue.name, node, "state"))))


class StateFile:
    def __init__(self, path: Path, clock: Callable[[], float] = time.monotonic) -> None:
        self.problem: str | None = None
        self._path, self._clock = path, clock
        self._wanted = self._on_disk = Choices()
        self._next_write = -math.inf
        self._writing: asyncio.Task[None] | None = None

    def read(self) -> Choices:
        """Blocks. If the file is damaged, nothing was chosen."""
        try:
            with self._path.open("rb") as file:
                self._wanted = self._on_disk = _parse(json.loads(file.read(_LARGEST)))
        except FileNotFoundError:
            pass
        except OSError as error:
            self._warn(f"cannot be read ({error.strerror})", "Set them again on the page")
        except (ValueError, LookupError, TypeError, RecursionError, OverflowError):
            with suppress(OSError):
                self._path.replace(f"{self._path}.damaged")
            self._warn("was damaged", "Set them again on the page")
        return self._wanted

    def keep(self, choices: Choices) -> asyncio.Task[None] | None:
        """Call it again from time to time, for a write that had to wait. Returns one under way."""
        self._wanted, now = choices, self._clock()
        if not self._writing and choices != self._on_disk and now >= self._next_write:
            earliest = now - (_WRITES_AT_ONCE - 1) * _SECONDS_A_WRITE
            self._next_write = max(self._next_write, earliest) + _SECONDS_A_WRITE
            self._writing = asyncio.create_task(self._write())
        return self._writing

    async def close(self, choices: Choices) -> None:
        if self._writing:
            await self._writing
        self._next_write = -math.inf
        if writing := self.keep(choices):
            await writing

    async def _write(self) -> None:
        choices = self._wanted
        try:
            await asyncio.to_thread(self._replace, choices)
        except OSError as error:
            self._next_write = self._clock() + _RETRY_SECONDS
            remedy = "Check the disk, and that pixelgate may write to that folder"
            self._warn(f"cannot be written ({error.strerror})", remedy)
        else:
            self._on_disk, self.problem = choices, None
        finally:
            self._writing = None

    def _replace(self, choices: Choices) -> None:
        data = json.dumps({"version": VERSION, **asdict(choices)}).encode() + b"\n"
        new = Replacement(self._path, data, like=self._path.parent, mode=0o640)
        try:
            new.commit()
        finally:
            new.discard()

    def _warn(self, what: str, remedy: str) -> None:
        problem = (
            f"{self._path.name} {what}, so the master, blackout and what was chosen by hand "
            f"are not remembered. {remedy}."
        )
        if problem != self.problem:
            log.warning("%s", problem)
        self.problem = problem


def _parse(raw: Any) -> Choices:
    """Keys that a later release has added are passed over."""
    played = raw["played"] and Played(
        _as(str, raw["played"]["name"]),
        _as(bool, raw["played"]["loop"]),
        _as(bool, raw["played"]["over_console"]),
        _number(raw["played"]["started"], 0, 1e11),
    )
    return Choices(
        master=_number(raw["master"], 0, 1),
        blackout=_as(bool, raw["blackout"]),
        played=played or None,
        console_universes=tuple(int(_number(n, 1, 2**32)) for n in raw["console_universes"]),
        zones={name: _choice(each) for name, each in _as(dict, raw.get("zones", {})).items()},
        decided={n: _number(at, 0, 1e11) for n, at in _as(dict, raw.get("decided", {})).items()},
    )


def _choice(raw: Any) -> Choice:
    if isinstance(content := raw["content"], list):
        red, green, blue, white = (int(_number(level, 0, 0xFFFF)) for level in content)
        content = red, green, blue, white
    elif content is not None:
        content = _as(str, content)
    level = None if raw["level"] is None else _number(raw["level"], 0, 1)
    made, since = (_number(raw[key], 0, 1e11) for key in ("made", "since"))
    return Choice(made, content, since, level, _as(bool, raw["off"]))


def _as(kind: type[T], value: object) -> T:
    if not isinstance(value, kind):
        raise TypeError
    return value


def _number(value: Any, low: float, high: float) -> float:
    if not low <= value <= high:
        raise ValueError
    return float(value)
