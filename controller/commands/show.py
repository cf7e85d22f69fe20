"""`pixelgate show`: the scenes, recordings and sequences of a running controller."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any
from urllib.parse import quote

import typer

from controller.commands import show_text
from controller.commands.convert import convert
from controller.commands.reach import Cacert, Url, Venue, talking
from controller.commands.terminal import fail, say
from controller.shows.limits import SECONDS

if TYPE_CHECKING:
    from controller.commands.client import Client

show = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help="Capture, record and play shows on a running controller, or convert a video.",
)


Name = Annotated[str, typer.Argument(help="The show's name.")]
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

    with talking(venue, url, cacert, role=None) as client:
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
    with talking(venue, url, cacert, "admin" if replace else "operator") as client:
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
    with talking(venue, url, cacert, "admin" if replace else "operator") as client:
        client.ask("PUT", "/recording", {"name": name, "seconds": seconds, "replace": replace})
    until = f"for {seconds:g} s" if seconds else "until `pixelgate show finish`"
    say(f'Recording "{name}" {until}.')


@show.command()
def finish(venue: Venue = None, url: Url = None, cacert: Cacert = None) -> None:
    """End the recording, and keep it."""
    with talking(venue, url, cacert, "operator") as client:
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

    with talking(venue, url, cacert, "operator") as client:
        body = {"name": name, "loop": loop, "over_console": over_console}
        say(*show_text.activity(client.read_as(Playback, client.ask("PUT", "/playing", body))))


@show.command()
def stop(venue: Venue = None, url: Url = None, cacert: Cacert = None) -> None:
    """Stop playing."""
    from controller.manager.web.show_shapes import Playback

    with talking(venue, url, cacert, "operator") as client:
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
        with file.open("rb") as data, talking(venue, url, cacert, "admin") as client:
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
    with talking(venue, url, cacert, "operator") as client:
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
    with talking(venue, url, cacert, "admin") as client:
        client.ask("DELETE", _route(name))
    say(f'Deleted "{name}".')


show.command()(convert)


def _route(name: str) -> str:
    return f"/shows/{quote(name, safe='', errors='replace')}"


def _say_kept(client: "Client", answer: Any) -> None:
    from controller.manager.web.show_shapes import Stored

    stored = client.read_as(Stored, answer)
    say(show_text.kept(stored), *filter(None, [stored["problem"]]))
