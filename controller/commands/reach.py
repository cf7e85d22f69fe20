"""How a command finds the running controller, and gives up if it cannot."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from controller.commands.terminal import fail, piped_line, say
from controller.text import printable

if TYPE_CHECKING:
    from controller.commands.client import Client

_UNREACHABLE = 3
_TIMEOUT = 60.0
_VARIABLE = "PIXELGATE_PASSWORD"
VENUE_HELP = "The controller's venue file, for its address."

Venue = Annotated[Path | None, typer.Option(metavar="FILE", help=VENUE_HELP)]
Url = Annotated[str | None, typer.Option(help="The address of its page.")]
Cacert = Annotated[
    Path | None, typer.Option(exists=True, dir_okay=False, help="A TLS certificate to trust.")
]


@contextmanager
def reach(
    file: Path | None, url: str | None, cacert: Path | None, timeout: float
) -> Iterator["Client"]:
    from controller.commands.client import Client, UnreachableError, tidy_url

    if file and url:
        raise typer.BadParameter("give a venue file or --url, not both")
    try:
        address, certificate = (tidy_url(url), None) if url else _from_venue(file)
    except ValueError:
        raise typer.BadParameter("write it like http://host:9816", param_hint="--url") from None
    try:
        yield Client(address, cacert or certificate, is_local=not url, timeout=timeout)
    except UnreachableError as error:
        give_up(str(error))


@contextmanager
def talking(
    venue: Path | None, url: str | None, cacert: Path | None, role: str | None
) -> Iterator["Client"]:
    """As `reach`, with the password of a role if one is needed. A refusal ends the command."""
    from controller.commands.client import RefusedError
    from controller.manager.web.shapes import Session

    with reach(venue, url, cacert, _TIMEOUT) as client:
        try:
            # Asked first, so that a long upload is not sent only to be refused.
            if role and client.read_as(Session, client.ask("GET", "/session"))["passwords"]:
                client.password = _password(role)
                client.ask("GET", "/session")
            yield client
        except RefusedError as error:
            fail(printable(error))


def _password(role: str) -> str:
    """Never an option, which `ps` and the shell's history would show."""
    if password := os.environ.get(_VARIABLE):
        return password
    if sys.stdin and sys.stdin.isatty():
        return str(typer.prompt(f"{role.capitalize()} password", hide_input=True, err=True))
    password = piped_line()
    if not password:
        fail(f"This needs the {role} password. Set {_VARIABLE}, or give it on standard input.")
    return password


def _from_venue(file: Path | None) -> tuple[str, Path | None]:
    """The controller's address, and its certificate if it has one."""
    from controller.venue.faults import VenueError
    from controller.venue.load import default_venue, load_venue

    try:
        http = (load_venue(file) if file else default_venue()).http
    except VenueError as error:
        give_up(*str(error).split("\n"), "To ask the controller without this file, use --url.")
    if not http.listen.port:
        give_up(f"{file} leaves the port to the system. Give --url the address from the log.")
    return http.listen.url(secure=bool(http.tls)), http.tls.certificate if http.tls else None


def give_up(*lines: str) -> NoReturn:
    say(*lines, err=True)
    raise typer.Exit(_UNREACHABLE)
