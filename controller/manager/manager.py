"""What the page, the API and the metrics work with: the plan in force, and the engine behind it."""

import asyncio
import logging
from dataclasses import replace

from controller import memory
from controller.errors import StartError
from controller.link import messages as m
from controller.link.channel import Channel, LinkError
from controller.link.snapshot import Snapshot
from controller.manager.diagnosis.diagnosis import Diagnosis
from controller.manager.library import ShowLibrary
from controller.manager.rates import Rates
from controller.manager.remote.remotes import Remotes
from controller.manager.remote.stage import Stage
from controller.manager.server import Server
from controller.manager.zones import Zones
from controller.patch.plan import Plan, compile_plan
from controller.venue.faults import VenueError
from controller.venue.hosts import share_of
from controller.venue.load import load_venue
from controller.venue.model import Endpoint, Http, Venue

log = logging.getLogger(__name__)

_WATCH_PERIOD = 1.0


class Manager:
    """An answer from the engine always fits `plan` as it is when the answer comes."""

    def __init__(self, engine: Channel, plan: Plan, snapshot: Snapshot, first_http: Http) -> None:
        self.engine = engine
        self.plan = plan
        self.latest = snapshot
        self.shows = ShowLibrary(engine, lambda: self.venue)
        self.zones = Zones(engine, self.shows)
        self.diagnosis = Diagnosis()
        self.remotes = Remotes(
            Stage(engine, self.zones, lambda: self.venue, lambda: self.diagnosis.findings)
        )
        self.rates = Rates()
        self.reload_problem: str | None = None
        """Why the venue file was last refused, until one is taken."""
        self.restarts = 0
        """How many managers came before this one."""
        self.server: Server | None = None
        self._first_http = first_http
        self._changing = asyncio.Lock()

    @property
    def venue(self) -> Venue:
        return self.plan.venue

    @property
    def address(self) -> Endpoint:
        """Where the page is served."""
        return self.server.address if self.server else self._first_http.listen

    async def snapshot(self, with_levels: bool = False) -> Snapshot:
        """If the engine does not answer, the one before, marked as not alive."""
        try:
            self.latest = await self.engine.ask(m.GetSnapshot(with_levels))
        except LinkError:
            self.latest = replace(self.latest, alive=False)
        return self.latest

    async def reload(self) -> list[str]:
        """As `apply`, for the venue file as it is now. Also raises `VenueError`."""
        try:
            async with self._changing:
                return await self._apply(await asyncio.to_thread(load_venue, self.venue.path))
        except (VenueError, StartError) as error:
            self.reload_problem = str(error)
            self.engine.tell(m.NoteReloadProblem(self.reload_problem))
            log.error("the venue file was not reloaded, and the show goes on as it was:\n%s", error)
            raise

    async def apply(self, venue: Venue) -> list[str]:
        """Go on with this venue, and say what must wait for a restart.

        Raises `StartError` if a socket cannot be opened, and then nothing has changed.
        """
        async with self._changing:
            return await self._apply(venue)

    async def keep_watch(self) -> None:
        """Keeps the findings and rates up to date, until cancelled."""
        failed = False
        while True:
            try:
                snapshot = await self.snapshot(with_levels=True)
                self.rates.sample(snapshot)
                self.diagnosis.review(
                    self.plan, snapshot, self.reload_problem, self.remotes.findings
                )
            except Exception:
                if not failed:
                    log.exception("diagnosis failed; the show is not affected")
                failed = True
            await asyncio.sleep(_WATCH_PERIOD)

    async def _apply(self, venue: Venue) -> list[str]:
        plan = await asyncio.to_thread(lambda: compile_plan(share_of(venue, self.venue.node)))
        self.latest = await self.engine.ask(m.Apply(plan))
        self.plan, self.reload_problem = plan, None
        self.diagnosis.forget_plan()
        await self.remotes.follow()
        asyncio.get_running_loop().run_in_executor(None, memory.give_back)
        notes = await self._listen_on(venue.http.listen)
        if venue.http.tls != self._first_http.tls:
            notes.append("[http] TLS takes effect after a restart.")
        log.info(" ".join(["the venue was reloaded.", *notes]))
        return notes

    async def _listen_on(self, wanted: Endpoint) -> list[str]:
        """A new port waits, since whoever asked for it would lose the page."""
        if wanted.port != self._first_http.listen.port:
            return ["[http] listen takes effect after a restart."]
        try:
            if self.server and await self.server.move(wanted.host):
                await self.engine.ask(m.NoteServing(self.server.serving))
                log.info("the page now listens on %s", wanted.host)
        except StartError as error:
            return [f"The page stays where it was, as it {error}"]
        return []
