"""Tells systemd how the controller is, by its notification socket. Without one, does nothing."""

import asyncio
import os
import socket
import sys
import time
from collections.abc import Callable
from contextlib import suppress


def notify(*lines: str) -> None:
    address = os.environ.get("NOTIFY_SOCKET", "")
    if sys.platform != "linux" or not address.startswith(("/", "@")):
        return
    with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as link:
        link.setblocking(False)
        link.sendto("\n".join(lines).encode(), address.replace("@", "\0", address[0] == "@"))


def notify_reloading() -> None:
    notify("RELOADING=1", f"MONOTONIC_USEC={time.monotonic_ns() // 1000}")


async def feed_watchdog(is_alive: Callable[[], bool]) -> None:
    """Until cancelled. It goes hungry when the event loop hangs or `is_alive` turns false."""
    microseconds = os.environ.get("WATCHDOG_USEC", "")
    ours = os.environ.get("WATCHDOG_PID", str(os.getpid())) == str(os.getpid())
    while ours and microseconds.isdecimal() and int(microseconds):
        if is_alive():
            notify("WATCHDOG=1")
        await asyncio.sleep(int(microseconds) / 1e6 / 3)
