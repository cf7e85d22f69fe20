"""Which role a request has: by cookie, by HTTP Basic, or by coming from this computer."""

import asyncio
import base64
import hmac
import logging
import math
import secrets
import time
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from aiohttp import web

from controller.manager.web.guard import is_local, refusal
from controller.manager.web.passwords import (
    ROLES,
    PasswordFileError,
    Role,
    UnfitPasswordError,
    matches,
    read_hashes,
    set_password,
)
from controller.manager.web.shapes import Session

log = logging.getLogger(__name__)

SESSION_SECONDS: dict[Role, int] = {"operator": 400 * 86_400, "admin": 12 * 3600}
"""An operator's is the most that browsers allow a cookie, and the page keeps renewing it."""
_MOST_SESSIONS = 256
_WINDOW_SECONDS = 60
_FAILURES_EACH = 5
_FAILURES_IN_ALL = 30


class _Grant(NamedTuple):
    role: Role
    stored: str
    """The hash that it was given for, so that a new password ends it."""
    until: float


class Access:
    def __init__(self, venue: Path, clock: Callable[[], float] = time.monotonic) -> None:
        self._venue = venue
        self._clock = clock
        self._sessions: dict[str, _Grant] = {}
        self._logged_out: deque[str] = deque(maxlen=_MOST_SESSIONS)
        self._failures: deque[tuple[float, str | None]] = deque()
        self._turn = asyncio.Lock()
        # So that a script does not pay for scrypt with each request.
        self._secret = secrets.token_bytes(32)
        self._proven: dict[Role, bytes] = {}

    async def require(self, request: web.Request, needed: Role) -> None:
        session = await self.session(request)
        role, enough = session["role"], ROLES[ROLES.index(needed) :]
        if role in enough:
            return
        if not set(enough) & set(session["passwords"]):
            raise refusal(
                web.HTTPForbidden,
                f"This needs the {needed} password, and none is set. "
                "Run `pixelgate password` on the controller.",
            )
        if role:
            raise refusal(web.HTTPForbidden, "This needs the admin password.")
        raise _unauthorized("Log in first, or send the password by HTTP Basic.")

    async def session(self, request: web.Request) -> Session:
        hashes = await self._hashes()
        if not hashes:
            return _session("admin" if is_local(request) else None, hashes)
        token = request.cookies.get(cookie_name(request), "")
        if _is_signed(token, hashes.get("operator")) and token not in self._logged_out:
            return _session("operator", hashes)
        grant = self._sessions.get(token)
        if grant and grant.until > self._clock() and hashes.get(grant.role) == grant.stored:
            return _session(grant.role, hashes)
        password = _basic_password(request)
        role = None if password is None else await self._prove(request, password, hashes)
        return _session(role, hashes)

    async def log_in(self, request: web.Request, password: str) -> tuple[Session, str]:
        """Also returns the cookie's value."""
        hashes = await self._hashes()
        if not hashes:
            message = "No password is set. Run `pixelgate password` on the controller."
            raise refusal(web.HTTPForbidden, message)
        return self._grant(request, await self._prove(request, password, hashes), hashes)

    async def set_password(
        self, request: web.Request, role: Role, password: str
    ) -> tuple[Session, str]:
        """For an admin, who is logged in afresh, as the new password may end that role."""
        async with self._turn:
            if role != "admin" and "admin" not in await self._hashes():
                message = "Set the admin password first, or nobody could edit the venue any more."
                raise refusal(web.HTTPConflict, message)
            try:
                await asyncio.to_thread(set_password, self._venue, role, password)
            except UnfitPasswordError as error:
                raise refusal(web.HTTPBadRequest, str(error)) from None
            except PasswordFileError as error:
                raise refusal(web.HTTPConflict, str(error)) from None
            log.info("the %s password was set from %s", role, request.remote)
            return self._grant(request, "admin", await self._hashes())

    def _grant(
        self, request: web.Request, role: Role, hashes: dict[Role, str]
    ) -> tuple[Session, str]:
        self.log_out(request)
        if role == "operator":
            return _session(role, hashes), _signed(secrets.token_urlsafe(16), hashes[role])
        if len(self._sessions) >= _MOST_SESSIONS:
            del self._sessions[next(iter(self._sessions))]
        token = secrets.token_urlsafe(32)
        self._sessions[token] = _Grant(role, hashes[role], self._clock() + SESSION_SECONDS[role])
        return _session(role, hashes), token

    def log_out(self, request: web.Request) -> None:
        token = request.cookies.get(cookie_name(request), "")
        if not self._sessions.pop(token, None) and token:
            self._logged_out.append(token)

    async def _hashes(self) -> dict[Role, str]:
        try:
            return await asyncio.to_thread(read_hashes, self._venue)
        except PasswordFileError as error:
            raise refusal(web.HTTPForbidden, str(error)) from None

    async def _prove(self, request: web.Request, password: str, hashes: dict[Role, str]) -> Role:
        # One at a time, which bounds the load and lets no guess slip past the count.
        async with self._turn:
            self._limit(request)
            proofs = {
                role: hmac.digest(self._secret, (stored + password).encode(), "sha256")
                for role, stored in hashes.items()
            }
            for role, proof in proofs.items():
                if hmac.compare_digest(proof, self._proven.get(role, b"")):
                    return role
            for role in reversed(hashes):
                if await asyncio.to_thread(matches, password, hashes[role]):
                    self._proven[role] = proofs[role]
                    return role
            self._failures.append((self._clock(), request.remote))
        log.warning("wrong password from %s", request.remote)
        raise _unauthorized("Wrong password.")

    def _limit(self, request: web.Request) -> None:
        now = self._clock()
        while self._failures and self._failures[0][0] + _WINDOW_SECONDS <= now:
            self._failures.popleft()
        counted = [when for when, peer in self._failures if peer == request.remote]
        if len(counted) < _FAILURES_EACH:
            # Guessing from many addresses must not lock out whoever sits at the controller.
            if len(self._failures) < _FAILURES_IN_ALL or is_local(request):
                return
            counted = [self._failures[0][0]]
        wait = math.ceil(counted[0] + _WINDOW_SECONDS - now)
        error = refusal(web.HTTPTooManyRequests, f"Too many wrong passwords. Wait {wait} s.")
        error.headers["Retry-After"] = str(wait)
        raise error


