"""The whole controller, put together and taken apart in order."""

import asyncio
import logging
from contextlib import AsyncExitStack
from typing import Self

from controller.engine.loop import FrameLoop
from controller.engine.network import Network
from controller.engine.pipeline import Pipeline, Setup
from controller.engine.playback.transport import Playback
from controller.errors import StartError
from controller.manager.diagnosis.diagnosis import Diagnosis
from controller.manager.web.app import make_app
from controller.manager.web.server import listen, serve, url
from controller.venue.faults import VenueError
from controller.venue.hosts import share_of
from controller.venue.load import load_venue
from controller.venue.model import Endpoint, Venue
from outputs.rig import Rig

log = logging.getLogger(__name__)

_DIAGNOSIS_PERIOD = 1.0


class Service:
    """Entering opens sockets and boards, or raises `StartError`. Leaving keeps the LEDs lit."""

    frames: FrameLoop

    def __init__(self, venue: Venue) -> None:
        self.show = Pipeline(venue, Rig(venue.boards))
        self.network = Network(self.show)
        self.playback = Playback(self.show)
        self.diagnosis = Diagnosis(self.show, self.network, self.playback)
        self.url = ""
        self.reload_problem: str | None = None
        """Why the venue file was last refused, until one is taken."""
        self._http = venue.http
        self._changing = asyncio.Lock()
        self._opened = AsyncExitStack()

    @property
    def addresses(self) -> dict[str, Endpoint]:
        return {protocol: inlet.address for protocol, inlet in self.network.inlets.items()}

    async def __aenter__(self) -> Self:
        async with AsyncExitStack() as stack:
            # First, because this port is not shared: a second controller started by mistake
            # stops here, before it can take packets or boards from the one that runs the show.
            http = stack.enter_context(listen(self._http.listen))
            await stack.enter_async_context(self.network)
            self.show.rig.start()
            stack.callback(self.show.rig.stop)
            stack.push_async_callback(self.playback.close)
            self.frames = FrameLoop(self.show, self.network)
            stack.callback(self.frames.stop)
            stack.callback(asyncio.create_task(self._diagnose()).cancel)
            await stack.enter_async_context(serve(make_app(self), http, self._http))
            self.url = url(http, self._http)
            log.info("page at %s", self.url)
            self._opened = stack.pop_all()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._opened.aclose()

    async def reload(self) -> list[str]:
        """As `apply`, for the venue file as it is now. Also raises `VenueError`."""
        try:
            async with self._changing:
                return await self._apply(await asyncio.to_thread(load_venue, self.show.venue.path))
        except (VenueError, StartError) as error:
            self.reload_problem = str(error)
            log.error("the venue file was not reloaded, and the show goes on as it was:\n%s", error)
            raise

    async def apply(self, venue: Venue) -> list[str]:
        """Go on with this venue, and say what must wait for a restart.

        Raises `StartError` if a socket cannot be opened, and then nothing has changed.
        """
        async with self._changing:
            return await self._apply(venue)

    async def _apply(self, venue: Venue) -> list[str]:
        venue = await asyncio.to_thread(share_of, venue, self.show.venue.node)
        self.frames.change(await asyncio.to_thread(Setup, venue))
        self.reload_problem = None
        notes = []
        if venue.http.listen != self._http.listen:
            notes.append("[http] listen takes effect after a restart.")
        if venue.http.tls != self._http.tls:
            notes.append("[http] TLS takes effect after a restart.")
        log.info(" ".join(["the venue was reloaded.", *notes]))
        return notes

    async def _diagnose(self) -> None:
        failed = False
        while True:
            await asyncio.sleep(_DIAGNOSIS_PERIOD)
            try:
                overloaded = self.frames.workload.overloaded
                self.diagnosis.review(self.show.now, self.reload_problem, overloaded)
            except Exception:
                if not failed:
                    log.exception("diagnosis failed; the show is not affected")
                failed = True
