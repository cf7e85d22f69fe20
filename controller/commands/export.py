"""`pixelgate export`: the venue's patch, for a console or a spreadsheet."""

from enum import StrEnum
from ipaddress import IPv4Address
from pathlib import Path
from typing import Annotated

import typer

from controller.commands.options import By, VenueFile
from controller.commands.terminal import fail, say
from controller.text import counted, universe_list

export = typer.Typer(no_args_is_help=True, help="Write the patch for a console or a spreadsheet.")

Force = Annotated[bool, typer.Option("--force", help="Replace files that exist.")]


class Effect(StrEnum):
    RAINBOW = "rainbow"
    COLUMNS = "columns"
    ROWS = "rows"
    FADE = "fade"
    NONE = "none"


def _address(text: str) -> IPv4Address:
    try:
        address = IPv4Address(text.strip())
    except ValueError:
        raise typer.BadParameter("QLC+ takes an IPv4 address, such as 10.0.0.5.") from None
    if address.is_unspecified or address.is_multicast:
        raise typer.BadParameter(f"{address} is no computer's address.")
    return address


@export.command()
def qlcplus(
    file: VenueFile,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="PATH", help="[default: FILE, ending in .qxw]"),
    ] = None,
    protocol: Annotated[
        By | None, typer.Option(case_sensitive=False, help="[default: artnet, if the venue can]")
    ] = None,
    to: Annotated[
        IPv4Address | None,
        typer.Option(
            parser=_address, metavar="ADDRESS", help="The controller, if it is elsewhere."
        ),
    ] = None,
    source: Annotated[
        IPv4Address | None,
        typer.Option(
            "--from",
            parser=_address,
            metavar="ADDRESS",
            help="QLC+'s computer. Without --to, it broadcasts or multicasts there.",
        ),
    ] = None,
    effect: Annotated[
        Effect, typer.Option(case_sensitive=False, help="What plays when QLC+ starts to operate.")
    ] = Effect.RAINBOW,
    force: Force = False,
) -> None:
    """Write a QLC+ workspace that matches a venue file."""
    from controller.exchange.files import ExportError, write_files
    from controller.exchange.qlcplus.fixtures import console_patch
    from controller.exchange.qlcplus.output import choose_output
    from controller.exchange.qlcplus.workspace import caveats, workspace_files
    from controller.venue.faults import VenueError
    from controller.venue.load import load_venue
    from protocols.wire.packets import Protocol

    if output == Path("-"):
        raise typer.BadParameter("a workspace needs a file's name.", param_hint="--output")
    try:
        venue = load_venue(file)
        route = choose_output(venue, Protocol(protocol) if protocol else None, to, source)
        patch = console_patch(venue, route.last_universe)
        if not patch.fixtures:
            fail("\n".join([f"{file} has no pixel that QLC+ can drive.", *patch.left_out]))
        path = output or file.with_suffix(".qxw")
        files = workspace_files(path, patch, route, None if effect is Effect.NONE else effect)
        write_files(files, file, force)
    except (VenueError, ExportError) as error:
        fail(error)
    pixels = sum(fixture.heads for fixture in patch.fixtures)
    say(f"Wrote {path}: {counted(pixels, 'pixel')} in {counted(len(patch.groups), 'group')}.")
    say(f"It sends {universe_list(patch.universes)} as {route}.")
    _list("Keep these fixture definitions beside it", [p.name for p in files if p != path])
    _list("Left out", patch.left_out)
    _list("Note", [*map(str, venue.warnings), *route.doubts(), *caveats(patch)])


@export.command()
def csv(
    file: VenueFile,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="PATH",
            help="Or - for standard output.  [default: FILE, ending in .csv]",
        ),
    ] = None,
    semicolons: Annotated[
        bool, typer.Option("--semicolons", help="For Excel where decimals have a comma.")
    ] = False,
    force: Force = False,
) -> None:
    """Write the patch sheet as CSV."""
    from controller.exchange.files import ExportError, write_files
    from controller.exchange.spreadsheet import patch_csv
    from controller.venue.faults import VenueError
    from controller.venue.load import load_venue

    try:
        venue = load_venue(file)
        content = patch_csv(venue, ";" if semicolons else ",")
        path = output or file.with_suffix(".csv")
        if path == Path("-"):
            typer.echo(content, nl=False)
            return
        write_files({path: content}, file, force)
    except (VenueError, ExportError) as error:
        fail(error)
    say(f"Wrote {path}: {counted(len(venue.chains), 'chain')}.")


def _list(title: str, lines: list[str]) -> None:
    if lines:
        typer.echo(f"\n{title}:")
    for line in lines:
        say(f"  {line}")
