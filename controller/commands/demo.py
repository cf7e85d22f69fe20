"""`pixelgate demo`: a rig to try, with no hardware and no console."""

import signal
from contextlib import suppress
from typing import Annotated

import typer

from controller.commands.terminal import fail


def _port(what: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(
        min=0, max=65535, metavar="PORT", help=f"{what}; 0 picks a free one."
    )
    return option


def demo(
    seconds: Annotated[
        float | None, typer.Option(min=0, metavar="N", help="Stop after this many seconds.")
    ] = None,
    http_port: Annotated[int, _port("TCP port of the page")] = 9816,
    artnet_port: Annotated[int, _port("UDP port for Art-Net")] = 6454,
    sacn_port: Annotated[int, _port("UDP port for sACN")] = 5568,
) -> None:
    """Run an animated rig of two virtual boards, with no hardware."""
    # Until the demo's own handlers are in place, SIGTERM ends it as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        from controller.demo.play import demo_venue, play
        from controller.errors import StartError
        from controller.process import run_loop, set_up_logging, until_signalled

        set_up_logging()
        try:
            with demo_venue(http_port, artnet_port, sacn_port) as file:
                run_loop(until_signalled(play(file, seconds)))
        except StartError as error:
            fail(f"{error}\nThe demo's ports move with --http-port, --artnet-port and --sacn-port.")
