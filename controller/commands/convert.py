"""`pixelgate show convert`: an image, GIF or video as a show."""

import sys
from enum import StrEnum
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from controller.commands import show_text
from controller.commands.terminal import fail, say


class Fit(StrEnum):
    FILL = "fill"
    FIT = "fit"
    STRETCH = "stretch"


def convert(
    file: Annotated[Path, typer.Argument(help="An image, a GIF or a video.")],
    venue: Annotated[
        Path, typer.Option(metavar="FILE", help="The venue file, whose map is used.")
    ] = Path("venue.toml"),
    name: Annotated[str | None, typer.Option(help="Its name.  [default: the file's]")] = None,
    zone: Annotated[
        str | None, typer.Option(help="Lay it over this zone.  [default: the whole venue]")
    ] = None,
    fit: Annotated[
        Fit,
        typer.Option(case_sensitive=False, help="Crop it, leave dark borders, or distort it."),
    ] = Fit.FILL,
    replace: Annotated[
        bool, typer.Option("--replace", help="Replace one of the same name.")
    ] = False,
) -> None:
    """Turn an image into a scene, or a GIF or video into a recording. Needs no controller."""
    if find_spec("av") is None:
        fail(
            "Reading images and videos needs PyAV, which is the extra pixelgate[video]. "
            f"Install it with: {sys.executable} -m pip install av"
        )
    from rich.console import Console

    from controller.errors import ShowError
    from controller.exchange.media.convert import convert
    from controller.venue.faults import VenueError
    from controller.venue.load import load_venue

    try:
        with Console(stderr=True).status("Converting") as status:
            made = convert(
                file,
                load_venue(venue),
                name or file.stem,
                zone=zone,
                fit=fit.value,
                replace=replace,
                progress=lambda seconds: status.update(f"Converted {seconds:.0f} s"),
            )
    except (ShowError, VenueError) as error:
        fail(error)
    say(
        show_text.kept(
            {
                "name": made.name,
                "kind": made.kind,
                "seconds": made.seconds,
                "bytes": made.size,
                "problem": made.problem,
            }
        )
    )
