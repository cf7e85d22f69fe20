"""A form's value, written as a person would write it."""

from contextlib import suppress
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Array

_LONGEST_LIST = 80


def written(key: str, value: Any, old: object = None) -> Any:
    """`old` is what tomlkit read for the key. A list keeps the comments of the items that stay."""
    if key == "place" and isinstance(value, str) and value.lstrip().startswith("{"):
        # A place comes as it is written in the file. Other text is left for `check` to refuse.
        with suppress(TOMLKitError):
            return tomlkit.value(value.strip())
    if isinstance(value, dict):
        return tomlkit.value(_text(value))
    if not isinstance(value, list):
        return value
    comments, last = _comments(old.as_string()) if isinstance(old, Array) else ([], [])
    if not (comments or last) and len(text := _text(value)) <= _LONGEST_LIST:
        return tomlkit.value(text)
    lines = []
    for item in value:
        own = next((each for each in comments if each[0] == _subject(item)), None)
        if own:
            comments.remove(own)
        _, above, beside = own or (None, [], "")
        lines += [*above, f"{_text(item)},  {beside}".rstrip()]
    return tomlkit.value("[\n" + "".join(f"    {line}\n" for line in lines + last) + "]")


def _text(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    if isinstance(value, dict):
        pairs = (f"{tomlkit.key(key).as_string()} = {_text(each)}" for key, each in value.items())
        return f"{{ {', '.join(pairs)} }}"
    return str(tomlkit.item(value).as_string())


def _subject(item: Any) -> Any:
    """A playlist's entry is the same one while it has the same show."""
    return item.get("show") if isinstance(item, dict) else item


def _comments(array: str) -> tuple[list[tuple[Any, list[str], str]], list[str]]:
    """Each item that has comments, with those above it and the one beside it; then the rest."""
    found = []
    above: list[str] = []
    for line in map(str.strip, array[1:-1].split("\n")):
        if line.startswith("#"):
            above.append(line)
            continue
        with suppress(TOMLKitError):
            items: Any = tomlkit.value(f"[{line}\n]")
            beside = _beside(line)
            if items and (above or beside):
                found.append((_subject(items.unwrap()[0]), above, beside))
                above = []
    return found, above


def _beside(line: str) -> str:
    """From the first # that is not within a text."""
    for at in (at for at, letter in enumerate(line) if letter == "#"):
        with suppress(TOMLKitError):
            tomlkit.value(f"[{line[:at]}]")
            return line[at:]
    return ""
