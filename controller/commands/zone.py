"""`pixelgate zone`: what the zones of a running controller show."""

import json
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated
from urllib.parse import quote

import typer

from controller.commands.reach import Cacert, Url, Venue, talking
from controller.commands.terminal import say

if TYPE_CHECKING:
    from controller.manager.web.zone_shapes import Zone

zone = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help="Choose what the zones of a running controller show.",
)

Name = Annotated[
    str, typer.Argument(metavar="ZONE", help='The zone\'s name; "all" if the venue names none.')
]
Fade = Annotated[
    float | None,
    typer.Option(min=0, metavar="SECONDS", help="How long it takes.  [default: the zone's]"),
]
_Place = tuple[Path | None, str | None, Path | None]


@zone.command("list")
def list_(
    as_json: Annotated[bool, typer.Option("--json", help="Print them as JSON.")] = False,
    venue: Venue = None,
    url: Url = None,
    cacert: Cacert = None,
) -> None:
    """Say what each zone shows, and why."""
    from controller.manager.web.zone_shapes import Zones

    with talking(venue, url, cacert, role=None) as client:
        zones = client.read_as(Zones, client.ask("GET", "/zones"))
    if as_json:
        typer.echo(json.dumps(zones, indent=2))
    else:
        say(*map(in_words, zones["zones"]))


@zone.command()
def play(
    name: Name,
    show: Annotated[str, typer.Argument(help="A look, playlist, scene, recording or sequence.")],
    fade: Fade = None,
    venue: Venue = None,
    url: Url = None,
    cacert: Cacert = None,
) -> None:
    """Play a show, until it is released or the zone's schedule next changes."""
    _ask((venue, url, cacert), "PUT", name, show=show, fade_s=fade)


@zone.command()
def colour(
    name: Name,
    colour: Annotated[str, typer.Argument(help="Such as ffa03c, or 255,160,60.")],
    fade: Fade = None,
    venue: Venue = None,
    url: Url = None,
    cacert: Cacert = None,
) -> None:
    """Show one colour."""
    try:
        if digits := re.fullmatch(r"#?((?:[0-9a-fA-F]{2}){3,4})", colour):
            levels: list[float] = list(bytes.fromhex(digits[1]))
        else:
            levels = [float(each) for each in colour.split(",")]
    except ValueError:
        levels = []
    if len(levels) not in (3, 4) or not all(0 <= level <= 255 for level in levels):
        raise typer.BadParameter("write it like ffa03c or 255,160,60", param_hint="COLOUR")
    _ask((venue, url, cacert), "PUT", name, colour=levels, fade_s=fade)


@zone.command()
def level(
    name: Name,
    percent: Annotated[str, typer.Argument(help="From 0 to 100.")],
    fade: Fade = None,
    venue: Venue = None,
    url: Url = None,
    cacert: Cacert = None,
) -> None:
    """Dim what the zone plays. A console is never dimmed by this."""
    if (
        not re.fullmatch(r"(100|\d\d?)(\.\d+)?%?", percent)
        or (share := float(percent.rstrip("%")) / 100) > 1
    ):
        raise typer.BadParameter("write a number from 0 to 100", param_hint="PERCENT")
    _ask((venue, url, cacert), "PUT", name, level=share, fade_s=fade)


@zone.command()
def on(
    name: Name, fade: Fade = None, venue: Venue = None, url: Url = None, cacert: Cacert = None
) -> None:
    """Switch it on, with what it showed last."""
    _ask((venue, url, cacert), "PUT", name, on=True, fade_s=fade)


@zone.command()
def off(
    name: Name, fade: Fade = None, venue: Venue = None, url: Url = None, cacert: Cacert = None
) -> None:
    """Switch it off, until it is released or the zone's schedule next changes."""
    _ask((venue, url, cacert), "PUT", name, on=False, fade_s=fade)


@zone.command()
def release(
    name: Name, fade: Fade = None, venue: Venue = None, url: Url = None, cacert: Cacert = None
) -> None:
    """Drop what was chosen by hand, and go back to the schedule."""
    _ask((venue, url, cacert), "DELETE", name, fade_s=fade)


def in_words(state: "Zone") -> str:
    what = "nothing"
    if state["show"] or state["colour"]:
        levels = ", ".join(f"{each:g}" for each in state["colour"] or ())
        what = f'"{state["show"]}"' if state["show"] else f"colour {levels}"
        what = f"{what} at {state['level']:.0%}" if state["on"] else f"off ({what})"
    why = {"hand": ", chosen by hand", "schedule": ", by the schedule", "none": ""}[state["source"]]
    notes = ["A console has it." if state["console"] else None, state["problem"]]
    return " ".join(filter(None, [f"{state['name']}: {what}{why}.", *notes]))


def _ask(place: _Place, method: str, name: str, **body: object) -> None:
    from controller.manager.web.zone_shapes import Zone

    with talking(*place, "operator") as client:
        path = f"/zones/{quote(name, safe='', errors='replace')}"
        say(in_words(client.read_as(Zone, client.ask(method, path, body))))
