"""Which universes each sACN source says it sends, patched here or not."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from protocols.wire.sacn import HIGHEST_UNIVERSE, Discovery

MOST_SOURCES = 64
LIFETIME = 25.0
"""Sources announce every 10 s, so one announcement may be lost."""
_MOST_PAGES = HIGHEST_UNIVERSE // 512 + 1


@dataclass(frozen=True, slots=True)
class Listing:
    address: str
    cid: bytes
    name: str
    universes: tuple[int, ...]
    complete: bool
    """No page is missing."""


class _Page(NamedTuple):
    universes: Sequence[int]
    heard: float


class _Entry(NamedTuple):
    name: str
    last_page: int
    pages: dict[int, _Page]


class Directory:
    def __init__(self) -> None:
        self._entries: dict[tuple[str, bytes], _Entry] = {}

    def note(self, page: Discovery, address: str, now: float) -> None:
        """A full directory ignores newcomers, so that they cannot push out a console."""
        known = self._entries.get((address, page.cid))
        if not page.page <= page.last_page < _MOST_PAGES:
            return
        if known is None and len(self._entries) >= MOST_SOURCES:
            return
        pages = known.pages if known and known.last_page == page.last_page else {}
        pages[page.page] = _Page(array("H", page.universes), now)
        self._entries[address, page.cid] = _Entry(page.name, page.last_page, pages)

    def expire(self, now: float) -> None:
        for key, (_, _, pages) in list(self._entries.items()):
            for number in [n for n, page in pages.items() if now - page.heard >= LIFETIME]:
                del pages[number]
            if not pages:
                del self._entries[key]

    def listings(self) -> list[Listing]:
        """In the order in which the sources were first heard."""
        found = []
        for (address, cid), (name, last_page, pages) in self._entries.items():
            named = {universe for page in pages.values() for universe in page.universes}
            universes = tuple(sorted(u for u in named if 1 <= u <= HIGHEST_UNIVERSE))
            found.append(Listing(address, cid, name, universes, len(pages) > last_page))
        return found