def cookie_name(request: web.Request) -> str:
    """Browsers share cookies between ports, and one computer may run two controllers."""
    return f"pixelgate_{request.url.port}"


def _signed(nonce: str, stored: str) -> str:
    """An operator's cookie proves itself, so it outlasts restarts and ends with the password."""
    return f"{nonce}.{hmac.new(stored.encode(), nonce.encode(), 'sha256').hexdigest()}"


def _is_signed(token: str, stored: str | None) -> bool:
    if not (stored and token.isascii()):
        return False
    return hmac.compare_digest(token, _signed(token.partition(".")[0], stored))


def _session(role: Role | None, hashes: dict[Role, str]) -> Session:
    return {"role": role, "logged_in": bool(role and hashes), "passwords": list(hashes)}


def _basic_password(request: web.Request) -> str | None:
    scheme, _, encoded = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "basic":
        return None
    try:
        pair = base64.b64decode(encoded)
    except ValueError:
        raise _unauthorized("The Authorization header is not base64.") from None
    try:
        return pair.decode().partition(":")[2]
    except UnicodeDecodeError:
        return pair.decode("latin-1").partition(":")[2]


def _unauthorized(message: str) -> web.HTTPError:
    error = refusal(web.HTTPUnauthorized, message)
    # Not "Basic", for which a browser would put its own dialog over the page.
    error.headers["WWW-Authenticate"] = 'Cookie realm="pixelgate"'
    return error
