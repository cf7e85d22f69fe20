"""`pixelgate check`: whether a venue file is usable, and its patch sheet."""

import typer

from controller.commands.options import Node, VenueFile
from controller.commands.terminal import fail
from controller.text import counted, printable


def check(file: VenueFile, node: Node = None) -> None:
    """Check a venue file and print its patch sheet."""
    from controller.commands.sheet_text import print_sheet, summary
    from controller.errors import StartError
    from controller.patch.sheet import patch_sheet
    from controller.venue.faults import VenueError
    from controller.venue.hosts import share_of
    from controller.venue.load import load_venue

    try:
        venue = share_of(load_venue(file), node)
    except (VenueError, StartError) as error:
        fail(error)
    print_sheet(patch_sheet(venue), venue.programme)
    for host in dict.fromkeys(venue.hosts.values()) if not node else ():
        typer.echo(f"Host {host}: {summary(patch_sheet(share_of(venue, host)))}")
    for warning in venue.warnings:
        typer.echo(f"\n{printable(warning)}")
    caveat = f", with {counted(len(venue.warnings), 'warning')}" if venue.warnings else ""
    typer.echo(f"\n{printable(file)} is usable{caveat}.")
