"""What every request passes: whose name and origin it has, and how a refusal is worded."""

import json
import logging
import socket
import time
from collections.abc import Callable, Iterable
from ipaddress import ip_address

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

from controller.errors import (
    ConflictError,
    NoRoomError,
    NoSuchShowError,
    NoSuchZoneError,
    RefusalError,
)
from controller.link.channel import LinkError
from outputs.log_limiter import LogLimiter

log = logging.getLogger(__name__)

_MONITORED = ("/healthz", "/metrics")
_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Real-IP")
_REFUSALS: dict[type[RefusalError], type[web.HTTPError]] = {
    RefusalError: web.HTTPInternalServerError,
    NoSuchZoneError: web.HTTPNotFound,
    NoSuchShowError: web.HTTPNotFound,
    ConflictError: web.HTTPConflict,
    NoRoomError: web.HTTPInsufficientStorage,
}
_HEADERS = {
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
        "connect-src 'self'; manifest-src 'self'; "
        "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
}


def refusal(kind: type[web.HTTPError], message: str, **more: object) -> web.HTTPError:
    return reworded(kind(), message, **more)


def reworded(error: web.HTTPError, message: str, **more: object) -> web.HTTPError:
    error.text, error.content_type = json.dumps({"error": message, **more}), "application/json"
    return error


async def add_headers(_: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)


def is_local(request: web.Request) -> bool:
    """From this computer: not through a proxy on it, nor by a name that others can answer for."""
    return _from_loopback(request) and not is_proxied(request) and _needs_no_dns(_host(request))


def is_proxied(request: web.Request) -> bool:
    return any(header in request.headers for header in _PROXY_HEADERS)


def make_guard(listed_hosts: Callable[[], Iterable[str]]) -> Middleware:
    own = socket.gethostname().lower()
    short = own.partition(".")[0]
    tracebacks = LogLimiter(log, "failed requests", lines=2)

    @web.middleware
    async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
        # A web page elsewhere can reach us through the browser, by its own name or by ours.
        host = _host(request)
        known = _needs_no_dns(host) or host in (own, short, f"{short}.local", *listed_hosts())
        if not known and (request.path not in _MONITORED or _from_loopback(request)):
            message = "Unknown host name. Use an IP address, or add the name to [http] hosts."
            raise refusal(web.HTTPForbidden, message)
        # https also on a plain socket, for a proxy that adds TLS.
        origins = [f"{scheme}://{request.host.lower()}" for scheme in (request.scheme, "https")]
        if request.headers.get("Origin", origins[0]).lower() not in origins:
            raise refusal(web.HTTPForbidden, "Requests from other web sites are refused.")
        try:
            return await handler(request)
        except web.HTTPError as error:
            if error.content_type != "application/json":
                reworded(error, f"{error.reason}. See /api/v1/openapi.json.")
            raise
        except RefusalError as error:
            kind = _REFUSALS.get(type(error), web.HTTPBadRequest)
            raise refusal(kind, str(error)) from None
        except LinkError:
            message = "The engine does not answer, so the LEDs may be frozen. Restart pixelgate."
            raise refusal(web.HTTPServiceUnavailable, message) from None
        except (web.HTTPException, ConnectionError):
            raise
        except Exception:
            if tracebacks.allows(time.monotonic()):
                log.exception("could not answer %s %r", request.method, request.path)
            raise refusal(web.HTTPInternalServerError, "Internal error; see the log.") from None

    return guard


def _from_loopback(request: web.Request) -> bool:
    return request.remote is not None and ip_address(request.remote).is_loopback


def _host(request: web.Request) -> str:
    try:
        return (request.url.raw_host or "").lower().removesuffix(".")
    except ValueError:
        return ""


def _needs_no_dns(host: str) -> bool:
    try:
        return host == "localhost" or bool(ip_address(host))
    except ValueError:
        return False
