"""An engine and a manager in the test's own process, where faults can be planted in them."""

import asyncio
import os
from contextlib import asynccontextmanager, closing
from http.client import HTTPConnection
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

from controller.engine.supervisor import Supervisor
from controller.link.channel import Channel
from controller.manager.app import Application
from tests.support.waiting import TIMEOUT


def pipe():
    reading, writing = os.pipe()
    return os.fdopen(reading, "rb"), os.fdopen(writing, "wb")


class Inside(Supervisor):
    """The two are linked by real pipes, as their processes are."""

    def __init__(self, file):
        super().__init__(file, None, self._manager_task)

    url = property(lambda self: self.serving.url)
    pipeline = property(lambda self: self.engine.pipeline)
    manager = property(lambda self: self._application.manager)

    @property
    def addresses(self):
        return {protocol: inlet.address for protocol, inlet in self.engine.network.inlets.items()}

    @asynccontextmanager
    async def _manager_task(self, handler):
        (ours_in, theirs_out), (theirs_in, ours_out) = pipe(), pipe()
        self._application = Application(theirs_in, theirs_out)
        running = asyncio.create_task(self._application.run())
        channel = Channel(ours_in, ours_out, handler)
        try:
            yield channel
        finally:
            channel.close()
            await running


def serve(venue, scenario):
    """Run `scenario(service)` in a thread, beside a controller with this venue text."""

    async def main(file):
        async with Inside(file) as service:
            await asyncio.to_thread(scenario, service)

    with TemporaryDirectory() as folder:
        file = Path(folder, "venue.toml")
        file.write_text(venue, encoding="utf-8")
        asyncio.run(main(file))


def http_status(service, path) -> int:
    with closing(HTTPConnection(urlsplit(service.url).netloc, timeout=TIMEOUT)) as http:
        http.request("GET", path)
        return http.getresponse().status
