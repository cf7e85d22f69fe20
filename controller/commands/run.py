"""`pixelgate run`: the controller itself."""

import asyncio
import gc
import logging
from typing import TYPE_CHECKING

from controller.commands.options import Node, VenueFile
from controller.commands.terminal import fail

if TYPE_CHECKING:
    from controller.service import Service
    from controller.venue.model import Venue

log = logging.getLogger(__name__)


def run(file: VenueFile, node: Node = None) -> None:
    """Run the controller until it is stopped. SIGHUP reloads the venue file."""
    from controller.errors import StartError
    from controller.process import run_loop, set_up_logging
    from controller.venue.faults import VenueError
    from controller.venue.hosts import share_of
    from controller.venue.load import load_venue

    set_up_logging()
    try:
        venue = share_of(load_venue(file), node)
        if venue.hosts and not node:
            log.warning("without --node, this computer runs the boards of every host")
        for warning in venue.warnings:
            log.warning("%s", warning)
        run_loop(_serve(venue))
    except (VenueError, StartError) as error:
        fail(error)


async def _serve(venue: "Venue") -> None:
    from controller.engine.systemd import feed_watchdog, notify
    from controller.process import on_hangup, stop_on_signals
    from controller.service import Service

    with stop_on_signals() as stopped, on_hangup() as hung_up:
        async with Service(venue) as service:
            # What is loaded by now stays, and a collection that searched it would cost a frame.
            gc.freeze()
            tasks = [
                asyncio.create_task(_reload_when(hung_up, service)),
                asyncio.create_task(feed_watchdog(lambda: service.frames.alive)),
            ]
            notify("READY=1", f"STATUS=The page is at {service.url}")
            await stopped.wait()
            notify("STOPPING=1")
            for task in tasks:
                task.cancel()
            log.info("stopping")


async def _reload_when(asked: asyncio.Event, service: "Service") -> None:
    from controller.engine.systemd import notify, notify_reloading
    from controller.errors import StartError
    from controller.venue.faults import VenueError

    while await asked.wait():
        asked.clear()
        notify_reloading()
        try:
            await service.reload()
        except (VenueError, StartError):
            notify("READY=1", "STATUS=The venue file was refused; the log says why")
        else:
            notify("READY=1", f"STATUS=The page is at {service.url}")
