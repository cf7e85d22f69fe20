"""What a long-running command needs from its process: a log, an event loop, and signals."""

import asyncio
import logging
import signal
import sys
from collections.abc import Coroutine, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any

from controller import memory


def set_up_logging() -> None:
    logging.basicConfig(
        level=logging.INFO, format="%(asctime)s %(levelname)s %(message)s", datefmt="%F %T"
    )


def run_loop(main: Coroutine[Any, Any, None]) -> None:
    _allow_more_sockets()
    memory.use_one_heap()
    # The default loop on Windows has no `add_reader`.
    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        runner.run(main)


def stop_on_signals() -> AbstractContextManager[asyncio.Event]:
    """An event that SIGINT and SIGTERM set."""
    return _event_for([signal.SIGINT, signal.SIGTERM])


async def until_signalled(work: Coroutine[Any, Any, None]) -> None:
    """SIGINT and SIGTERM cancel the work, once, and it may then clean up at leisure."""
    with stop_on_signals() as stopped:
        task, waiting = asyncio.create_task(work), asyncio.create_task(stopped.wait())
        await asyncio.wait([task, waiting], return_when=asyncio.FIRST_COMPLETED)
        waiting.cancel()
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task


def on_hangup() -> AbstractContextManager[asyncio.Event]:
    """An event that SIGHUP sets, where there is one."""
    signals: list[signal.Signals] = []
    if sys.platform != "win32":
        signals.append(signal.SIGHUP)
    return _event_for(signals)


@contextmanager
def _event_for(signals: list[signal.Signals]) -> Iterator[asyncio.Event]:
    loop = asyncio.get_running_loop()
    event = asyncio.Event()
    previous = {
        number: signal.signal(number, lambda *_: loop.call_soon_threadsafe(event.set))
        for number in signals
    }
    try:
        yield event
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _allow_more_sockets() -> None:
    """Every 20 multicast groups take a socket, and the usual soft limit is 1,024."""
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            _, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
            resource.setrlimit(resource.RLIMIT_NOFILE, (hard, hard))
