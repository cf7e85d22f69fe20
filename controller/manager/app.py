"""The manager put together, and what it does about the engine's requests."""

import asyncio
import logging
from contextlib import AsyncExitStack, closing
from typing import IO, Any

from controller.errors import StartError
from controller.link import messages as m
from controller.link.channel import Channel
from controller.manager.manager import Manager
from controller.manager.server import Server
from controller.manager.web.app import make_app
from controller.patch.plan import Plan, compile_plan
from controller.venue.faults import VenueError
from controller.venue.hosts import share_of
from controller.venue.load import load_venue

log = logging.getLogger(__name__)


class Application:
    manager: Manager

    def __init__(self, reading: IO[bytes], writing: IO[bytes]) -> None:
        self.engine = Channel(reading, writing, self._answer)
        self._opened = AsyncExitStack()

    async def run(self) -> None:
        """Until the link closes."""
        async with self._opened:
            await self.engine.closed

    async def _answer(self, request: m.Request[Any]) -> object:
        match request:
            case m.Start():
                return await self._start(request)
            case m.Reload():
                try:
                    await self.manager.reload()
                except (VenueError, StartError):
                    return False
                return True
        return None

    async def _start(self, start: m.Start) -> m.Serving:
        """A later manager goes on with the plan that is running, whatever the file says by now."""
        if running := start.running:
            plan, http, address = running.plan, running.first_http, running.address
        else:
            plan = await asyncio.to_thread(_read, start)
            http, address = plan.venue.http, plan.venue.http.listen
        # First, because this port is not shared: a second controller started by mistake stops
        # here, before it can take packets or boards from the one that runs the show.
        server = self._opened.enter_context(closing(Server(address, http)))
        snapshot = await self.engine.ask(m.GetSnapshot() if running else m.Apply(plan))
        self.manager = manager = Manager(self.engine, plan, snapshot, http)
        manager.server = server
        if running:
            manager.reload_problem, manager.restarts = running.reload_problem, running.restarts
        self._opened.push_async_callback(manager.remotes.close)
        await manager.remotes.follow()
        self._opened.callback(asyncio.create_task(manager.keep_watch()).cancel)
        await self._opened.enter_async_context(server.serve(make_app(manager)))
        return server.serving


def _read(start: m.Start) -> Plan:
    try:
        plan = compile_plan(share_of(load_venue(start.path), start.node))
    except VenueError as error:
        raise StartError(str(error)) from None
    if plan.venue.hosts and not start.node:
        log.warning("without --node, this computer runs the boards of every host")
    for warning in plan.venue.warnings:
        log.warning("%s", warning)
    return plan
