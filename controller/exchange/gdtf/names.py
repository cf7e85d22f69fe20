"""Names that GDTF accepts, and UUIDs that stay the same from one export to the next."""

import json
import re
import unicodedata
from uuid import UUID, uuid5

MANUFACTURER = "pixelgate"
_NAMESPACE = UUID("6f0c1b7e-52d4-4b8a-9d3e-a41c87e5f210")
"""Consoles know what they have imported by UUIDs made from this, so it may never change."""
_LONGEST = 100


def uuid_of(*path: str | int) -> str:
    return str(uuid5(_NAMESPACE, json.dumps(path))).upper()


def plain(name: str) -> str:
    """The schema refuses most other characters, and a full stop parts the steps of a link."""
    unaccented = (c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.sub(r"[^A-Za-z0-9_-]+", " ", "".join(unaccented))[:_LONGEST].strip()


class TypeNames:
    """They become the names of files, so no two may differ by letter case alone."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def take(self, wanted: str, uuid: str) -> str:
        name = plain(wanted)
        if name != wanted or name.lower() in self._taken:
            name = f"{name} {uuid[:8]}".strip()
        self._taken.add(name.lower())
        return name
