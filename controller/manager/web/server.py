"""The HTTP socket."""

import socket
import ssl
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from aiohttp import web

from controller.errors import StartError
from controller.link.messages import Serving
from controller.network.inlet import explain_bind_error
from controller.venue.model import Endpoint, Http


def listen(endpoint: Endpoint) -> socket.socket:
    family = socket.AF_INET6 if ":" in endpoint.host else socket.AF_INET
    try:
        return socket.create_server(endpoint, family=family)
    except OSError as error:
        raise StartError(explain_bind_error("HTTP", "TCP", endpoint, error)) from error


def serving(listener: socket.socket, http: Http) -> Serving:
    address = Endpoint(*listener.getsockname()[:2])
    return Serving(address.url(secure=bool(http.tls)) + "/", address)


@asynccontextmanager
async def serve(
    app: web.Application, listener: socket.socket, tls: ssl.SSLContext | None
) -> AsyncIterator[None]:
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.5, auto_decompress=False)
    await runner.setup()
    try:
        await web.SockSite(runner, listener, ssl_context=tls).start()
        yield
    finally:
        await runner.cleanup()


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
