"""The line of every table and key, which tomllib does not keep.

One pass over the tokens, before the text is parsed: it takes any text, and means something only
if that turns out to be TOML. It also holds nesting to its limit, since the parser recurses.
"""

import re
from collections import Counter

from controller.venue import limits
from controller.venue.faults import Keys

# Closing quotes are optional, so that a string left open costs no backtracking.
STRING = (
    r'''"""(?:[^"\\]+|\\.|"(?!""))*"{0,5}'''
    r"""|'''(?:[^']+|'(?!''))*'{0,5}"""
    r"""|"(?:[^"\\\n]+|\\[^\n])*"?|'[^'\n]*'?"""
)
_TOKEN = re.compile(STRING + r"""|#[^\n]*|[\n\[\]{}=,]|[^\s\[\]{}=,."'#]+""", re.DOTALL)


class TooDeepError(Exception):
    def __init__(self, line: int) -> None:
        self.line = line


def find_lines(text: str) -> dict[Keys, int]:
    scanner = _Scanner()
    for token in _TOKEN.findall(text):
        scanner.take(token)
    return scanner.lines


class _Scanner:
    def __init__(self) -> None:
        self.lines: dict[Keys, int] = {}
        self._line = 1
        self._table: Keys = ()
        self._entries: Counter[Keys] = Counter()  # of each [[array of tables]] so far
        self._open: list[tuple[str, Keys]] = []  # brackets and braces within a value
        self._value: Keys | None = None  # None while a key or a header is being read
        self._words: list[str] = []
        self._brackets = 0

    def take(self, token: str) -> None:
        if token == "\n":
            if not self._open:
                self._value, self._words, self._brackets = None, [], 0
        elif token in ("]", "}") and self._open:
            _, self._value = self._open.pop()
        elif self._value is not None:
            self._in_value(token, self._value)
        elif token[0] != "#":
            self._in_key(token)
        if max(len(self._words), len(self._value or ()), len(self._open)) > limits.NESTING:
            raise TooDeepError(self._line)
        self._line += token.count("\n")

    def _in_key(self, token: str) -> None:
        if token == "[":
            self._brackets += 1
        elif token == "]":
            self._end_header()
        elif token == "=":
            self._value = (*(self._open[-1][1] if self._open else self._table), *self._words)
            self._words = []
            self._note(self._value)
        else:
            self._words.append(token.strip("\"'"))

    def _end_header(self) -> None:
        keys: Keys = ()
        for count, word in enumerate(self._words, 1):
            keys += (word,)
            if self._brackets == 2 and count == len(self._words):
                self._entries[keys] += 1
            if keys in self._entries:
                keys += (self._entries[keys] - 1,)
        self._table, self._value = keys, keys
        self._note(keys)

    def _in_value(self, token: str, keys: Keys) -> None:
        if token in ("[", "{"):
            self._note(keys)
            self._open.append((token, keys))
            self._value = (*keys, 0) if token == "[" else None
        elif token == "," and self._open:
            bracket, outer = self._open[-1]
            self._value = (*outer, int(keys[-1]) + 1) if bracket == "[" else None

    def _note(self, keys: Keys) -> None:
        while keys and keys not in self.lines:
            self.lines[keys] = self._line
            keys = keys[:-1]
