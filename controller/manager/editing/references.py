"""Which keys name which tables, so that a new name carries over and a removal leaves no hole."""

from collections.abc import Iterator, Mapping
from typing import Any

from controller.venue import limits, show_names
from controller.venue.boards import numbered

_SHOW_USERS = {
    "chain": ("loss_show", "start_show"),
    "matrix": ("loss_show", "start_show"),
    "zone": ("shows",),
    "playlist": ("entries",),
    "schedule": ("show",),
}
USERS: dict[str, dict[str, tuple[str, ...]]] = {
    "board": {"chain": ("board",), "matrix": ("board", "panel")},
    "chain": {"supply": ("chains",), "zone": ("chains",)},
    "zone": {"schedule": ("zones",)},
    "look": _SHOW_USERS,
    "playlist": _SHOW_USERS,
}
"""For each kind of table, the kinds that name it, and with which keys."""
_INNER = {"panel": "board", "entries": "show"}
"""These lists may hold tables, and this key of each has the name."""


def names_of(table: Mapping[str, Any]) -> list[str]:
    """The table's own name, and those of the boards or chains that it stands for."""
    name, count = table.get("name"), table.get("count")
    if not isinstance(name, str):
        return []
    return [name, *numbered(name, min(count, limits.CHAINS) if isinstance(count, int) else 0)]


class Renaming:
    """Of one table. `names` gives each old name its new one, or None if the table is removed."""

    def __init__(self, kind: str, names: Mapping[str, str | None]) -> None:
        self._users = USERS.get(kind, {})
        self._fold = show_names.key if self._users is _SHOW_USERS else str
        self._names = {self._fold(old): new for old, new in names.items()}

    def touches(self, user: str, table: Any) -> bool:
        return any(any(self._mentions(table, key)) for key in self._users[user])

    def leaves_a_hole(self, user: str, table: Any) -> bool:
        """Whether the table cannot do without what is removed."""
        for key in self._users[user]:
            gone = [
                at for holder, at in self._mentions(table, key) if self._new(holder[at]) is None
            ]
            can_shrink = key == "shows" or (
                key in ("chains", "zones")
                and isinstance(table.get(key), list)
                and len(table[key]) > len(gone)
            )
            if gone and not can_shrink:
                return True
        return False

    def carry_over(self, user: str, table: Any) -> None:
        for key in self._users[user]:
            for holder, at in reversed(list(self._mentions(table, key))):
                if (new := self._new(holder[at])) is None:
                    del holder[at]
                else:
                    holder[at] = new

    def _new(self, name: str) -> str | None:
        return self._names[self._fold(name)]

    def _mentions(self, table: Any, key: str) -> Iterator[tuple[Any, str | int]]:
        """Each table or list that holds one of the names, and where."""
        value = table.get(key)
        if isinstance(value, str) and self._fold(value) in self._names:
            yield table, key
        for index, item in enumerate(value if isinstance(value, list) else ()):
            if isinstance(item, dict) and key in _INNER:
                yield from self._mentions(item, _INNER[key])
            elif isinstance(item, str) and self._fold(item) in self._names:
                yield value, index
