"""Names of shows. A name is never a path: it is matched against what the folder lists."""

import re
import unicodedata
from pathlib import Path
from typing import Literal

from controller.errors import NoSuchShowError, ShowError
from controller.text import printable

Kind = Literal["scene", "recording", "sequence"]
AnyKind = Literal[Kind, "look", "playlist"]

FOLDER = "shows"
SUFFIXES: dict[Kind, str] = {"scene": ".scene", "recording": ".recording", "sequence": ".fseq"}
_LONGEST = 64
_SIGNS = "_-.()'&,+!"
RULE = f"1 to {_LONGEST} letters, digits, spaces and {_SIGNS}, with no dot first or last"
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)


def clean(name: str) -> str:
    """Without a suffix or spaces at the ends. Raises `ShowError` if it is not a name."""
    stem = unicodedata.normalize("NFC", name[: 4 * _LONGEST]).strip()
    if stem.lower().endswith(tuple(SUFFIXES.values())):
        stem = stem.rpartition(".")[0]
    plain = all(c in _SIGNS or c == " " or unicodedata.category(c)[0] in "LMN" for c in stem)
    if not (plain and 0 < len(stem) <= _LONGEST and stem == stem.strip(". ")):
        raise ShowError(f'"{printable(name[:_LONGEST])}" cannot name a show. Use {RULE}.')
    if _WINDOWS_DEVICE.fullmatch(stem):
        raise ShowError(f'"{stem}" is the name of a device on Windows. Choose another.')
    return stem


def key(name: str) -> str:
    """Equal for two spellings of one name."""
    return unicodedata.normalize("NFC", name).casefold()


def listed(folder: Path) -> list[Path]:
    """By name. Of two files with one name, the first counts."""
    try:
        paths = [
            path
            for path in folder.iterdir()
            if path.suffix.lower() in SUFFIXES.values() and path.name[0] != "." and path.is_file()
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
    return [path for path in listed(folder) if key(path.stem) == key(name)]


def find(folder: Path, name: str) -> Path:
    if paths := named(folder, name):
        return paths[0]
    raise NoSuchShowError(
        f'There is no show "{name}" in the venue file or the folder {FOLDER}. '
        "Capture, record or add it."
    )
