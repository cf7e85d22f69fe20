"""`pixelgate status`: how a running controller is, and what is wrong."""

import json
from pathlib import Path
from typing import Annotated

import typer

from controller.commands.reach import VENUE_HELP, Cacert, Url, give_up, reach
from controller.commands.terminal import say

_UNHEALTHY = 1
_TIMEOUT = 5.0


def status(
    file: Annotated[Path | None, typer.Argument(help=VENUE_HELP)] = None,
    url: Url = None,
    cacert: Cacert = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the whole status.")] = False,
) -> None:
    """Say how a running controller is, and what is wrong."""
    from controller.commands.client import RefusedError
    from controller.commands.status_text import Status
    from controller.manager.diagnosis.finding import in_lines, is_healthy

    with reach(file, url, cacert, _TIMEOUT) as client:
        try:
            whole = client.ask("GET", "/status")
        except RefusedError as error:
            give_up(f"{client.url} refuses: {error}")
        state = client.read_as(Status, whole)
    healthy = is_healthy(state.findings)
    if as_json:
        typer.echo(json.dumps(whole, indent=2))
    else:
        verdict = "is healthy" if healthy else "needs attention"
        say(f"pixelgate {state.version} at {client.url} {verdict}.")
        typer.echo("\n".join(state.summary()))
        for finding in state.findings:
            typer.echo("\n".join(["", *in_lines(finding)]))
    raise typer.Exit(0 if healthy else _UNHEALTHY)
