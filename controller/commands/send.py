"""`pixelgate send`: light a rig without its console."""

import math
from typing import Annotated

import typer

from controller.commands.options import By, FirstAddress
from controller.commands.terminal import fail, say
from controller.text import printable, ranges, universe_list


def send(
    picture: Annotated[
        str,
        typer.Argument(help="A colour (red, white, ff8020...), or cycle, chase, fade or rainbow."),
    ],
    protocol: Annotated[By, typer.Option(case_sensitive=False, help="How to send.")] = By.SACN,
    universes: Annotated[str, typer.Option(metavar="LIST", help="Such as 1-4,7.")] = "1",
    to: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Without it, sACN multicasts and Art-Net broadcasts."),
    ] = None,
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, metavar="N", help="UDP port, if not the usual.")
    ] = None,
    interface: Annotated[
        str | None, typer.Option(metavar="NAME", help="Send from here; a name or address.")
    ] = None,
    depth: Annotated[int, typer.Option(metavar="8|16", help="Bits per colour.")] = 8,
    rgbw: Annotated[bool, typer.Option("--rgbw", help="Four colours a pixel.")] = False,
    level: Annotated[float, typer.Option(min=0, max=100, metavar="N", help="Per cent.")] = 100,
    priority: Annotated[
        int | None, typer.Option(min=0, max=200, metavar="N", help="For sACN.  [default: 100]")
    ] = None,
    fps: Annotated[float, typer.Option(min=1, max=200, metavar="N", help="Frames a second.")] = 40,
    seconds: Annotated[
        float | None, typer.Option(min=0, metavar="N", help="Stop after this many seconds.")
    ] = None,
    first_address: FirstAddress = 0,
) -> None:
    """Send a colour or pattern by sACN or Art-Net."""
    from controller.process import run_loop
    from controller.tools.choices import ToolError, parse_universes
    from controller.tools.route import find_route
    from controller.tools.sender import play
    from controller.tools.signals import Signal
    from controller.tools.streams import ArtNetStreams, SacnStreams
    from protocols.wire import artnet, sacn
    from protocols.wire.packets import Protocol

    seconds = math.inf if seconds is None else seconds
    if math.isnan(level + fps + seconds):
        raise typer.BadParameter("--level, --fps and --seconds take numbers.")
    if depth not in (8, 16):
        raise typer.BadParameter("use 8 or 16.", param_hint="--depth")
    streams: ArtNetStreams | SacnStreams
    try:
        if protocol is By.SACN:
            numbers = parse_universes(universes, sacn.HIGHEST_UNIVERSE)
            streams = SacnStreams("pixelgate send", numbers, 100 if priority is None else priority)
        elif priority is None:
            numbers = parse_universes(universes, artnet.HIGHEST_ADDRESS + 1 - first_address)
            streams = ArtNetStreams([number - 1 + first_address for number in numbers])
        else:
            raise ToolError("Art-Net has no priority. Leave out --priority, or use sACN.")
        signal = Signal(picture, len(numbers), depth, rgbw, level / 100)
    except ToolError as error:
        raise typer.BadParameter(printable(error)) from error
    by = Protocol(protocol)
    port = port or (sacn.PORT if by is Protocol.SACN else artnet.PORT)
    try:
        route = find_route(by, to, port, interface)
    except ToolError as error:
        fail(error)
    where = (route.host or "multicast groups") + (f" from {route.source}" if route.source else "")
    greeting = (
        f"Sending {picture} on {universe_list(numbers)} ({by.label} {ranges(streams.numbers)}) "
        f"to {where}. Ctrl-C stops."
    )
    try:
        run_loop(play(signal, streams, route, fps, seconds, lambda: say(greeting)))
    except OSError as error:
        fail(f"Cannot send to {where}: {error.strerror}. Check the address and the link.")
