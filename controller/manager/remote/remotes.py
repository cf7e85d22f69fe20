"""Starts and stops OSC and MQTT as the venue asks. Neither is imported until it does."""

import asyncio
import logging
from collections.abc import Callable, Coroutine
from contextlib import AbstractAsyncContextManager, AsyncExitStack
from importlib import import_module
from typing import Any

from controller.manager.diagnosis.finding import Finding
from controller.manager.remote.report import Protocol, Report
from controller.manager.remote.stage import Stage

log = logging.getLogger(__name__)

_AFTER_A_BUG = 5.0


class Remotes:
    def __init__(self, stage: Stage) -> None:
        self.reports: dict[Protocol, Report] = {}
        """Of those that are on."""
        self._stage = stage
        self._running: dict[Protocol, tuple[object, AsyncExitStack]] = {}

    @property
    def findings(self) -> list[Finding]:
        return [finding for report in self.reports.values() for finding in report.findings]

    async def follow(self) -> None:
        """One whose settings are as they were goes on undisturbed."""
        venue = self._stage.venue()
        await self._set("osc", venue.osc)
        await self._set("mqtt", venue.mqtt)

    async def close(self) -> None:
        for protocol in list(self._running):
            await self._set(protocol, None)

    async def _set(self, protocol: Protocol, settings: object) -> None:
        if running := self._running.get(protocol):
            if running[0] == settings:
                return
            await self._running.pop(protocol)[1].aclose()
        if settings is None:
            self.reports.pop(protocol, None)
            return
        report = self.reports.setdefault(protocol, Report(protocol))
        report.start_afresh()
        try:
            module = await asyncio.to_thread(import_module, f"{__package__}.{protocol}.service")
        except ImportError as error:
            problem = f"{protocol.upper()} cannot start: {error}."
            report.fail("failed", problem, "Install pixelgate again, with its dependencies.")
            return
        service: AbstractAsyncContextManager[None] = module.serve(settings, self._stage, report)
        stack = AsyncExitStack()
        await stack.enter_async_context(service)
        self._running[protocol] = settings, stack


def keep_running(
    work: Callable[[], Coroutine[Any, Any, None]], report: Report
) -> asyncio.Task[None]:
    """Until it returns. A bug must not leave the wall panels dead for months."""

    async def again() -> None:
        logged = False
        while True:
            try:
                return await work()
            except Exception:
                problem = f"{report.protocol.upper()} met an internal error, and starts again."
                report.complain("failed", problem, "Please report what the log says.", "warning")
                if not logged:
                    log.exception("%s", problem)
                logged = True
            await asyncio.sleep(_AFTER_A_BUG)

    return asyncio.create_task(again())
