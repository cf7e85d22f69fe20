"""The patch sheet as CSV that a spreadsheet shows as written.

Every figure is a whole number in a column of its own: depending on its language, a spreadsheet
takes "1-12" and "3.6" for dates, and "0:1:2" for a time.
"""

import csv
import io
import math
import re
from collections.abc import Iterator

from controller.patch.sheet import ChainRow, ControlRow, Sheet, UniverseRow, patch_sheet
from controller.venue.control import CHANNELS, SHOW
from controller.venue.model import Venue

Row = dict[str, str | int | None]

_COLUMNS = (
    *("Chain", "Matrix", "Board", "Port", "Backup port", "Chip", "Depth"),
    *("Universe", "First channel", "Last channel", "Art-Net", "Net", "Sub", "Uni"),
    *("First DDP byte", "Last DDP byte", "Pixels", "Max fps", "Full mA", "Supply"),
)
_CONTROL_COLUMNS = ("Zone", "Control", "Show number", "Show")
"""After the others, and only for a venue that has control channels."""
_MONTH = (
    "jan(uary?)?|feb(ruary?)?|mar(ch)?|apr(il)?|may|jun[ei]?|jul[yi]?|aug(ust)?|sep(t|tember)?"
    "|o[ck]t(ober)?|nov(ember)?|de[cz](ember)?"
    # Where German, French, Spanish, Italian and Dutch shorten them otherwise.
    "|märz?|mrz|mai|janv|févr?|mars|avr|juin|juil|août|déc|ene|abr|ago|dic|gen|mag|giu|lug|set|ott"
    "|mrt|mei"
)
_READ_AS_VALUE = re.compile(rf"true|false|({_MONTH})[-., ]*\d[-.,:\d ]*", re.IGNORECASE)
# A spreadsheet that expects the other separator starts a cell there, whatever the quotes.
_FORMULA_AFTER_SEPARATOR = re.compile(r"(?<=[,;])(?=[\s\"]*[-=+@])")


def patch_csv(venue: Venue, separator: str) -> bytes:
    text = io.StringIO()
    sheet = patch_sheet(venue)
    columns = _COLUMNS + _CONTROL_COLUMNS if sheet.controls else _COLUMNS
    writer = csv.DictWriter(text, columns, delimiter=separator)
    writer.writeheader()
    for row in _rows(venue, sheet):
        writer.writerow({k: _as_text(v) if isinstance(v, str) else v for k, v in row.items()})
    # Without the mark, Excel reads the computer's code page.
    return text.getvalue().encode("utf-8-sig")


def _as_text(name: str) -> str:
    name = _FORMULA_AFTER_SEPARATOR.sub("'", name)
    return name if name[:1].isalpha() and not _READ_AS_VALUE.fullmatch(name) else f"'{name}"


def _rows(venue: Venue, sheet: Sheet) -> Iterator[Row]:
    chains = {chain.name: chain for chain in venue.chains}
    ports = {port.chain: port for board in sheet.boards for port in board.ports if not port.backup}
    matrices = {name: matrix.name for matrix in venue.matrices for name in matrix.cells}
    supplies = {name: supply.name for supply in sheet.supplies for name in supply.chains}
    for row in sheet.chains:
        chain, port = chains[row.name], ports[row.name]
        identity: Row = {
            "Chain": row.name,
            "Matrix": matrices.get(row.name),
            "Board": chain.board,
            "Port": chain.port,
            "Backup port": chain.backup_port,
            "Chip": port.chip.upper(),
            "Depth": row.depth,
            "Supply": supplies.get(row.name),
        }
        # On a chain's first row only, so that a column can be summed.
        totals: Row = {
            "Pixels": row.pixels,
            "Max fps": math.floor(round(port.highest_fps, 6)),
            "Full mA": math.ceil(round(port.amps * 1000, 6)),
        }
        for run in _runs(row):
            yield identity | run | totals
            totals = {}
    for control in sheet.controls:
        yield from _control_rows(control)


def _control_rows(control: ControlRow) -> Iterator[Row]:
    zone: Row = {"Zone": control.zone}
    for channel in CHANNELS:
        what: Row = {"Control": channel.name, "Depth": 8 * channel.slots}
        yield zone | what | _run(control.address, *control.span(channel))
    for number, show in enumerate(control.shows, 1):
        yield zone | {"Control": SHOW.name, "Show number": number, "Show": show}


def _run(row: UniverseRow, first: int, last: int) -> Row:
    where: Row = {"Universe": row.universe, "Art-Net": row.port_address}
    if row.net_sub_uni:
        where.update(zip(("Net", "Sub", "Uni"), map(int, row.net_sub_uni.split(":")), strict=True))
    return where | {"First channel": first, "Last channel": last}


def _runs(chain: ChainRow) -> Iterator[Row]:
    for row in chain.universes:
        for first, last in row.channels:
            yield _run(row, first, last)
    for first, last in chain.ddp_bytes:
        yield {"First DDP byte": first, "Last DDP byte": last}
