"""The HTTP socket."""

import socket
import ssl
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from aiohttp import web

from controller.errors import StartError
from controller.network.inlet import explain_bind_error
from controller.venue.model import Endpoint, Http, Tls


def listen(endpoint: Endpoint) -> socket.socket:
    family = socket.AF_INET6 if ":" in endpoint.host else socket.AF_INET
    try:
        return socket.create_server(endpoint, family=family)
    except OSError as error:
        raise StartError(explain_bind_error("HTTP", "TCP", endpoint, error)) from error


def url(listener: socket.socket, http: Http) -> str:
    return Endpoint(*listener.getsockname()[:2]).url(secure=bool(http.tls)) + "/"


@asynccontextmanager
async def serve(app: web.Application, listener: socket.socket, http: Http) -> AsyncIterator[None]:
    tls = _context(http.tls) if http.tls else None
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.5, auto_decompress=False)
    await runner.setup()
    try:
        await web.SockSite(runner, listener, ssl_context=tls).start()
        yield
    finally:
        await runner.cleanup()


def _context(tls: Tls) -> ssl.SSLContext:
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
