"""Passwords in the text of a venue file: masking them, and putting them back.

It works on the text and not on the tables, because a password is as secret in a file that is not
valid TOML, under a misspelt key, in the wrong table or in a line that is commented out.
"""

import re
from collections.abc import Callable
from itertools import count

from controller.venue.lines import STRING

_STARS = "********"
_WORD = r"(?i:(?:mqtt[_-]?)?(?:pas{1,2}(?:w[or]{0,2}[dt])?|pwd?|secret))"
_GAP = r"[ \t\xa0\u200b\u202f]"
"""Text that was pasted from a web page may have these in place of a space."""
_KEY = (
    rf"""(?<![\w-])(?:{_WORD}|"{_WORD}"|'{_WORD}')(?:{_GAP}*+[=:][ \t]*+|{_GAP}++(?=["']))"""
    # A key that is spelled with escapes might be any, and a URL may hold a password.
    r"""|"\w*+\\[uU][\w\\]*+"[ \t]*+=[ \t]*+"""
    r"""|\bbroker[ \t]*+=[ \t]*+(?=["'][^\n"'@]{0,1024}@)"""
)
# What is not one well-formed string is secret to the end of its line.
_VALUE = rf"""(?>{STRING})(?=[ \t]*+(?:[,}}\n]|\Z)|[ \t]++\#)|[^\n]+"""
_PART = re.compile(rf"(?P<key>{_KEY})(?P<value>{_VALUE})|(?P<comment>\#[^\n]*)|{STRING}", re.DOTALL)
_IN_COMMENT = re.compile(rf"(?P<key>(?<![\w-]){_WORD}[ \t]*+=[ \t]*+)(?P<value>{_VALUE})")
_MASK = re.compile(rf"{re.escape(_STARS)}(\d{{0,6}})\n*")


def masked(text: str) -> str:
    """Each line keeps its number. Masks after the first are numbered, so that they may be moved."""
    numbers = count(1)

    def mask(value: str) -> str:
        number, breaks = next(numbers), "\n" * value.count("\n")
        quotes = '"""' if breaks else '"'
        return f"{quotes}{_STARS}{number if number > 1 else ''}{breaks}{quotes}"

    return _replace(text, mask)


def unmasked(text: str, original: str) -> str:
    """`text`, with what its masks stand for in `original`. Other masks stay as they are."""
    values: list[str] = []

    def note(value: str) -> str:
        values.append(value)
        return value

    def restore(value: str) -> str:
        found = _MASK.fullmatch(value.strip("\"'"))
        number = int(found[1] or 1) if found else 0
        return values[number - 1] if 0 < number <= len(values) else value

    _replace(original, note)
    return _replace(text, restore) if values else text


def is_mask(value: object) -> bool:
    return isinstance(value, str) and bool(_MASK.fullmatch(value))


def _replace(text: str, change: Callable[[str], str]) -> str:
    def secret(found: re.Match[str]) -> str:
        return found["key"] + change(found["value"])

    def part(found: re.Match[str]) -> str:
        # Three quotes that are never closed take in the rest of the file.
        quotes = found[0][:3]
        if found["comment"] or (quotes in ('"""', "'''") and not found[0].endswith(quotes)):
            return _IN_COMMENT.sub(secret, found[0])
        return secret(found) if found["key"] else found[0]

    return _PART.sub(part, text)
