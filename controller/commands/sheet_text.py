"""The patch sheet as tables for a terminal or a printer."""

import math
from collections.abc import Iterable, Iterator, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from controller.commands.schedule_text import window_row
from controller.patch.sheet import Sheet
from controller.text import counted, printable
from controller.venue.control import CHANNELS, CONTENTS
from controller.venue.programme import WHOLE_VENUE, Programme

_NONE = "-"
_LEFT_ALIGNED = {"Chain", "Channels", "Matrix", "Board", "Chip", "Driver", "Supply", "Chains"}
_LEFT_ALIGNED |= {"Zone", "Zones", "Show", "Days", "Control", "Content"}


def print_sheet(sheet: Sheet, programme: Programme) -> None:
    console = Console(highlight=False)
    for title, columns, rows in (
        (
            "Patch: what to set on the console (the universe is also the sACN number)",
            ["Chain", "Pixels", "Depth", "Universe", "Channels", "Art-Net", "Net:Sub:Uni"],
            list(_patch_rows(sheet)),
        ),
        (
            "Matrices: each is one fixture on the console",
            ["Matrix", "Width", "Height", "From universe", "channel", "To universe", "channel"],
            [(m.name, m.width, m.height, *m.first, *m.last) for m in sheet.matrices],
        ),
        (
            "Control channels: each of these zones is one fixture on the console",
            ["Zone", "Universe", "Channels", "Art-Net", "Net:Sub:Uni", "Channel", "Control"],
            list(_control_rows(sheet)),
        ),
        (
            "Values of the Content channel",
            ["From", "To", "Content"],
            list(CONTENTS) if sheet.controls else [],
        ),
        (
            "Values of the Show channel",
            ["Zone", "Number", "Show"],
            [
                (control.zone if number == 1 else "", number, show)
                for control in sheet.controls
                for number, show in enumerate(control.shows, 1)
            ],
        ),
        (
            "Ports: highest frame rate, and current with every colour at full",
            ["Board", "Port", "Chain", "Chip", "Pixels", "ms", "Max fps", "Amps"],
            list(_port_rows(sheet)),
        ),
        (
            f"Boards: USB load at {sheet.fps:g} fps",
            ["Board", "Driver", "Ports", "USB kB/s", "USB load", "Max fps", "Amps"],
            list(_board_rows(sheet)),
        ),
        (
            "Supplies: amps when dark and at full, and the level to which full is limited",
            ["Supply", "Chains", "Amps", "Dark", "Full", "Limited to"],
            list(_supply_rows(sheet)),
        ),
        ("Zones", ["Zone", "Chains", "Windows"], list(_zone_rows(programme))),
        (
            f"Schedule, by the clocks of {programme.site and programme.site.time_zone}",
            ["Show", "Zones", "From", "Until", "Days", "Level"],
            [window_row(window, len(programme.zones)) for window in programme.schedule],
        ),
    ):
        if rows:
            console.print(Text(title, style="bold"), _table(columns, rows), "")
    console.print(summary(sheet))


def summary(sheet: Sheet) -> str:
    return (
        f"{counted(sheet.pixels, 'pixel')} in {counted(len(sheet.chains), 'chain')}, "
        f"from {counted(len(sheet.universes), 'universe')}. Worst case {_amps(sheet.amps)} A."
    )


def _table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column in columns:
        # When space is short, names and lists fold onto more lines and numbers stay whole.
        left = column in _LEFT_ALIGNED
        table.add_column(
            column,
            justify="left" if left else "right",
            overflow="fold",
            no_wrap=not left or column in ("Chip", "Driver"),
        )
    for row in rows:
        table.add_row(*(Text(_NONE if cell is None else printable(cell)) for cell in row))
    return table


def _patch_rows(sheet: Sheet) -> Iterator[Sequence[object]]:
    for chain in sheet.chains:
        lead: Sequence[object] = (chain.name, chain.pixels, f"{chain.depth}-bit")
        for row in chain.universes:
            channels = ", ".join(_span(*run) for run in row.channels)
            yield *lead, row.universe, channels, row.port_address, row.net_sub_uni
            lead = ("", "", "")
        if chain.ddp_bytes:
            yield *lead, "DDP", ", ".join(f"bytes {a}-{b}" for a, b in chain.ddp_bytes), None, None


def _control_rows(sheet: Sheet) -> Iterator[Sequence[object]]:
    for control in sheet.controls:
        at = control.address
        lead: Sequence[object]
        lead = control.zone, at.universe, _span(*at.channels[0]), at.port_address, at.net_sub_uni
        for channel in CHANNELS:
            yield *lead, _span(*control.span(channel)), channel.name
            lead = [""] * len(lead)


def _span(first: int, last: int) -> str:
    return f"{first}-{last}" if first < last else str(first)


def _port_rows(sheet: Sheet) -> Iterator[Sequence[object]]:
    for board in sheet.boards:
        for port in board.ports:
            yield (
                board.name,
                port.number,
                f"{port.chain} (backup)" if port.backup else port.chain,
                port.chip.upper(),
                port.pixels,
                f"{port.frame_seconds * 1000:.1f}",
                _fps(port.highest_fps),
                None if port.backup else _amps(port.amps),
            )


def _board_rows(sheet: Sheet) -> Iterator[Sequence[object]]:
    for board in sheet.boards:
        yield (
            board.name,
            board.driver,
            len(board.ports),
            f"{board.link_bytes_per_second / 1000:.0f}",
            f"{board.link_load:.0%}",
            None if board.highest_fps is None else _fps(board.highest_fps),
            _amps(board.amps),
        )


def _supply_rows(sheet: Sheet) -> Iterator[Sequence[object]]:
    for supply in sheet.supplies:
        yield (
            supply.name,
            ", ".join(supply.chains),
            f"{supply.amps:g}",
            _amps(supply.idle_amps),
            _amps(supply.full_amps),
            f"{math.floor(supply.full_gain * 100)}%" if supply.full_gain < 1 else None,
        )


def _zone_rows(programme: Programme) -> Iterator[Sequence[object]]:
    for zone in programme.zones.values() if list(programme.zones) != [WHOLE_VENUE] else ():
        windows = sum(zone.name in window.zones for window in programme.schedule)
        yield zone.name, ", ".join(zone.chains), windows


def _fps(fps: float) -> str:
    """Rounded down, so that a port just short of a rate does not appear to reach it."""
    return f"{math.floor(round(fps * 10, 6)) / 10:.1f}"


def _amps(amps: float) -> str:
    """Rounded up, because supplies are sized from it."""
    return f"{math.ceil(round(amps * 10, 6)) / 10:.1f}"
