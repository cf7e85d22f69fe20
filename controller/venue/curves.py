"""Curve files: a table of inputs and outputs, as a spreadsheet or a meter saves it."""

import csv
import re
from pathlib import Path

from controller.decoding import MARK, marked_encoding, plain
from controller.venue import limits
from controller.venue.faults import Place, shown
from controller.venue.model import Curve

_NUMBER = re.compile(r"\+?(\d{1,20}(\.\d{0,30})?|\.\d{1,30})([eE][+-]?\d{1,2})?")
_COLOUR = re.compile(r"\b(?:r|g|b|w|red|green|blue|white)\b")
_LAYOUT = "Give each row an input, then one output, or one for each of red, green, blue (and white)"

Rows = dict[int, list[float]]
"""By line number."""


class _CurveError(Exception):
    def __init__(self, line: int | None, problem: str, remedy: str = _LAYOUT) -> None:
        self.line, self.problem, self.remedy = line, problem, remedy


class Curves:
    """Reads each file once, however many chains name it."""

    def __init__(self) -> None:
        self._read: dict[Path, Curve | _CurveError] = {}

    def find(self, name: str, colours: int, at: Place) -> Curve | None:
        path = at.report.path.parent / name
        if path not in self._read:
            if len(self._read) == limits.CURVES:
                problem = f"the venue names more than {limits.CURVES} curve files"
                at.give_up("curve", problem, "Let like chains share one")
            try:
                self._read[path] = _curve(_rows(_text(path)))
            except _CurveError as error:
                self._read[path] = error
        found = self._read[path]
        if isinstance(found, Curve):
            if len(found.outputs) == 1 or len(found.outputs) >= colours:
                return found
            found = _CurveError(None, "it has no column for white")
        where = f", line {found.line}" if found.line else ""
        at.fault("curve", f"curve {shown(name)}{where}: {found.problem}", found.remedy)
        return None


def _text(path: Path) -> str:
    try:
        if not path.is_file():
            remedy = "Check the path, which starts from the venue file's folder"
            raise _CurveError(None, "there is no such file", remedy)
        with path.open("rb") as file:
            data = file.read(limits.CURVE_BYTES + 1)
    except OSError as error:
        raise _CurveError(None, f"cannot be read: {error.strerror}", "Check permissions") from None
    if len(data) > limits.CURVE_BYTES:
        raise _CurveError(None, f"it is larger than {limits.CURVE_BYTES:,} bytes", "Use fewer rows")
    # Only digits matter, and every code page agrees on those.
    text = data.decode(marked_encoding(data) or "utf-8", errors="replace")
    if "\0" in text:
        raise _CurveError(None, "this is not a text file", "Save it as CSV")
    return plain(text).replace(MARK, "").replace("\x1a", "")


def _rows(text: str) -> Rows:
    lines = [line.partition("#")[0].strip() for line in text.split("\n")]
    last = next((line for line in reversed(lines) if re.search(r"\d", line)), "")
    numbers = re.split(r"(?<=\d)(.{1,3}?)[^\W\d]{2}", last, maxsplit=1)
    delimiter = next((mark for mark in ";\t|," if mark in "".join(numbers[:2])), " ")
    rows: Rows = {}
    order: list[int] = []
    for number, line in enumerate(lines, 1):
        cells = _cells(line, delimiter, number)
        pointed = cells if delimiter == "," else [cell.replace(",", ".") for cell in cells]
        cells = cells[: _levels_in(pointed, len(next(iter(rows.values()), ())))]
        bad = [a for a, b in zip(cells, pointed, strict=False) if not _NUMBER.fullmatch(b)]
        if cells and not bad:
            if order and len(order) != len(cells):
                problem = f"the number of columns is {len(cells)}, but the heading has {len(order)}"
                raise _CurveError(number, problem)
            rows[number] = [float(pointed[column]) for column in order or range(len(cells))]
        elif bad and (rows or _NUMBER.fullmatch(pointed[0])):
            remedy = "Write plain numbers from 0 up, without units or thousands separators"
            raise _CurveError(number, f"{shown(bad[0])} is not a level", remedy)
        elif len(cells) > 3:
            order = _column_order(cells, number) or order
    return rows


def _levels_in(cells: list[str], columns: int) -> int:
    """How many come before a remark. `columns` is that of the first row, or 0 for that row."""
    count = next((n for n, cell in enumerate(cells) if not _NUMBER.fullmatch(cell)), len(cells))
    if count == len(cells):
        return count
    if columns:
        return columns if count >= columns else len(cells)
    # In the first row, "0 lux" could as well be a level with a unit.
    return count if count in (2, 4, 5) and not cells[count][:1].isdigit() else len(cells)


def _cells(line: str, delimiter: str, number: int) -> list[str]:
    try:
        row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        raise _CurveError(number, "the line is too long") from None
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _column_order(heading: list[str], number: int) -> list[int]:
    """Where the input, red, green, blue (and white) are, if this line names them."""
    found = [_COLOUR.search(cell.lower().replace("_", " ")) for cell in heading]
    initials = [match[0][0] if match else "-" for match in found]
    if sum(map(bool, found)) < 3:
        return []
    while initials[-1] == "-" and "-" in initials[:-1]:
        initials.pop()  # a column of remarks
    wanted = "-rgbw"[: len(initials)]
    if sorted(initials) != sorted(wanted):
        raise _CurveError(number, "the heading is not one input and each colour once")
    return [initials.index(initial) for initial in wanted]


def _curve(rows: Rows) -> Curve:
    if len(rows) < 2:
        raise _CurveError(None, "it has fewer than two rows of numbers")
    first, before = next(iter(rows.items()))
    if len(before) not in (2, 4, 5):
        raise _CurveError(first, f"the number of columns is {len(before)}")
    if any(before):
        raise _CurveError(first, "black would not be dark", "Begin with a row of zeros")
    for number, row in list(rows.items())[1:]:
        if len(row) != len(before):
            raise _CurveError(number, f"the number of columns is {len(row)}, not {len(before)}")
        if row[0] <= before[0] or any(a < b for a, b in zip(row, before, strict=True)):
            problem = "the input does not rise, or an output falls"
            raise _CurveError(number, problem, "Sort the rows by input, and check this one")
        before = row
    top_input, top_output = before[0], max(before[1:])
    if not top_output:
        raise _CurveError(None, "every output is 0")
    inputs, *outputs = zip(*rows.values(), strict=True)
    return Curve(
        tuple(value / top_input for value in inputs),
        tuple(tuple(value / top_output for value in column) for column in outputs),
    )
