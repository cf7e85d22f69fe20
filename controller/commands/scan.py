"""`pixelgate scan`: who sends what on the network."""

import json
from typing import TYPE_CHECKING, Annotated

import typer

from controller.commands.options import FirstAddress
from controller.commands.terminal import fail, say
from controller.text import printable

if TYPE_CHECKING:
    from controller.tools.survey import Survey

_SECONDS = 12.0
"""sACN sources announce their universes every 10 s."""
_UNIVERSES = "1-64"


def scan(
    file: Annotated[
        str | None,
        typer.Argument(help="A pcap or pcapng file to read instead; - is standard input."),
    ] = None,
    interface: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Poll and join only here; a name or address."),
    ] = None,
    seconds: Annotated[
        float | None,
        typer.Option(min=0, max=3600, metavar="N", help=f"How long.  [default: {_SECONDS:g}]"),
    ] = None,
    universes: Annotated[
        str | None,
        typer.Option(metavar="LIST", help=f"sACN universes to join.  [default: {_UNIVERSES}]"),
    ] = None,
    poll: Annotated[bool, typer.Option(help="Ask Art-Net nodes to answer.")] = True,
    first_address: FirstAddress = 0,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """List the nodes, sources and universes on the network."""
    from controller.tools.report import report
    from controller.tools.report_text import lines
    from controller.tools.survey import Survey

    survey = Survey()
    if file is None:
        seconds = _SECONDS if seconds is None else seconds
        _listen(survey, interface or [], universes or _UNIVERSES, seconds, poll)
    elif interface or universes or seconds is not None:
        raise typer.BadParameter("--interface, --seconds and --universes are not for a file.")
    else:
        _read(survey, file)
    found = report(survey, first_address)
    typer.echo(json.dumps(found, indent=2) if as_json else "\n".join(lines(found)))


def _read(survey: "Survey", name: str) -> None:
    from controller.tools.capture import read_capture
    from controller.tools.choices import ToolError

    try:
        with open(0 if name == "-" else name, "rb") as file:  # noqa: PTH123
            read_capture(file, survey)
    except OSError as error:
        fail(f"Cannot read {name}: {error.strerror}. To scan an interface, use --interface.")
    except ToolError as error:
        fail(f"Cannot read {name}: {error}")


def _listen(survey: "Survey", words: list[str], universes: str, seconds: float, poll: bool) -> None:
    from controller.network.interfaces import interfaces
    from controller.process import run_loop
    from controller.tools.choices import ToolError, find_interface, parse_universes
    from controller.tools.live import listen
    from protocols.wire.sacn import HIGHEST_UNIVERSE

    try:
        numbers = parse_universes(universes, HIGHEST_UNIVERSE)
    except ToolError as error:
        raise typer.BadParameter(printable(error), param_hint="--universes") from error
    try:
        chosen = [find_interface(word, ipv6=True) for word in words] or interfaces(ipv6=True)
    except ToolError as error:
        fail(error)
    names = ", ".join(interface.name for interface in chosen)
    greeting = f"Listening on {names} for {seconds:g} s. Ctrl-C stops sooner."
    run_loop(listen(survey, chosen, numbers, seconds, poll, lambda: say(greeting, err=True)))
