"""`pixelgate show`: the scenes, recordings and sequences of a running controller."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any
from urllib.parse import quote

import typer

from controller.commands import show_text
from controller.commands.reach import VENUE_HELP, Cacert, Url, reach
from controller.commands.terminal import fail, piped_line, say
from controller.shows.limits import SECONDS
from controller.text import printable

if TYPE_CHECKING:
    from controller.commands.client import Client

show = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help="Capture, record and play shows on a running controller.",
)

_TIMEOUT = 60.0
_VARIABLE = "PIXELGATE_PASSWORD"

Name = Annotated[str, typer.Argument(help="The show's name.")]
Venue = Annotated[Path | None, typer.Option(metavar="FILE", help=VENUE_HELP)]
Replace = Annotated[bool, typer.Option("--replace", help="Replace one of the same name.")]


@show.command("list")
def list_(
    as_json: Annotated[bool, typer.Option("--json", help="Print them as JSON.")] = False,
    venue: Venue = None,
    url: Url = None,
    cacert: Cacert = None,
) -> None:
    """List the shows, and say what is playing or being recorded."""
    from controller.commands.status_text import Status
    from controller.manager.web.show_shapes import Shows

    with _talking(venue, url, cacert, role=None) as client:
        shows = client.read_as(Shows, client.ask("GET", "/shows"))["shows"]
        playback = client.read_as(Status, client.ask("GET", "/status")).playback
    if as_json:
        typer.echo(json.dumps({"shows": shows, **(playback or {})}, indent=2))
    else:
        say(*show_text.listing(shows), *(show_text.activity(playback) if playback else ()))


@show.command()
def capture(
    name: Name,
    replace: Replace = False,
    venue: Venue = None,
    url: Url = None,
    cacert: Cacert = None,
) -> None:
    """Keep the console's present picture as a scene."""
    with _talking(venue, url, cacert, "admin" if replace else "operator") as client:
        _say_kept(client, client.ask("POST", "/capture", {"name": name, "replace": replace}))


@show.command()
def record(
    name: Name,
    seconds: Annotated[float | None, typer.Option(help="Stop after this long.")] = None,
    replace: Replace = False,
    venue: Venue = None,
    url: Url = None,
    cacert: Cacert = None,
) -> None:
    """Start recording the console. The controller goes on with it after this returns."""
    if seconds is not None and not 0 < seconds <= SECONDS:
        raise typer.BadParameter(f"use more than 0 and up to {SECONDS}", param_hint="--seconds")
    with _talking(venue, url, cacert, "admin" if replace else "operator") as client:
        client.ask("PUT", "/recording", {"name": name, "seconds": seconds, "replace": replace})
    until = f"for {seconds:g} s" if seconds else "until `pixelgate show finish`"
    say(f'Recording "{name}" {until}.')


@show.command()
def finish(venue: Venue = None, url: Url = None, cacert: Cacert = None) -> None:
    """End the recording, and keep it."""
    with _talking(venue, url, cacert, "operator") as client:
        _say_kept(client, client.ask("DELETE", "/recording"))


@show.command()
def play(
    name: Name,
    loop: Annotated[bool, typer.Option("--loop", help="Start again at the end.")] = False,
    over_console: Annotated[
        bool, typer.Option("--over-console", help="Also where a console is sending.")
    ] = False,
    venue: Venue = None,
    url: Url = None,
    cacert: Cacert = None,
) -> None:
    """Play a show, in place of the one that is playing."""
    from controller.manager.web.show_shapes import Playback

    with _talking(venue, url, cacert, "operator") as client:
        body = {"name": name, "loop": loop, "over_console": over_console}
        say(*show_text.activity(client.read_as(Playback, client.ask("PUT", "/playing", body))))


@show.command()
def stop(venue: Venue = None, url: Url = None, cacert: Cacert = None) -> None:
    """Stop playing."""
    from controller.manager.web.show_shapes import Playback

    with _talking(venue, url, cacert, "operator") as client:
        playback = client.read_as(Playback, client.ask("DELETE", "/playing"))
    say("Stopped playing.", *show_text.activity(playback))
    if playback["recording"]:
        say("`pixelgate show finish` ends the recording.")


@show.command()
def upload(
    file: Annotated[Path, typer.Argument(help="An xLights .fseq, or a downloaded show.")],
    name: Annotated[str | None, typer.Option(help="Its name.  [default: the file's]")] = None,
    replace: Replace = False,
    venue: Venue = None,
    url: Url = None,
    cacert: Cacert = None,
) -> None:
    """Send a show's file to the controller."""
    from controller.venue.show_names import from_title

    path = _route(name or from_title(file.stem) or "show") + "?replace=true" * replace
    try:
        with file.open("rb") as data, _talking(venue, url, cacert, "admin") as client:
            _say_kept(client, client.ask("PUT", path, data))
    except OSError as error:
        fail(f"{file} cannot be read: {error.strerror}.")


@show.command()
def download(
    name: Name,
    file: Annotated[Path, typer.Argument(help="A new file to write.")],
    venue: Venue = None,
    url: Url = None,
    cacert: Cacert = None,
) -> None:
    """Copy a show's file from the controller."""
    with _talking(venue, url, cacert, "operator") as client:
        try:
            out = file.open("xb")
            try:
                with out:
                    out.writelines(client.download(_route(name)))
            except BaseException:
                file.unlink()
                raise
        except OSError as error:
            fail(f"{file} cannot be written: {error.strerror}. Name another file.")
    say(f"Wrote {file}.")


@show.command()
def delete(name: Name, venue: Venue = None, url: Url = None, cacert: Cacert = None) -> None:
    """Delete a show for good."""
    with _talking(venue, url, cacert, "admin") as client:
        client.ask("DELETE", _route(name))
    say(f'Deleted "{name}".')


@contextmanager
def _talking(
    venue: Path | None, url: str | None, cacert: Path | None, role: str | None
) -> Iterator["Client"]:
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


def _route(name: str) -> str:
    return f"/shows/{quote(name, safe='', errors='replace')}"


def _say_kept(client: "Client", answer: Any) -> None:
    from controller.manager.web.show_shapes import Stored

    stored = client.read_as(Stored, answer)
    say(show_text.kept(stored), *filter(None, [stored["problem"]]))
