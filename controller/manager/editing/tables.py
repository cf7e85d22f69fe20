"""Adding, changing, moving and removing one table in the text of a venue file.

tomlkit is given only the lines of the table concerned. Given the whole file, it would gather
boards and chains that alternate, and take the comment above a table for part of the one before.
"""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from controller.manager.editing.errors import EditError, NoSuchTableError
from controller.manager.editing.references import USERS, Renaming, names_of
from controller.manager.editing.values import written
from controller.venue.faults import Fault, Keys, Report, VenueError, shown
from controller.venue.tables import Raw
from controller.venue.text import parse_toml

SINGLE = ("site", "http")
"""A file has at most one of each, and it counts as number 0."""
_MOST_NAMED = 5


class Document:
    """Raises `VenueError` if the text is not TOML."""

    def __init__(self, text: str, path: Path) -> None:
        self.text, self._path = text, path
        report = Report(path)
        self._raw = parse_toml(text, report)
        self._lines = text.split("\n")
        self._starts = report.lines

    def tables(self, kind: str) -> list[Raw]:
        found = [self._raw.get(kind)] if kind in SINGLE else self._raw.get(kind)
        return found if isinstance(found, list) and all(isinstance(t, dict) for t in found) else []

    def add(self, kind: str, values: Mapping[str, Any]) -> str:
        values = {key: written(key, value) for key, value in values.items() if value is not None}
        count = len(self.tables(kind))
        if kind in self._raw:
            self._require_headed(kind)
        table = f"{_header(kind)}\n{tomlkit.dumps(values)}"
        if not count:
            return f"{self.text.rstrip()}\n\n{table}"
        end = self._span(kind, count - 1).stop
        return "\n".join([*self._lines[:end], "", table.rstrip("\n"), *self._lines[end:]])

    def update(self, kind: str, index: int, values: Mapping[str, Any]) -> str:
        """A value of None removes its key. A single table is added if the file lacks it."""
        if kind in SINGLE and kind not in self._raw:
            return self.add(kind, values)
        old = self._table(kind, index)

        def assign(table: Any) -> None:
            for key, value in values.items():
                if value is None:
                    table.pop(key, None)
                elif repr(old.get(key)) != repr(value):
                    table[key] = written(key, value, table.get(key))

        text = self._edit({(kind, index): assign})
        name = values.get("name")
        if not isinstance(name, str) or name == old.get("name"):
            return text
        renamed = zip(names_of(old), names_of({**old, "name": name}), strict=False)
        return Document(text, self._path)._follow(kind, Renaming(kind, dict(renamed)))

    def remove(self, kind: str, index: int) -> str:
        """Raises `VenueError` if another table cannot do without it."""
        table = self._table(kind, index)
        self._require_headed(kind)
        gone = Renaming(kind, dict.fromkeys(names_of(table)))
        if needy := [
            _title(user, n, each)
            for user, n, each in self._users(kind)
            if gone.leaves_a_hole(user, each)
        ]:
            listed = ", ".join(needy[:_MOST_NAMED]) + " and more" * (len(needy) > _MOST_NAMED)
            problem = f"{_title(kind, index, table)} is still needed by {listed}"
            remedy = f"Change or remove {'those' if needy[1:] else 'that'} first"
            raise VenueError([Fault(self._path, None, problem, remedy)])
        span = self._span(kind, index)
        before, after = self._lines[: span.start], self._lines[span.stop :]
        if before[-1:] == after[:1] == [""]:
            before.pop()
        return Document("\n".join(before + after), self._path)._follow(kind, gone)

    def move(self, kind: str, index: int, to: int) -> str:
        """The comment straight above a table goes with it."""
        self._table(kind, max(index, to))
        self._require_headed(kind)
        places = [self._with_comment(self._span(kind, n)) for n in range(len(self.tables(kind)))]
        blocks = [self._lines[place] for place in places]
        blocks.insert(to, blocks.pop(index))
        lines = self._lines.copy()
        for place, block in reversed(list(zip(places, blocks, strict=True))):
            lines[place] = block
        return "\n".join(lines)

    def _users(self, kind: str) -> list[tuple[str, int, Raw]]:
        users = USERS.get(kind, ())
        return [(user, n, each) for user in users for n, each in enumerate(self.tables(user))]

    def _follow(self, kind: str, renaming: Renaming) -> str:
        """Bring up to date the tables that name one which is renamed or gone."""
        touched = [(user, n) for user, n, each in self._users(kind) if renaming.touches(user, each)]
        return self._edit({(user, n): partial(renaming.carry_over, user) for user, n in touched})

    def _edit(self, edits: Mapping[tuple[str, int], Callable[[Any], None]]) -> str:
        if not all(self._headed(kind) for kind, _ in edits):
            whole = _parse(self.text)
            for (kind, index), edit in edits.items():
                edit(whole[kind] if kind in SINGLE else whole[kind][index])
            return tomlkit.dumps(whole)
        lines = self._lines.copy()
        for kind, index in sorted(edits, key=lambda at: -self._starts[_keys(*at)]):
            span = self._span(kind, index)
            part = _parse("\n".join(lines[span]) + "\n")
            edits[kind, index](part[kind] if kind in SINGLE else part[kind][0])
            lines[span] = tomlkit.dumps(part).rstrip("\n").split("\n")
        return "\n".join(lines)

    def _table(self, kind: str, index: int) -> Raw:
        if index >= len(self.tables(kind)):
            raise NoSuchTableError(f"The file has no {kind} {index}; they count from 0.")
        return self.tables(kind)[index]

    def _headed(self, kind: str) -> bool:
        line = self._starts.get(_keys(kind, 0))
        opening = "[" if kind in SINGLE else "[["
        return line is not None and self._lines[line - 1].lstrip().startswith(opening)

    def _require_headed(self, kind: str) -> None:
        if not self._headed(kind):
            raise EditError(f"The file does not use {_header(kind)} tables. Edit it as text.")

    def _span(self, kind: str, index: int) -> slice:
        """The table's lines with its sub-tables, less the comments that lead to the next."""
        own = _keys(kind, index)
        start = self._starts[own] - 1
        others = (n - 1 for keys, n in self._starts.items() if keys[: len(own)] != own)
        end = min((n for n in others if n > start), default=len(self._lines))
        if any(n > end for keys, n in self._starts.items() if keys[: len(own)] == own):
            raise EditError(f"Another table stands amid this {kind}'s parts. Edit it as text.")
        while self._lines[end - 1].strip()[:1] in ("", "#"):
            end -= 1
        return slice(start, end)

    def _with_comment(self, span: slice) -> slice:
        start = span.start
        while start and self._lines[start - 1].lstrip().startswith("#"):
            start -= 1
        return slice(start, span.stop)


def _keys(kind: str, index: int) -> Keys:
    return (kind,) if kind in SINGLE else (kind, index)


def _header(kind: str) -> str:
    return f"[{kind}]" if kind in SINGLE else f"[[{kind}]]"


def _title(kind: str, index: int, table: Raw) -> str:
    if kind == "schedule":
        return f"window {index + 1} of the schedule"
    return f"{kind} {shown(table.get('name', index + 1))}"


def _parse(text: str) -> Any:
    try:
        return tomlkit.parse(text)
    except TOMLKitError:
        raise EditError("The forms cannot follow this file's layout. Edit it as text.") from None
