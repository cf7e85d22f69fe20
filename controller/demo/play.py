"""Runs the controller, the sender and the view together."""

import asyncio
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import tomlkit
from rich.console import Console

from controller.demo.sender import Sender
from controller.demo.view import can_draw, draw, frame_counts
from controller.engine.pipeline import Pipeline
from controller.process import stop_on_signals
from controller.service import Service
from controller.venue.load import load_venue
from controller.venue.model import Venue

log = logging.getLogger(__name__)

VENUE_FILE = Path(__file__).with_name("venue.toml")

_REPORT_SECONDS = 10


@contextmanager
def demo_venue(http_port: int, artnet_port: int, sacn_port: int) -> Iterator[Venue]:
    """From a temporary copy of the file, so that the page may edit it."""
    document: Any = tomlkit.parse(VENUE_FILE.read_text(encoding="utf-8"))
    for table, port in (("http", http_port), ("artnet", artnet_port), ("sacn", sacn_port)):
        document[table]["listen"] = f"127.0.0.1:{port}"
    with TemporaryDirectory(prefix="pixelgate-demo-") as folder:
        copy = Path(folder, VENUE_FILE.name)
        copy.write_text(tomlkit.dumps(document), encoding="utf-8")
        yield load_venue(copy)


async def play(venue: Venue, seconds: float | None) -> None:
    """Until a signal, or for `seconds` if given."""
    console = Console()
    with stop_on_signals() as stopped:
        async with Service(venue) as service, asyncio.TaskGroup() as group:
            heading = _heading(service)
            print(*heading, sep="\n", flush=True)
            show = service.show
            tasks = [
                group.create_task(Sender(venue).send_to(service.addresses["sacn"])),
                group.create_task(
                    draw(console, show, heading) if can_draw(console) else _report(show)
                ),
            ]
            with suppress(TimeoutError):
                await asyncio.wait_for(stopped.wait(), seconds)
            for task in tasks:
                task.cancel()
    log.info("%s", frame_counts(show))


def _heading(service: Service) -> list[str]:
    artnet, sacn = service.addresses["artnet"], service.addresses["sacn"]
    return [
        f"pixelgate demo: the page is at {service.url} and Ctrl-C stops.",
        f"To take over, send to {artnet.host}: Art-Net (UDP {artnet.port}) "
        f"or unicast sACN ({sacn.port}).",
    ]


async def _report(show: Pipeline) -> None:
    while True:
        await asyncio.sleep(_REPORT_SECONDS)
        log.info("%s", frame_counts(show))
