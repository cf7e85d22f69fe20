"""The OSC port: who may send, how much is read, and sending the state back."""

import asyncio
import socket
import time
from collections import deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from ipaddress import ip_address

from controller.link import messages as m
from controller.link.channel import LinkError
from controller.manager.remote.commands import CommandError, Commands
from controller.manager.remote.osc import addresses, packets
from controller.manager.remote.osc.addresses import Names
from controller.manager.remote.osc.feedback import Feedback
from controller.manager.remote.remotes import keep_running
from controller.manager.remote.report import Report
from controller.manager.remote.stage import Stage
from controller.venue.model import Endpoint, Osc

_MOST_WAITING = 1000
_MESSAGES_A_SECOND = 5000
_MESSAGES_AT_ONCE = 100
_BUFFER_BYTES = 2**21
_FEEDBACK_SECONDS = 0.1
_RETRY_SECONDS = 2.0


@asynccontextmanager
async def serve(settings: Osc, stage: Stage, report: Report) -> AsyncIterator[None]:
    port = _Port(settings, stage, report)
    await port.open()
    jobs = port.keep_open, port.read, port.commands.run, port.send_state
    tasks = [keep_running(job, report) for job in jobs]
    try:
        yield
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)
        await port.close()


class _Port(asyncio.DatagramProtocol):
    def __init__(self, settings: Osc, stage: Stage, report: Report) -> None:
        self._settings, self._stage, self._report = settings, stage, report
        self.commands = Commands(stage, report)
        self._feedback = Feedback(settings.feedback)
        self._transport: asyncio.DatagramTransport | None = None
        self._bound = settings.listen
        self._congested = False
        self._waiting: deque[tuple[bytes, Endpoint]] = deque(maxlen=_MOST_WAITING)
        self._any, self._closed = asyncio.Event(), asyncio.Event()

    async def open(self) -> None:
        report, loop = self._report, asyncio.get_running_loop()
        report.address = _written(self._bound)
        try:
            self._transport, _ = await loop.create_datagram_endpoint(
                lambda: self, self._bound, family=socket.AF_INET
            )
        except (OSError, UnicodeError) as error:
            reason = getattr(error, "strerror", None) or error
            report.fail(
                "port",
                f"OSC cannot listen on {report.address}: {reason}.",
                "Stop the program that has the port, or change `listen` under [osc].",
            )
            return
        with suppress(OSError):
            opened = self._transport.get_extra_info("socket")
            opened.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _BUFFER_BYTES)
        self._bound = Endpoint(*self._transport.get_extra_info("sockname"))
        report.address, report.up, report.problem = _written(self._bound), True, None

    async def keep_open(self) -> None:
        while not self._transport:
            await asyncio.sleep(_RETRY_SECONDS)
            await self.open()

    async def close(self) -> None:
        """Returns once the port is free for new settings."""
        if self._transport:
            self._transport.abort()
            await self._closed.wait()

    def connection_lost(self, exc: Exception | None) -> None:
        self._closed.set()

    def pause_writing(self) -> None:
        self._congested = True

    def resume_writing(self) -> None:
        self._congested = False

    def datagram_received(self, data: bytes, addr: tuple[str, int]) -> None:
        report, sender, allow = self._report, Endpoint(*addr), self._settings.allow
        report.received += 1
        if allow and not any(ip_address(sender.host) in network for network in allow):
            report.dropped["not_allowed"] += 1
            report.complain(
                "not_allowed",
                f"OSC from {sender.host} is refused, because that address is not allowed.",
                f'If it is yours, add "{sender.host}" to `allow` under [osc].',
                "warning",
            )
        elif len(data) > packets.LARGEST:
            report.dropped["too_large"] += 1
            self._note_damage(sender, f"it is larger than {packets.LARGEST:,} bytes")
        else:
            # The oldest gives way, so that a fader still ends where it was left.
            report.dropped["too_fast"] += len(self._waiting) == _MOST_WAITING
            self._waiting.append((data, sender))
            self._any.set()

    async def read(self) -> None:
        while await self._any.wait():
            shows = Names(await self._stage.shows())
            zones, work = Names(self._stage.venue().programme.zones), 0
            while self._waiting and work < _MESSAGES_AT_ONCE:
                work += max(1, self._take(*self._waiting.popleft(), zones, shows))
            if not self._waiting:
                self._any.clear()
            await asyncio.sleep(work / _MESSAGES_A_SECOND)

    async def send_state(self) -> None:
        before: object = None
        while True:
            await asyncio.sleep(_FEEDBACK_SECONDS)
            self._report.peers = sorted(map(_written, self._feedback.listeners))
            if not (self._transport and self._feedback.listeners):
                continue
            with suppress(LinkError):
                view = await self._stage.engine.ask(m.GetRemoteView())
                if (now := (view, await self._stage.offered())) != before:
                    self._feedback.update(addresses.state(*now))
                    before = now
            # A network that takes nothing must not fill our memory.
            if not self._congested:
                for listener, address, value in self._feedback.due(time.monotonic()):
                    self._transport.sendto(packets.encode(address, value), listener)

    def _take(self, packet: bytes, sender: Endpoint, zones: Names, shows: Names) -> int:
        """Returns how much work it was, in messages."""
        if sender.port == self._bound.port and _is_this_computer(sender.host):
            return 0  # Our own feedback, which would turn the schedule into a choice by hand.
        try:
            messages = packets.decode(packet)
        except packets.DamagedError as error:
            self._report.dropped["damaged"] += 1
            self._note_damage(sender, str(error))
            return len(packet) // packets.MOST_MESSAGES
        reply_to = Endpoint(sender.host, self._settings.reply_port or sender.port)
        work = len(packet) // packets.MOST_MESSAGES
        for message in messages:
            origin = f"{message.address[:80]} from {sender.host}"
            try:
                commands = addresses.commands(message, zones, shows)
            except CommandError as error:
                self._report.refuse(origin, error)
                commands = []
            else:
                everything = message.address == addresses.STATE
                self._feedback.heard(reply_to, message.address, time.monotonic(), everything)
            for command in commands:
                self.commands.put(command, origin)
            work += max(1, len(commands))
        return work

    def _note_damage(self, sender: Endpoint, reason: str) -> None:
        problem = f"An OSC packet from {sender.host} was dropped, because {reason}."
        self._report.complain("damaged", problem, "Set that device to send OSC over UDP.")


def _written(endpoint: Endpoint) -> str:
    return f"{endpoint.host}:{endpoint.port}"


def _is_this_computer(host: str) -> bool:
    with suppress(OSError), socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind((host, 0))
        return True
    return False
