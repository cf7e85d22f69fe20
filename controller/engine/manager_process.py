"""Starts the manager's process, and sees to it that the process ends."""

import asyncio
import os
import subprocess
import sys
import threading
from collections.abc import AsyncIterator
from concurrent.futures import Future
from contextlib import asynccontextmanager

from controller.link.channel import Channel, Handler, LinkError

_GRACE_SECONDS = 3.0
_FOR_US_ALONE = ("NOTIFY_SOCKET", "WATCHDOG_USEC", "WATCHDOG_PID")


@asynccontextmanager
async def manager_process(handler: Handler) -> AsyncIterator[Channel]:
    """Raises `OSError` if it cannot be started. One that has failed is killed at once."""
    started: Future[subprocess.Popen[bytes]] = Future()
    ended: Future[None] = Future()
    threading.Thread(target=_keep, args=[started, ended], name="manager", daemon=True).start()
    process = await asyncio.shield(asyncio.wrap_future(started))
    assert process.stdout and process.stdin  # noqa: PT018
    channel, waiting = Channel(process.stdout, process.stdin, handler), [asyncio.wrap_future(ended)]
    try:
        yield channel
    except LinkError:
        process.kill()
        raise
    finally:
        channel.close()
        await asyncio.wait(waiting, timeout=_GRACE_SECONDS)
        process.kill()
        await asyncio.wait(waiting, timeout=_GRACE_SECONDS)


def _keep(started: "Future[subprocess.Popen[bytes]]", ended: "Future[None]") -> None:
    """Linux kills the manager when the thread that started it ends, so this one stays."""
    environment = {key: value for key, value in os.environ.items() if key not in _FOR_US_ALONE}
    try:
        # -P, so that nothing in the venue's folder can be imported.
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "controller.manager", str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            # A terminal signals a whole group, and it is for the engine to act.
            process_group=0,
        )
    except OSError as error:
        started.set_exception(error)
    else:
        started.set_result(process)
        process.wait()
        ended.set_result(None)
