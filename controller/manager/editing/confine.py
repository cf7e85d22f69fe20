"""Checking a venue that came over the network, which must not reach the computer's other files.

A path that the file on disk already has was put there by someone with access to the computer, and
is trusted. A new one must pass the rule for its key. Every key that names a path needs a rule.
A show is named, and a name cannot be a path (`venue/show_names.py`), so its keys need none.
"""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from controller.venue.faults import Keys, Place, Report, VenueError, shown
from controller.venue.load import parse_venue
from controller.venue.model import Venue
from controller.venue.text import parse_toml

_SERIAL_DEVICE = re.compile(
    r"/dev/(tty[A-Za-z]+\d+|serial\d|serial/by-(id|path)/\w[^/]*|(cu|tty)\.[^/]+)|(?i:COM)\d+"
)
_QUOTED_CELL = re.compile(r'(, line \d+: )".*( is not a level)')


def in_folder(name: str, folder: Path, suffixes: tuple[str, ...]) -> bool:
    """Whether `name` is such a file in or below `folder`, once links are followed."""
    # Before the disk is touched: on Windows, merely looking at a share logs in to it.
    written = PureWindowsPath(name)
    if written.anchor or ".." in written.parts or not name.isprintable():
        return False
    path = Path(os.path.realpath(folder / name))
    return path.is_relative_to(folder.resolve()) and path.suffix.lower() in suffixes


_ON_THE_COMPUTER = "edit the venue file on the controller itself"
_TLS = (lambda name, folder: False, f"To change it, {_ON_THE_COMPUTER}")
RULES: dict[str, tuple[Callable[[str, Path], bool], str]] = {
    "curve": (
        lambda name, folder: in_folder(name, folder, (".csv", ".tsv", ".txt")),
        f"Name a .csv, .tsv or .txt file in the venue file's folder, or {_ON_THE_COMPUTER}",
    ),
    "device": (
        lambda name, folder: bool(_SERIAL_DEVICE.fullmatch(name)),
        f'Name a serial device such as "/dev/ttyUSB0" or "COM3", or {_ON_THE_COMPUTER}',
    ),
    "tls_certificate": _TLS,
    "tls_key": _TLS,
}


def parse_confined(text: str, path: Path, trusted: str) -> Venue:
    """As `parse_venue`. `trusted` is the text that is on disk."""
    known = set()
    with suppress(VenueError):
        known = {(key, name) for _, key, name in _paths(parse_toml(trusted, Report(path)))}
    report = Report(path)
    for keys, key, name in _paths(parse_toml(text, report)):
        allowed, remedy = RULES[key]
        if (key, name) not in known and not allowed(name, path.parent):
            Place(report, keys).fault(key, f"{key} cannot be {shown(name)} from here", remedy)
    report.close()
    return parse_venue(text, path)


def unquoted(message: str) -> str:
    """Without what a fault quotes from another file."""
    return _QUOTED_CELL.sub(r"\1a cell\2", message)


def _paths(value: object, keys: Keys = ()) -> Iterator[tuple[Keys, str, str]]:
    if isinstance(value, list):
        for index, item in enumerate(value):
            yield from _paths(item, (*keys, index))
    elif isinstance(value, dict):
        for key, item in value.items():
            if key in RULES and isinstance(item, str):
                yield keys, key, item
            yield from _paths(item, (*keys, key))
