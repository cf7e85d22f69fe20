"""Keeps a connection to the broker for as long as the venue asks for one."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

import aiomqtt

from controller.manager.remote.commands import Commands
from controller.manager.remote.mqtt import broker
from controller.manager.remote.mqtt.session import Session
from controller.manager.remote.mqtt.topics import Topics
from controller.manager.remote.remotes import keep_running
from controller.manager.remote.report import Report
from controller.manager.remote.stage import Stage
from controller.venue.model import Mqtt

log = logging.getLogger(__name__)

_UPDATE_SECONDS = 0.1
_FIRST_RETRY, _LONGEST_RETRY = 0.5, 5.0
_LEAVING_PATIENCE = 1.0

_leaving: set[asyncio.Task[None]] = set()
"""asyncio does not hold on to a task by itself."""


@asynccontextmanager
async def serve(settings: Mqtt, stage: Stage, report: Report) -> AsyncIterator[None]:
    host, port = settings.broker
    report.address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    connection = _Connection(settings, stage, report)
    obeying = keep_running(connection.commands.run, report)
    connected = keep_running(connection.run, report)
    try:
        yield
    finally:
        obeying.cancel()
        # Not cancelled: aiomqtt connects in a thread, and would leave that connection open.
        connection.stop()
        _leaving.add(connected)
        connected.add_done_callback(_leaving.discard)
        await asyncio.wait([connected], timeout=_LEAVING_PATIENCE)


class _Connection:
    def __init__(self, settings: Mqtt, stage: Stage, report: Report) -> None:
        self._settings, self._stage, self._report = settings, stage, report
        self.commands = Commands(stage, report)
        self._stopped = asyncio.Event()
        self._retry = _FIRST_RETRY

    def stop(self) -> None:
        self._stopped.set()
        self._report = Report("mqtt")  # The one in the status is now for our successor to fill.

    async def run(self) -> None:
        while not self._stopped.is_set():
            try:
                await self._connect()
            except (aiomqtt.MqttError, broker.FileError) as error:
                broker.explain(error, self._settings, self._report)
            finally:
                self._report.up, self._report.peers = False, []
            await self._pause(self._retry)
            self._retry = min(2 * self._retry, _LONGEST_RETRY)

    async def _connect(self) -> None:
        settings, topics = self._settings, Topics(self._settings, self._stage.venue())
        will = topics.host(topics.me, "status")
        async with await broker.make_client(settings, will, self._report) as client:
            if self._stopped.is_set():
                return
            session = Session(client, settings, self._stage, self.commands, self._report)
            listening = asyncio.create_task(session.listen())
            try:
                await session.update()
                log.info("connected to the MQTT broker at %s", self._report.address)
                self._report.up, self._report.problem, self._retry = True, None, _FIRST_RETRY
                while not await self._pause(_UPDATE_SECONDS):
                    if listening.done():
                        listening.result()
                    await session.update()
            finally:
                listening.cancel()
                await asyncio.gather(listening, return_exceptions=True)
                with suppress(aiomqtt.MqttError):
                    await session.leave(for_good=self._has_moved())

    def _has_moved(self) -> bool:
        """Whether the venue no longer wants the entities that these settings made."""
        old, new = self._settings, self._stage.venue().mqtt
        return new is None or (new.topic, new.discovery) != (old.topic, old.discovery)

    async def _pause(self, seconds: float) -> bool:
        """Returns whether we have been stopped."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self._stopped.wait()
        return self._stopped.is_set()
