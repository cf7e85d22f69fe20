"""`pixelgate export`: the venue's patch, for a console or a spreadsheet."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import StrEnum
from ipaddress import IPv4Address
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from controller.commands.export_text import addresses, say_list, say_rig
from controller.commands.options import By, VenueFile
from controller.commands.terminal import fail, say
from controller.text import counted, universe_list

if TYPE_CHECKING:
    from controller.venue.model import Venue

export = typer.Typer(no_args_is_help=True, help="Write the patch for a console or a spreadsheet.")

Force = Annotated[bool, typer.Option("--force", help="Replace files that exist.")]
PerPixel = Annotated[
    bool, typer.Option("--per-pixel", help="One fixture for each pixel, not for each run of them.")
]
Partial = Annotated[
    bool, typer.Option("--partial", help="Leave out pixels that cannot be exported, and go on.")
]
Plan = Annotated[bool, typer.Option("--plan", help="The map is a plan, not a view from the front.")]
VenueName = Annotated[
    str | None,
    typer.Option(
        "--name",
        metavar="NAME",
        help="The name by which a console knows this venue again.  [default: FILE's]",
    ),
]
_SCALES = 0.0001, 1000


def _metres(text: str) -> float:
    least, most = _SCALES
    with suppress(ValueError):
        if least <= (metres := float(text)) <= most:
            return metres
    raise typer.BadParameter(f"give metres from {least} to {most}, such as 0.01 for centimetres.")


Scale = Annotated[
    float | None,
    typer.Option(
        "--scale",
        parser=_metres,
        metavar="METRES",
        help="The length of one unit of the map.  [default: 1, or 0.02 if nothing has a place]",
    ),
]


class Effect(StrEnum):
    RAINBOW = "rainbow"
    COLUMNS = "columns"
    ROWS = "rows"
    FADE = "fade"
    ZONES = "zones"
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
    from controller.exchange.files import write_files
    from controller.exchange.fixtures import console_patch
    from controller.exchange.qlcplus.output import choose_output
    from controller.exchange.qlcplus.workspace import caveats, workspace_files
    from protocols.wire.packets import Protocol

    if output == Path("-"):
        raise typer.BadParameter("a workspace needs a file's name.", param_hint="--output")
    with _exporting(file) as venue:
        route = choose_output(venue, Protocol(protocol) if protocol else None, to, source)
        patch = console_patch(venue, "QLC+", route.last_universe)
        if patch.is_empty:
            fail("\n".join([f"{file} has no pixel that QLC+ can drive.", *patch.left_out]))
        if effect is Effect.ZONES and not patch.zones:
            problem = f"{file} has no zone for --effect zones to play on. Give one a control key."
            fail("\n".join([problem, *patch.left_out]))
        path = output or file.with_suffix(".qxw")
        files = workspace_files(path, patch, route, None if effect is Effect.NONE else effect)
        write_files(files, file, force)
    pixels = f"{counted(patch.pixels, 'pixel')} in {counted(len(patch.groups), 'group')}"
    zones = f", and {counted(len(patch.zones), 'zone fixture')}" if patch.zones else ""
    say(f"Wrote {path}: {pixels}{zones}.")
    say(f"It sends {universe_list(patch.universes)} as {route}.")
    say_list("Keep these fixture definitions beside it", [p.name for p in files if p != path])
    say_list("Left out", patch.left_out)
    say_list("Note", [*map(str, venue.warnings), *route.doubts(), *caveats(patch)])


@export.command()
def gdtf(
    file: VenueFile,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FOLDER", help="[default: FILE, ending in -gdtf]"),
    ] = None,
    per_pixel: PerPixel = False,
    scale: Scale = None,
    plan: Plan = False,
    name: VenueName = None,
    partial: Partial = False,
    force: Force = False,
) -> None:
    """Write GDTF fixture types for the venue's pixels and zones."""
    from controller.exchange.files import make_folder, write_files
    from controller.exchange.gdtf.archive import is_untouched_export
    from controller.exchange.gdtf.rig import Choices, Rig

    if output == Path("-"):
        raise typer.BadParameter("fixture types need a folder's name.", param_hint="--output")
    with _exporting(file) as venue:
        rig = Rig(venue, Choices(name, per_pixel, partial, scale, plan))
        folder = output or file.with_name(f"{file.stem}-gdtf")
        files = {folder / each: content for each, content in rig.type_files.items()}
        make_folder(folder)
        write_files(files, file, force, is_untouched_export)
    say(f"Wrote {counted(len(files), 'fixture type')} in {folder}.")
    say_rig(rig, venue)
    say_list("Patch them at these addresses, as universe.channel", addresses(rig))
    others = sorted(path.name for path in folder.glob("pixelgate@*.gdtf") if path not in files)
    say_list("In the folder, but no part of this export", others)


@export.command()
def mvr(
    file: VenueFile,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="PATH", help="[default: FILE, ending in .mvr]"),
    ] = None,
    per_pixel: PerPixel = False,
    scale: Scale = None,
    plan: Plan = False,
    name: VenueName = None,
    partial: Partial = False,
    force: Force = False,
) -> None:
    """Write an MVR scene: every fixture with its type, address and place."""
    from controller.exchange.files import write_files
    from controller.exchange.gdtf.archive import is_untouched_export
    from controller.exchange.gdtf.mvr import mvr_file
    from controller.exchange.gdtf.rig import Choices, Rig

    if output == Path("-"):
        raise typer.BadParameter("a scene needs a file's name.", param_hint="--output")
    with _exporting(file) as venue:
        rig = Rig(venue, Choices(name, per_pixel, partial, scale, plan))
        path = output or file.with_suffix(".mvr")
        write_files({path: mvr_file(rig)}, file, force, is_untouched_export)
    types = counted(len(rig.type_files), "type")
    say(f"Wrote {path}: {counted(len(rig.units), 'fixture')} of {types}.")
    say_rig(rig, venue)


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
    from controller.exchange.files import write_files
    from controller.exchange.spreadsheet import patch_csv

    with _exporting(file) as venue:
        content = patch_csv(venue, ";" if semicolons else ",")
        path = output or file.with_suffix(".csv")
        if path == Path("-"):
            typer.echo(content, nl=False)
            return
        write_files({path: content}, file, force)
    say(f"Wrote {path}: {counted(len(venue.chains), 'chain')}.")


@contextmanager
def _exporting(file: Path) -> Iterator["Venue"]:
    """A fault in the venue, or in what is made of it, ends the command."""
    from controller.exchange.files import ExportError
    from controller.venue.faults import VenueError
    from controller.venue.load import load_venue

    try:
        yield load_venue(file)
    except (VenueError, ExportError) as error:
        fail(error)
