"""`pixelgate import`: a venue file from a QLC+ workspace or an xLights show."""

from pathlib import Path
from typing import Annotated

import typer

from controller.commands.terminal import fail, say
from controller.text import counted, printable

_NEVER_REPLACED = (".qxw", ".qxf", ".xml")


def import_(
    path: Annotated[Path, typer.Argument(help="A QLC+ workspace or an xLights show folder.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", help="The file to write; - for standard output.")
    ] = Path("venue.toml"),
    controller: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Which xLights controller, by name or address."),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Write a venue file from a QLC+ workspace or an xLights show."""
    from controller.exchange.files import ExportError, write_files
    from controller.exchange.importing.convert import convert
    from controller.exchange.importing.patch import Refusal

    if output.suffix.lower() in _NEVER_REPLACED:
        fail(f"{printable(output)} is named like a console's file. Give --output a .toml name.")
    piped = output == Path("-")
    try:
        imported = convert(path, controller)
        if piped:
            typer.echo(imported.text.encode(), nl=False)
        else:
            write_files({output: imported.text.encode()}, path, force)
    except (Refusal, ExportError) as error:
        fail(error)

    venue = imported.venue
    pixels = counted(sum(chain.pixels for chain in venue.chains), "pixel")
    report = [
        f"{'Imported' if piped else f'Wrote {output}:'} {pixels} in "
        f"{counted(len(venue.chains), 'chain')} on {counted(len(venue.boards), 'virtual board')}."
    ]
    if imported.notes:
        report += ["", "Not carried over as it was:", *(f"- {note}" for note in imported.notes), ""]
    warnings = f" It has {counted(len(venue.warnings), 'warning')}." if venue.warnings else ""
    report.append(f"Set the real boards in it, then give it to `pixelgate check`.{warnings}")
    say(*report, err=piped)
