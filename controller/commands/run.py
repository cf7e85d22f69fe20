"""`pixelgate run`: the controller itself."""

import asyncio
import gc
import logging
from pathlib import Path
from typing import Annotated

import typer

from controller import memory
from controller.commands.options import Node
from controller.commands.terminal import fail

log = logging.getLogger(__name__)

_USUAL_FILE = Path("venue.toml")
_EMPTY_VENUE = """\
# A pixelgate venue. Set it up on the page, or here: the page keeps your comments.

version = 1

[http]
listen = "127.0.0.1:9816"
"""


def run(
    file: Annotated[
        Path | None,
        typer.Argument(help="The venue file. If left out, venue.toml, which is made if need be."),
    ] = None,
    node: Node = None,
) -> None:
    """Run the controller until it is stopped. SIGHUP reloads the venue file."""
    from controller.errors import StartError
    from controller.process import run_loop, set_up_logging, until_signalled

    set_up_logging()
    memory.keep_room_for_frames()
    try:
        run_loop(until_signalled(_serve(file or _usual_file(), node)))
    except StartError as error:
        fail(error)


def _usual_file() -> Path:
    try:
        if not _USUAL_FILE.exists():
            with _USUAL_FILE.open("x", encoding="utf-8") as stream:
                stream.write(_EMPTY_VENUE)
            log.info("wrote an empty %s; open the page to set it up", _USUAL_FILE)
    except OSError as error:
        fail(f"Cannot write {_USUAL_FILE}: {error.strerror}. Start in a folder you can write to.")
    return _USUAL_FILE


async def _serve(file: Path, node: str | None) -> None:
    from controller.engine.systemd import feed_watchdog, notify, notify_reloading
    from controller.process import on_hangup

    with on_hangup() as hung_up:
        # Only now: this takes seconds on a small computer, and a SIGHUP would have ended us.
        with memory.loading_for_good():
            from controller.engine.supervisor import Supervisor

        async with Supervisor(file, node) as supervisor:
            # What is loaded by now stays, and a collection that searched it would cost a frame.
            gc.freeze()
            feeding = asyncio.create_task(feed_watchdog(lambda: supervisor.engine.alive))
            serving = f"STATUS=The page is at {supervisor.serving.url}"
            notify("READY=1", serving)
            try:
                while await hung_up.wait():
                    hung_up.clear()
                    notify_reloading()
                    refused = "STATUS=The venue file was refused; the log says why"
                    notify("READY=1", serving if await supervisor.reload() else refused)
            finally:
                notify("STOPPING=1")
                feeding.cancel()
                log.info("stopping")
