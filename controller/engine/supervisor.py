"""A whole controller: it starts the manager, runs its plans, and replaces it if it fails.

Start reading here.
"""

import asyncio
import logging
import time
from collections.abc import Callable, Coroutine
from contextlib import AbstractAsyncContextManager, AsyncExitStack
from pathlib import Path
from typing import Any, Self, TypeVar

from controller import memory
from controller.engine.engine import Engine
from controller.engine.manager_process import manager_process
from controller.engine.state_file import StateFile, state_path
from controller.errors import RefusalError, StartError
from controller.link import messages as m
from controller.link.channel import Channel, Handler, LinkError
from controller.link.snapshot import Snapshot
from controller.patch.plan import Plan
from outputs.log_limiter import LogLimiter
from outputs.rig import Rig

log = logging.getLogger(__name__)

T = TypeVar("T")
Launcher = Callable[[Handler], AbstractAsyncContextManager[Channel]]

PAUSES = (0.1, 0.5, 1.0, 2.0, 5.0)
"""Before the next manager, after each failure in a row."""
_STEADY_SECONDS = 30.0
"""A manager that lasts so long ends the row."""
_PING_SECONDS = 1.0
_ANSWER_SECONDS = 5
_RESTART_SECONDS = 60


class Supervisor:
    """Entering returns once the page is served, or raises `StartError`."""

    engine: Engine
    serving: m.Serving

    def __init__(self, path: Path, node: str | None, launch: Launcher = manager_process) -> None:
        self._path, self._node, self._launch = path, node, launch
        self._loop = asyncio.get_running_loop()
        self._started: asyncio.Future[None] = self._loop.create_future()
        self._manager: asyncio.Future[Channel] = self._loop.create_future()
        self._reload_problem: str | None = None
        self._restarts = 0
        self._changing = asyncio.Lock()
        self._opened = AsyncExitStack()

    async def __aenter__(self) -> Self:
        self._watching = asyncio.create_task(self._keep_a_manager())
        try:
            await asyncio.shield(self._started)
        except BaseException:
            await self.__aexit__()
            raise
        log.info("page at %s", self.serving.url)
        return self

    async def __aexit__(self, *_: object) -> None:
        self._watching.cancel()
        await asyncio.wait([self._watching])
        async with self._changing:
            await self._opened.aclose()

    async def reload(self) -> bool:
        """Whether the venue file, as it is now, was taken. Waits for a manager if there is none."""
        manager = await asyncio.shield(self._manager)
        try:
            return await manager.ask(m.Reload())
        except (LinkError, RefusalError):
            log.error("the manager failed while it read the venue file. Reload again.")
            return False

    async def _keep_a_manager(self) -> None:
        failures, lines = 0, LogLimiter(log, "failures of the manager", lines=5)
        while True:
            began = time.monotonic()
            try:
                async with self._launch(self._answer) as manager:
                    await self._watch(manager)
            # Whatever it was, such as no memory for a thread: nobody else would start another.
            except Exception as error:
                cause = str(error) or "it ended, or stopped answering"
                if not self._started.done():
                    refused = isinstance(error, RefusalError)
                    message = cause if refused else f"The manager did not start: {cause}."
                    self._started.set_exception(StartError(message))
                    return
                if lines.allows(time.monotonic()):
                    log.error("the page is down, and the show goes on. The manager: %s", cause)
            failures = 1 if time.monotonic() - began > _STEADY_SECONDS else failures + 1
            await asyncio.sleep(PAUSES[min(failures, len(PAUSES)) - 1])
            self._restarts += 1

    async def _watch(self, manager: Channel) -> None:
        """Until it fails."""
        if self._started.done():
            async with self._changing:
                plan, address = self.engine.pipeline.plan, self.serving.address
            running = m.Running(plan, self._http, address, self._reload_problem, self._restarts)
            start = manager.ask(m.Start(self._path, self._node, running))
            del plan, running
            await _within(_RESTART_SECONDS, start)
            log.info("the page is back")
        else:
            self.serving = await manager.ask(m.Start(self._path, self._node, None))
            self._started.set_result(None)
        self._manager.set_result(manager)
        try:
            while True:
                await asyncio.wait([manager.closed], timeout=_PING_SECONDS)
                await _within(_ANSWER_SECONDS, manager.ask(m.Ping()))
        finally:
            self._manager = self._loop.create_future()

    async def _answer(self, request: m.Request[Any]) -> object:
        match request:
            case m.Log(logger, level, text):
                logging.getLogger(logger).log(level, "%s", text)
            case m.NoteReloadProblem(problem):
                self._reload_problem = problem
            case m.NoteServing(serving):
                self.serving = serving
            case m.Apply(plan):
                return await self._apply(plan)
            case _:
                return await self.engine.answer(request)
        return None

    async def _apply(self, plan: Plan) -> Snapshot:
        async with self._changing:
            if self._started.done():
                await self.engine.change(plan)
            else:
                venue = plan.venue
                state_file = StateFile(state_path(venue.path, venue.node))
                engine = Engine(plan, Rig(venue.boards), state_file)
                self.engine, self._http = await self._opened.enter_async_context(engine), venue.http
            self._reload_problem = None
            self._loop.run_in_executor(None, memory.give_back)
            return self.engine.snapshot()


async def _within(seconds: int, asking: Coroutine[Any, Any, T]) -> T:
    """Counted second by second, so that a stall of our own is not held against the manager."""
    task = asyncio.create_task(asking)
    try:
        for _ in range(seconds):
            await asyncio.wait([task], timeout=1)
            if task.done():
                return task.result()
        raise LinkError
    finally:
        task.cancel()
