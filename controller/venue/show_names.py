"""Names of shows. A name is never a path: it is matched against what the folder lists."""

import re
import unicodedata
import zlib
from functools import lru_cache
from pathlib import Path
from typing import Literal

from controller.errors import NoSuchShowError, ShowError
from controller.text import printable

Kind = Literal["scene", "recording", "sequence"]

FOLDER = "shows"
SUFFIXES: dict[Kind, str] = {"scene": ".scene", "recording": ".recording", "sequence": ".fseq"}
RULE = "any text that is not a path: no slashes or line breaks, and no dot or drive letter first"
_LONGEST = 1000
_STORED_BYTES = 200
"""File systems allow 255, with the suffix."""
_NOT_IN_FILE_NAMES = '<>:"/\\|?*'
_JOINERS = "\u200c\u200d"
"""Invisible, but Persian, Indic scripts and emoji are spelled with them."""
_HIDDEN = re.compile(r"\.(?!\.\.)")
"""A title may begin with an ellipsis."""
_PATH = re.compile(r"[/\\\x00-\x1f\x7f-\x9f]|^[A-Za-z]:\S")
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)


def clean(name: str) -> str:
    """As it is stored, without a suffix. Raises `ShowError` if it is not a name."""
    stem = name.strip()
    if stem.lower().endswith(tuple(SUFFIXES.values())):
        stem = stem.rpartition(".")[0]
    if len(stem) > _LONGEST:
        raise ShowError(f"A show's name can have {_LONGEST:,} characters. Use a shorter one.")
    if _PATH.search(stem) or _HIDDEN.match(stem) or not (stored := from_title(stem)):
        raise ShowError(f'"{printable(name[:64])}" cannot name a show. Use {RULE}.')
    if _WINDOWS_DEVICE.fullmatch(stem):
        raise ShowError(f'"{stem}" is the name of a device on Windows. Choose another.')
    return stored


def from_title(title: str) -> str:
    """The nearest thing to any text that every system takes as a file's name. It may be empty."""
    name = unicodedata.normalize("NFC", "".join(map(_stored, title))).lstrip(". ").rstrip()
    if _WINDOWS_DEVICE.fullmatch(name):
        name = f"_{name}"
    if len(name.encode()) <= _STORED_BYTES:
        return name
    # The checksum keeps apart titles that differ only near the end, such as two mixes of a song.
    ending = f"~{zlib.crc32(_folded(name).encode()):08x}"
    return name.encode()[: _STORED_BYTES - len(ending)].decode(errors="ignore") + ending


def _stored(character: str) -> str:
    if character in _JOINERS:
        return character
    if character.isspace():
        return " "
    if unicodedata.category(character) == "Cf":  # such as the marks that turn text round
        return ""
    return character if character.isprintable() and character not in _NOT_IN_FILE_NAMES else "_"


@lru_cache(maxsize=1024)  # the frame loop asks too
def key(name: str) -> str:
    """Equal for two spellings of one name, and for a title and what it is stored as."""
    return _folded(from_title(name))


def _folded(name: str) -> str:
    return name.casefold().translate(dict.fromkeys(map(ord, _JOINERS)))


def listed(folder: Path) -> list[Path]:
    """By name. Of two files with one name, the first counts."""
    try:
        paths = [
            path
            for path in folder.iterdir()
            if path.suffix.lower() in SUFFIXES.values()
            and not _HIDDEN.match(path.name)
            and path.is_file()
        ]
    except FileNotFoundError:
        return []
    except OSError as error:
        raise ShowError(
            f"The folder {FOLDER} beside the venue file cannot be read: {error.strerror}. "
            "Make it a folder that pixelgate may read."
        ) from None
    return sorted(paths, key=lambda path: (key(path.stem), path.name))


def named(folder: Path, name: str) -> list[Path]:
    wanted = key(name)
    return [path for path in listed(folder) if key(path.stem) == wanted]


def find(folder: Path, name: str) -> Path:
    if paths := named(folder, name):
        return paths[0]
    raise NoSuchShowError(
        f'There is no show "{name}" in the folder {FOLDER}. Capture, record or add it.'
    )
