"""A stand-in for a console."""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import closing, suppress

import asyncio_dgram

from controller.process import stop_on_signals
from controller.tools.route import Route
from controller.tools.signals import Signal
from controller.tools.streams import ArtNetStreams, SacnStreams
from protocols.wire import sacn


async def play(
    signal: Signal,
    streams: ArtNetStreams | SacnStreams,
    route: Route,
    fps: float,
    seconds: float,
    on_ready: Callable[[], None],
) -> None:
    """Send for `seconds`, or until a signal. Raises `OSError` if the system refuses a packet."""
    clock = asyncio.get_running_loop().time
    hosts = [route.host or sacn.group(number) for number in streams.numbers]
    outlet = await asyncio_dgram.from_socket(route.open())
    assert isinstance(outlet, asyncio_dgram.aio.DatagramServer)

    async def send(packets: Sequence[bytes]) -> None:
        for packet, host in zip(packets, hosts, strict=True):
            await outlet.send(packet, (host, route.port))
        _ = outlet.exception  # Raises what became of the last packet.

    with stop_on_signals() as stopped, closing(outlet):
        started = clock()
        await send(streams.frame(signal.slots(0)))
        on_ready()
        while True:
            elapsed = clock() - started
            with suppress(TimeoutError):
                async with asyncio.timeout(min(1 / fps - elapsed % (1 / fps), seconds - elapsed)):
                    await stopped.wait()
            if stopped.is_set() or clock() - started >= seconds:
                break
            await send(streams.frame(signal.slots(clock() - started)))
        for packets in streams.ending():
            await send(packets)
        # Closing only asks for what is still queued to be sent.
        outlet.close()
        with suppress(TimeoutError):
            async with asyncio.timeout(2):
                while outlet.socket.fileno() >= 0:  # noqa: ASYNC110
                    await asyncio.sleep(0.01)
