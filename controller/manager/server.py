"""The HTTP socket."""

import asyncio
import socket
import ssl
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from aiohttp import web

from controller.errors import StartError
from controller.link.messages import Serving
from controller.network.inlet import explain_bind_error
from controller.venue.model import Endpoint, Http

_LAST_ANSWER_SECONDS = 2.0


def listen(endpoint: Endpoint) -> socket.socket:
    family = socket.AF_INET6 if ":" in endpoint.host else socket.AF_INET
    try:
        return socket.create_server(endpoint, family=family)
    except OSError as error:
        raise StartError(explain_bind_error("HTTP", "TCP", endpoint, error)) from error


class Server:
    """Holds the port from the start, and answers on it within `serve`. Raises `StartError`."""

    def __init__(self, address: Endpoint, http: Http) -> None:
        self._tls = tls_context(http)
        self._bind(address)

    @property
    def serving(self) -> Serving:
        return Serving(self.address.url(secure=bool(self._tls)) + "/", self.address)

    def close(self) -> None:
        self._socket.close()

    @asynccontextmanager
    async def serve(self, app: web.Application) -> AsyncIterator[None]:
        runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.5, auto_decompress=False)
        await runner.setup()
        assert runner.server
        self._handlers = runner.server
        try:
            await self._accept()
            try:
                yield
            finally:
                self._accepting.close()
        finally:
            await runner.cleanup()

    async def move(self, host: str) -> bool:
        """To another address, on the same port. Whether it moved; if it cannot, it stays."""
        if host == self._host:
            return False
        old = self.address
        # First, as 0.0.0.0 cannot have a port while 127.0.0.1 has it.
        self._accepting.close()
        try:
            self._bind(Endpoint(host, old.port))
        except StartError:
            self._bind(old)
            raise
        finally:
            await self._accept()
        asyncio.get_running_loop().call_later(_LAST_ANSWER_SECONDS, self._drop_outsiders)
        return True

    def _bind(self, address: Endpoint) -> None:
        self._socket, self._host = listen(address), address.host
        self.address = Endpoint(*self._socket.getsockname()[:2])

    async def _accept(self) -> None:
        loop = asyncio.get_running_loop()
        self._accepting = await loop.create_server(self._handlers, sock=self._socket, ssl=self._tls)

    def _drop_outsiders(self) -> None:
        """A connection that is open would otherwise go on using an address that was given up."""
        if self.address.address and self.address.address.is_unspecified:
            return
        for transport in filter(None, [each.transport for each in self._handlers.connections]):
            if transport.get_extra_info("sockname", ("",))[0] != self.address.host:
                transport.close()


def tls_context(http: Http) -> ssl.SSLContext | None:
    if not (tls := http.tls):
        return None
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        # Without a password of its own, OpenSSL would wait for one at the terminal.
        context.load_cert_chain(tls.certificate, tls.key, password="")
    except OSError as error:
        cause = "they do not fit" if isinstance(error, ssl.SSLError) else error.strerror
        raise StartError(
            f"TLS cannot start with {tls.certificate} and {tls.key}: {cause}. Set [http] "
            "tls_certificate and tls_key to a PEM certificate and its key, without a passphrase."
        ) from error
    return context
