"""Adding, changing and removing one [[board]] or [[chain]] in the text of a venue file.

tomlkit is given only the lines of the table concerned. Given the whole file, it would gather
boards and chains that alternate, and take the comment above a table for part of the one before.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from controller.manager.editing.errors import EditError, NoSuchTableError
from controller.venue import limits
from controller.venue.boards import numbered
from controller.venue.faults import Report
from controller.venue.tables import Raw
from controller.venue.text import parse_toml


class Document:
    """Raises `VenueError` if the text is not TOML."""

    def __init__(self, text: str, path: Path) -> None:
        self.text, self._path = text, path
        report = Report(path)
        self._raw = parse_toml(text, report)
        self._lines = text.split("\n")
        self._starts = report.lines

    def tables(self, kind: str) -> list[Raw]:
        return _tables(self._raw, kind)

    def add(self, kind: str, values: Mapping[str, Any]) -> str:
        values = {key: value for key, value in _written(values).items() if value is not None}
        count = len(self.tables(kind))
        if kind in self._raw and not (count and self._headed(kind)):
            raise EditError(f"The file does not use [[{kind}]] tables. Edit it as text.")
        table = f"[[{kind}]]\n{tomlkit.dumps(values)}"
        if not count:
            return f"{self.text.rstrip()}\n\n{table}"
        end = self._span(kind, count - 1).stop
        return "\n".join([*self._lines[:end], "", table.rstrip("\n"), *self._lines[end:]])

    def update(self, kind: str, index: int, values: Mapping[str, Any]) -> str:
        """A value of None removes its key."""
        old = self._table(kind, index)

        def assign(table: Any) -> None:
            for key, value in _written(values).items():
                if value is None:
                    table.pop(key, None)
                elif repr(old.get(key)) != repr(value):
                    table[key] = value

        text = self._edit({(kind, index): assign})
        name = values.get("name")
        if not isinstance(name, str) or name == old.get("name"):
            return text
        renamed = zip(_names(old), _names({**old, "name": name}), strict=False)
        return Document(text, self._path)._follow(kind, dict(renamed))

    def remove(self, kind: str, index: int) -> str:
        gone = dict.fromkeys(_names(self._table(kind, index)))
        if not self._headed(kind):
            raise EditError(f"The file does not use [[{kind}]] tables. Edit it as text.")
        span = self._span(kind, index)
        before, after = self._lines[: span.start], self._lines[span.stop :]
        if before[-1:] == after[:1] == [""]:
            before.pop()
        text = "\n".join(before + after)
        return Document(text, self._path)._follow(kind, gone) if kind == "chain" else text

    def _follow(self, kind: str, names: Mapping[str, str | None]) -> str:
        """Bring up to date the tables that name a board or chain which is renamed or gone."""

        def boards(table: Any) -> None:
            for each in (table, *_tables(table, "panel")):
                if isinstance(board := each.get("board"), str) and board in names:
                    each["board"] = names[board]

        def chains(table: Any) -> None:
            listed = table.get("chains")
            for place in reversed(range(len(listed))) if isinstance(listed, list) else ():
                if isinstance(chain := listed[place], str) and chain in names:
                    if names[chain] is None:
                        del listed[place]
                    else:
                        listed[place] = names[chain]

        edit, users = (boards, ("chain", "matrix")) if kind == "board" else (chains, ("supply",))
        return self._edit(
            {(user, n): edit for user in users for n in range(len(self.tables(user)))}
        )

    def _edit(self, edits: Mapping[tuple[str, int], Callable[[Any], None]]) -> str:
        if not all(self._headed(kind) for kind, _ in edits):
            whole = _parse(self.text)
            for (kind, index), edit in edits.items():
                edit(whole[kind][index])
            return tomlkit.dumps(whole)
        lines = self._lines.copy()
        for kind, index in sorted(edits, key=self._starts.__getitem__, reverse=True):
            span = self._span(kind, index)
            part = _parse("\n".join(lines[span]) + "\n")
            edits[kind, index](part[kind][0])
            lines[span] = tomlkit.dumps(part).rstrip("\n").split("\n")
        return "\n".join(lines)

    def _table(self, kind: str, index: int) -> Raw:
        if index >= len(self.tables(kind)):
            raise NoSuchTableError(f"The file has no {kind} {index}; they count from 0.")
        return self.tables(kind)[index]

    def _headed(self, kind: str) -> bool:
        line = self._starts.get((kind, 0))
        return line is not None and self._lines[line - 1].lstrip().startswith("[[")

    def _span(self, kind: str, index: int) -> slice:
        """The table's lines with its sub-tables, less the comments that lead to the next."""
        start = self._starts[kind, index] - 1
        others = (n - 1 for keys, n in self._starts.items() if keys[:2] != (kind, index))
        end = min((n for n in others if n > start), default=len(self._lines))
        if any(n > end for keys, n in self._starts.items() if keys[:2] == (kind, index)):
            raise EditError(f"Another table stands amid this {kind}'s parts. Edit it as text.")
        while self._lines[end - 1].strip()[:1] in ("", "#"):
            end -= 1
        return slice(start, end)


def _written(values: Mapping[str, Any]) -> dict[str, Any]:
    """A place comes as it is written in the file. Other text is left for `check` to refuse."""
    place = values.get("place")
    if isinstance(place, str) and place.lstrip().startswith("{"):
        with suppress(TOMLKitError):
            return {**values, "place": tomlkit.value(place.strip())}
    return dict(values)


def _parse(text: str) -> Any:
    try:
        return tomlkit.parse(text)
    except TOMLKitError:
        raise EditError("The forms cannot follow this file's layout. Edit it as text.") from None


def _tables(parent: Mapping[str, Any], kind: str) -> list[Any]:
    found = parent.get(kind)
    return found if isinstance(found, list) and all(isinstance(t, dict) for t in found) else []


def _names(table: Mapping[str, Any]) -> list[str]:
    """The table's own name, and those of the boards or chains that it stands for."""
    name, count = table.get("name"), table.get("count")
    if not isinstance(name, str):
        return []
    return [name, *numbered(name, min(count, limits.CHAINS) if isinstance(count, int) else 0)]
