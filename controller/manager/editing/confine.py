"""Checking a venue that came over the network, which must not reach the computer's other files.

A path that the file on disk already has was put there by someone with access to the computer, and
is trusted. A new one must pass the rule for its key. Every key that names a path needs a rule.
A show is named, and a name cannot be a path (`venue/show_names.py`), so its keys need none.

A password that the editor has not typed, be it behind a mask or in a file, goes only to the broker
that it went to before, and with the same protection.
"""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from controller.decoding import plain
from controller.venue.faults import Keys, Place, Report, VenueError, shown
from controller.venue.load import parse_venue
from controller.venue.model import Venue
from controller.venue.secrets import is_mask, masked, unmasked
from controller.venue.tables import Raw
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
_NEVER = (lambda name, folder: False, f"To change it, {_ON_THE_COMPUTER}")
RULES: dict[str, tuple[Callable[[str, Path], bool], str]] = {
    "curve": (
        lambda name, folder: in_folder(name, folder, (".csv", ".tsv", ".txt")),
        f"Name a .csv, .tsv or .txt file in the venue file's folder, or {_ON_THE_COMPUTER}",
    ),
    "device": (
        lambda name, folder: bool(_SERIAL_DEVICE.fullmatch(name)),
        f'Name a serial device such as "/dev/ttyUSB0" or "COM3", or {_ON_THE_COMPUTER}',
    ),
    "tls_certificate": _NEVER,
    "tls_key": _NEVER,
    "password_file": _NEVER,
    "ca_file": (
        lambda name, folder: in_folder(name, folder, (".pem", ".crt", ".cer")),
        f"Name a .pem, .crt or .cer file in the venue file's folder, or {_ON_THE_COMPUTER}",
    ),
}
_DESTINATION = ("broker", "tls", "ca_file")


def parse_confined(text: str, path: Path, trusted: str) -> Venue:
    """As `parse_venue`. `trusted` is the text that is on disk, which fills in the masks."""
    before: Raw = {}
    with suppress(VenueError):
        before = parse_toml(trusted, Report(path))
    known = {(key, name) for _, key, name in _paths(before)}
    report, text = Report(path), plain(text)
    typed, whole = parse_toml(text, report), unmasked(text, trusted)
    # A password of several lines, put into a comment, would come out of hiding.
    if masked(whole) != masked(text):
        Place(report).give_up("", "a masked password cannot be moved there", "Remove the mask")
    raw = typed if whole == text else parse_toml(whole, report)
    _check_password(_mqtt(typed), _mqtt(raw), _mqtt(before), Place(report, ("mqtt",), "[mqtt]"))
    for keys, key, name in _paths(raw):
        allowed, remedy = RULES[key]
        if (key, name) not in known and not allowed(name, path.parent):
            Place(report, keys).fault(key, f"{key} cannot be {shown(name)} from here", remedy)
    report.close()
    return parse_venue(whole, path)


def unquoted(message: str) -> str:
    """Without what a fault quotes from another file."""
    return _QUOTED_CELL.sub(r"\1a cell\2", message)


def _mqtt(raw: Raw) -> Raw:
    return table if isinstance(table := raw.get("mqtt"), dict) else {}


def _check_password(typed: Raw, new: Raw, old: Raw, at: Place) -> None:
    moved = [key for key in _DESTINATION if new.get(key) != old.get(key)]
    if is_mask(typed.get("password")):
        remedy = "Type the password in place of the stars"
        if new["password"] != old.get("password"):
            at.fault("password", "there is no stored password that the stars stand for", remedy)
        elif moved:
            at.fault("password", f"the stored password is not kept when {moved[0]} changes", remedy)
    if moved and "password_file" in new:
        problem = f"{moved[0]} cannot be changed from here while there is a password_file"
        at.fault(moved[0], problem, f"Use password in its place, or {_ON_THE_COMPUTER}")


def _paths(value: object, keys: Keys = ()) -> Iterator[tuple[Keys, str, str]]:
    if isinstance(value, list):
        for index, item in enumerate(value):
            yield from _paths(item, (*keys, index))
    elif isinstance(value, dict):
        for key, item in value.items():
            if key in RULES and isinstance(item, str):
                yield keys, key, item
            yield from _paths(item, (*keys, key))
