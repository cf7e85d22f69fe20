"""What is wrong with a venue file, where, and what to do about it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from pathlib import Path
from typing import NoReturn
from unicodedata import normalize

from controller.text import printable
from controller.venue import limits

Keys = tuple[str | int, ...]
"""The way from the top of the file to a table or key, such as ("chain", 0, "port")."""

_LONGEST_SHOWN = 80
_MOST_LISTED = 12


@dataclass(frozen=True)
class Fault:
    path: Path
    line: int | None
    """None if it concerns the whole file."""
    problem: str
    remedy: str
    subject: str = ""
    """The table at fault, such as 'chain "left"'."""
    warning: bool = False
    passing: bool = False
    """It can end without an edit, so a running controller watches the cause in its place."""
    keys: Keys = ()
    """The way to the key at fault, so that a form can point at its field."""

    def __str__(self) -> str:
        where = f"{self.path}:{self.line}" if self.line else str(self.path)
        parts = (where, "warning" if self.warning else "", self.subject, self.problem)
        return printable(f"{': '.join(filter(None, parts))}. {self.remedy}.")


class VenueError(Exception):
    """The file cannot be used."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = _in_line_order(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


@dataclass
class Report:
    """All that has been found in one file.

    A key keeps only its first fault and its first warning. That stops cascades: a key dropped for
    its bad value is not then reported as missing, and a table of 100 chains is reported once.
    """

    path: Path
    lines: dict[Keys, int] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    warnings: dict[Keys, Fault] = field(default_factory=dict)
    failed: set[Keys] = field(default_factory=set)

    def close(self) -> tuple[Fault, ...]:
        """Raise the faults, or return the warnings if there is none."""
        if self.faults:
            raise VenueError(self.faults)
        return _in_line_order(self.warnings.values())


@dataclass(frozen=True)
class Place:
    """A table of the file, to report things against."""

    report: Report
    keys: Keys = ()
    subject: str = ""

    def inside(self, keys: Keys, subject: str) -> "Place":
        subject = f"{self.subject}, {subject}" if self.subject else subject
        return Place(self.report, self.keys + keys, subject)

    def line(self, key: str = "") -> int | None:
        """The line of `key`, or of the table if the key is not written."""
        keys = (*self.keys, key)
        while keys and keys not in self.report.lines:
            keys = keys[:-1]
        return self.report.lines.get(keys)

    def failed(self, *keys: str) -> bool:
        return any((*self.keys, key) in self.report.failed for key in keys)

    def excuse(self, key: str) -> None:
        """Report nothing more about `key`: another fault accounts for it."""
        self.report.failed.add((*self.keys, key))

    def fault(self, key: str, problem: str, remedy: str) -> None:
        if self.failed(key):
            return
        self.excuse(key)
        self.report.faults.append(self._at(key, problem, remedy))
        if len(self.report.faults) >= limits.FAULTS:
            self.give_up(key, f"checking stops after {limits.FAULTS} faults", "Mend these first")

    def give_up(self, key: str, problem: str, remedy: str) -> NoReturn:
        """Report a fault after which checking cannot go on."""
        raise VenueError([*self.report.faults, self._at(key, problem, remedy)])

    def warn(self, key: str, problem: str, remedy: str, passing: bool = False) -> None:
        warning = replace(self._at(key, problem, remedy), warning=True, passing=passing)
        self.report.warnings.setdefault((*self.keys, key), warning)

    def _at(self, key: str, problem: str, remedy: str) -> Fault:
        keys = (*self.keys, key) if key else self.keys
        return Fault(self.report.path, self.line(key), problem, remedy, self.subject, keys=keys)


def shown(value: object) -> str:
    """A value from the file much as it was written, cut short if it is long."""
    match value:
        case bool():
            text = str(value).lower()
        case int() if value.bit_length() > 64:
            text = "a huge number"
        case str():
            text = f'"{value}"'
        case list():
            text = f"[{', '.join(map(shown, value[:_MOST_LISTED]))}]"
        case dict():
            text = "a table"
        case _:
            text = str(value)
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}..."


def closest(word: str, known: Iterable[str]) -> str | None:
    by_case = {name.casefold(): name for name in known}
    matches = get_close_matches(word[:_LONGEST_SHOWN].casefold(), by_case, n=1, cutoff=0.7)
    return by_case[matches[0]] if matches else None


def choose_from(
    word: str, known: Iterable[str], otherwise: str = "", most: int = _MOST_LISTED
) -> str:
    """The remedy for a word that is none of the known ones."""
    names = list(known)
    listed = ", ".join(map(shown, names[:most])) + ", ..." * (len(names) > most)
    remedy = f"Use one of {listed}" + (f", or {otherwise}" if otherwise else "")
    if any(name != word and normalize("NFC", name) == normalize("NFC", word) for name in names):
        return "Its accents are stored in another way where it is defined: copy the name from there"
    match = closest(word, names)
    return f"Did you mean {shown(match)}? {remedy}" if match else remedy


def _in_line_order(faults: Iterable[Fault]) -> tuple[Fault, ...]:
    return tuple(sorted(faults, key=lambda fault: fault.line or 0))
