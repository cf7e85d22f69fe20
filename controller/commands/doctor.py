"""`pixelgate doctor`: whether this computer is fit to run a show."""

import logging
from pathlib import Path
from typing import Annotated

import typer

from controller.commands.options import Node
from controller.commands.terminal import fail


def doctor(
    file: Annotated[Path | None, typer.Argument(help="The venue file to check against.")] = None,
    node: Node = None,
) -> None:
    """Check this computer: USB, hubs, buffers, ports and interfaces."""
    from controller.errors import StartError
    from controller.manager.diagnosis.finding import in_lines, is_healthy
    from controller.manager.diagnosis.host.doctor import examine_host
    from controller.venue.faults import VenueError
    from controller.venue.hosts import share_of
    from controller.venue.load import load_venue

    try:
        venue = share_of(load_venue(file), node) if file else None
    except (VenueError, StartError) as error:
        fail(error)
    logging.getLogger().addHandler(logging.NullHandler())  # The findings say it all.
    checks = examine_host(venue)
    for title, findings in checks.items():
        if findings is None:
            typer.echo(f"{title}: not checked, as this system does not tell")
            continue
        typer.echo(f"{title}: {'ok' if is_healthy(findings) else 'needs attention'}")
        for finding in findings:
            typer.echo("\n".join(f"  {line}" for line in in_lines(finding)))
    if not all(is_healthy(findings or ()) for findings in checks.values()):
        raise typer.Exit(1)
