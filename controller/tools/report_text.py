"""A report as tables. No cell is wrapped or cut, so that every row can be searched for."""

from collections.abc import Iterator, Sequence

from rich.cells import cell_len, set_cell_size

from controller.text import printable, ranges
from controller.tools.report import Row
from protocols.wire.packets import Protocol

_NOTHING = """\
No nodes or sources found.
- Check the cable, and that the console's output is on and uses this network.
- A firewall must let in UDP 6454 (Art-Net), 5568 (sACN) and 4048 (DDP).
- Unicast to another device does not come here: scan on that device, or capture at the console."""

_SOURCE = {"Protocol": "protocol", "From": "address"}
_TABLES = {
    "nodes": (
        "Art-Net nodes, with their wire numbers",
        {"Address": "address", "Name": "name", "Long name": "long_name"}
        | {"Outputs": "outputs", "Inputs": "inputs"},
    ),
    "streams": (
        "Sources and their universes",
        {"Universe": "universe", "Wire": "wire_number", **_SOURCE, "Name": "name", "To": "to"}
        | {"Priority": "priority", "Slots": "slots", "Hz": "rate", "Notes": "notes"},
    ),
    "syncs": (
        "Sync packets",
        _SOURCE | {"Sync address": "sync_address", "Packets": "packets", "Hz": "rate"},
    ),
    "announced": (
        "Announced by sACN discovery",
        {"From": "address", "Name": "name", "Universes": "universes", "Notes": "notes"},
    ),
    "ddp": (
        "DDP sources",
        {"From": "address", "To": "to", "Offset": "offset", "Bytes": "bytes", "Depth": "depth"}
        | {"Colours": "colours", "Packets": "packets", "Pushes": "pushes", "Hz": "rate"},
    ),
    "unreadable": ("Unreadable packets", _SOURCE | {"Reason": "reason", "Packets": "packets"}),
}
_NOTES = {
    "dark": "all zero",
    "physical": "physical {}",
    "sync_address": "sync {}",
    "slot_priorities": "0xDD",
    "preview": "preview",
    "terminated": "terminated",
    "missed": "{} missed",
    "out_of_order": "{} out of order",
}


def lines(report: Row) -> Iterator[str]:
    if not any(report[key] for key in _TABLES):
        yield from (_NOTHING, "")
    for key, (title, columns) in _TABLES.items():
        if rows := report[key]:
            cells = [[name, *(_cell(row, of) for row in rows)] for name, of in columns.items()]
            yield from (title, *_aligned([column for column in cells if any(column[1:])]), "")
    yield f"{report['seconds']:.1f} s scanned."
    yield from map(printable, report["notes"])


def _cell(row: Row, key: str) -> str:
    if key == "notes":
        if not row.get("complete", True):
            return "pages missing"
        return ", ".join(text.format(row[flag]) for flag, text in _NOTES.items() if row.get(flag))
    if key == "protocol":
        return Protocol(row[key]).label
    if isinstance(row[key], list | tuple):
        return ranges(row[key])
    return "" if row[key] is None else printable(row[key])


def _aligned(columns: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(cell_len, column)) for column in columns]
    for row in zip(*columns, strict=True):
        yield "  ".join(map(set_cell_size, (cell or "-" for cell in row), widths)).rstrip()
