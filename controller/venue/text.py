"""From a file, however an editor saved it, to TOML tables."""

import re
import tomllib
from pathlib import Path
from typing import Any, NoReturn

from controller.decoding import is_code_page, marked_encoding, plain, with_strays
from controller.venue import limits
from controller.venue.faults import Fault, Report, VenueError, shown
from controller.venue.lines import TooDeepError, find_lines
from controller.venue.secrets import masked

_SAVE_AS_UTF8 = "Save it as plain text in UTF-8"


def read_text(report: Report) -> str:
    path = report.path
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        _refuse(path, None, "there is no such file", "Check the path, or run `pixelgate init`")
    except OSError as error:
        if path.is_dir():
            _refuse(path, None, "this is a folder", "Name the venue file in it")
        _refuse(path, None, f"cannot be read: {error.strerror}", "Check the path and permissions")
    _check_size(path, len(data))
    return _decode(data, report)


def parse_toml(text: str, report: Report) -> dict[str, Any]:
    """The tables of `text`. Their lines go into the report."""
    path = report.path
    _check_size(path, len(text))
    text = plain(text)
    if "\0" in text:
        _refuse(path, None, "this is not a text file", _SAVE_AS_UTF8)
    try:
        report.lines = find_lines(text)
        return tomllib.loads(text)
    except TooDeepError as error:
        problem = f"tables or lists are nested more than {limits.NESTING} deep"
        _refuse(path, error.line, problem, "Look for brackets that are not closed")
    except ValueError as error:
        _refuse_syntax(path, text, str(error))


def _decode(data: bytes, report: Report) -> str:
    marked = marked_encoding(data)
    try:
        return data.decode(marked or "utf-8")
    except UnicodeDecodeError:
        if marked:
            _refuse(report.path, None, "this is not a text file, or it is damaged", _SAVE_AS_UTF8)
    encoding = "ascii" if is_code_page(data) else "utf-8"
    # The code page is a guess, which matters only outside comments.
    for number, line in enumerate(data.splitlines(), 1):
        code = line.partition(b"#")[0]
        if with_strays(code, encoding) != code.decode(encoding, "ignore"):
            guess = masked(with_strays(line, encoding)).strip()
            problem = f"the file is not UTF-8, so this was read as Windows-1252: {guess}"
            report.warnings[()] = Fault(report.path, number, problem, _SAVE_AS_UTF8, warning=True)
            break
    return with_strays(data, encoding)


def _check_size(path: Path, size: int) -> None:
    if size > limits.FILE_BYTES:
        problem = f"the file is larger than {limits.FILE_BYTES:,} bytes"
        _refuse(path, None, problem, "Check that it is a venue file; declare like chains by count")


def _refuse_syntax(path: Path, text: str, message: str) -> NoReturn:
    lines = text.rstrip("\n").split("\n")
    reason, _, where = message.rpartition(" (at ")
    if not reason:
        _refuse(path, None, "a number has thousands of digits", "Shorten it")
    found = re.match(r"line (\d+)", where)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line, quoted = (each[number - 1].strip(" \t") for each in (lines, masked(text).split("\n")))
    problem = f"not valid TOML: {reason[0].lower()}{reason[1:100]}, at {shown(quoted)}"
    _refuse(path, number, problem, _syntax_remedy(reason, line))


def _syntax_remedy(reason: str, line: str) -> str:
    if re.search("[\u2018-\u201f]", line):
        return 'Use straight quotes (") in place of curly ones'
    if not line.replace("\t", " ").isprintable():
        return "Retype the line: it has an invisible character, such as a no-break space"
    if re.search(r"overwrite|twice|mutate|Duplicate", reason):
        return "Give each key once; start each board or chain with its own [[board]] or [[chain]]"
    if re.search(r"=\s*\d+,\d", line):
        return "Write numbers with a decimal point and without commas"
    if "\\" in line:
        return "Put text that has a backslash in 'single quotes'"
    return 'Write key = value, with text in "quotes", true or false in lower case, brackets closed'


def _refuse(path: Path, line: int | None, problem: str, remedy: str) -> NoReturn:
    raise VenueError([Fault(path, line, problem, remedy)]) from None
