"""The WebSocket. Nothing is queued: a viewer gets the newest when it has taken the one before."""

import asyncio
import logging
import math
import socket
from contextlib import suppress

from aiohttp import WSCloseCode, web

from controller.link.channel import LinkError
from controller.manager.web.guard import refusal
from controller.manager.web.shared import Shared

log = logging.getLogger(__name__)

MOST_VIEWERS = 16
PATIENCE_SECONDS = 5.0
_PING_SECONDS = 20
_STATUS_SECONDS = 0.5
_PREVIEW_SECONDS = 0.1
_SEND_BUFFER = 64 * 1024
"""Small, or the kernel would keep seconds of stale pictures for a slow browser."""


class Live:
    def __init__(self, status: Shared[str], preview: Shared[str]) -> None:
        self._status, self._preview = status, preview
        self._viewers: set[web.WebSocketResponse] = set()

    async def serve(self, request: web.Request) -> web.WebSocketResponse:
        viewer = web.WebSocketResponse(
            compress=False, heartbeat=_PING_SECONDS, max_msg_size=1024, timeout=1
        )
        if not viewer.can_prepare(request) or (transport := request.transport) is None:
            raise refusal(web.HTTPBadRequest, "This is a WebSocket. Or use /status and /preview.")
        if len(self._viewers) >= MOST_VIEWERS:
            message = f"{MOST_VIEWERS} pages are open already. Close one."
            raise refusal(web.HTTPServiceUnavailable, message)
        self._viewers.add(viewer)
        try:
            line = transport.get_extra_info("socket")
            line.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SEND_BUFFER)
            await viewer.prepare(request)
            feeding = asyncio.create_task(self._feed(viewer, transport))
            try:
                await viewer.receive()
            finally:
                feeding.cancel()
            await _close(viewer, WSCloseCode.UNSUPPORTED_DATA)
        finally:
            self._viewers.discard(viewer)
        return viewer

    async def close(self, _: web.Application) -> None:
        viewers = [viewer for viewer in self._viewers if viewer.prepared]
        await asyncio.gather(*(_close(viewer, WSCloseCode.GOING_AWAY) for viewer in viewers))

    async def _feed(self, viewer: web.WebSocketResponse, transport: asyncio.Transport) -> None:
        clock = asyncio.get_running_loop().time
        status_due = -math.inf
        try:
            while True:
                started = clock()
                if started >= status_due:
                    status_due = started + _STATUS_SECONDS
                    await _send(viewer, "status", await self._status.get(_STATUS_SECONDS))
                # The status tells of an engine that does not answer.
                with suppress(LinkError):
                    await _send(viewer, "preview", await self._preview.get(_PREVIEW_SECONDS))
                await asyncio.sleep(started + _PREVIEW_SECONDS - clock())
        except (TimeoutError, ConnectionError):
            pass
        except Exception:
            log.exception("could not feed a page")
        transport.abort()


async def _send(viewer: web.WebSocketResponse, kind: str, data: str) -> None:
    async with asyncio.timeout(PATIENCE_SECONDS):
        await viewer.send_str(f'{{"type": "{kind}", "data": {data}}}')


async def _close(viewer: web.WebSocketResponse, code: int) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(1):
            await viewer.close(code=code)
