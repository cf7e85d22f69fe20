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
from controller.engine.supervisor import Supervisor
from protocols.wire.packets import Protocol

log = logging.getLogger(__name__)

VENUE_FILE = Path(__file__).with_name("venue.toml")

_REPORT_SECONDS = 10


@contextmanager
def demo_venue(http_port: int, artnet_port: int, sacn_port: int) -> Iterator[Path]:
    """A temporary copy of the file, so that the page may edit it."""
    document: Any = tomlkit.parse(VENUE_FILE.read_text(encoding="utf-8"))
    for table, port in (("http", http_port), ("artnet", artnet_port), ("sacn", sacn_port)):
        document[table]["listen"] = f"127.0.0.1:{port}"
    with TemporaryDirectory(prefix="pixelgate-demo-") as folder:
        copy = Path(folder, VENUE_FILE.name)
        copy.write_text(tomlkit.dumps(document), encoding="utf-8")
        yield copy


async def play(file: Path, seconds: float | None) -> None:
    """Until cancelled, or for `seconds` if given."""
    console = Console()
    async with Supervisor(file, node=None) as supervisor:
        pipeline, heading = supervisor.engine.pipeline, _heading(supervisor)
        print(*heading, sep="\n", flush=True)
        address = supervisor.engine.network.inlets[Protocol.SACN].address
        try:
            with suppress(TimeoutError):
                async with asyncio.timeout(seconds), asyncio.TaskGroup() as group:
                    group.create_task(Sender(pipeline.venue).send_to(address))
                    await (
                        draw(console, pipeline, heading) if can_draw(console) else _report(pipeline)
                    )
        finally:
            log.info("%s", frame_counts(pipeline))


def _heading(supervisor: Supervisor) -> list[str]:
    inlets = supervisor.engine.network.inlets
    artnet, sacn = inlets[Protocol.ARTNET].address, inlets[Protocol.SACN].address
    return [
        f"pixelgate demo: the page is at {supervisor.serving.url} and Ctrl-C stops.",
        f"To take over, send to {artnet.host}: Art-Net (UDP {artnet.port}) "
        f"or unicast sACN ({sacn.port}).",
    ]


async def _report(pipeline: Pipeline) -> None:
    while True:
        await asyncio.sleep(_REPORT_SECONDS)
        log.info("%s", frame_counts(pipeline))
