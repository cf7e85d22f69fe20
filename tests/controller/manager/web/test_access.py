import asyncio
import base64
import socket
import ssl
import subprocess
from unittest.mock import Mock

import aiohttp
import pytest
import trustme
from aiohttp import web
from aiohttp.test_utils import make_mocked_request

from controller.errors import StartError
from controller.manager.web.access import Access
from controller.manager.web.guard import make_guard
from controller.manager.web.passwords import (
    hashed,
    matches,
    password_file,
    read_hashes,
    write_hashes,
)
from tests.controller.manager.web.visitor import VENUE, visit, visiting
from tests.support.pixelgate import PROGRAM

HASHES = {"operator": hashed("front of house"), "admin": hashed("clé du local")}
DIM = {"method": "PUT", "path": "master", "json": {"master": 0.5}}


def basic(password):
    return {"Authorization": "Basic " + base64.b64encode(f"me:{password}".encode()).decode()}


def request_from(peer, path="/", **headers):
    """No socket is opened."""
    transport = Mock(get_extra_info={"peername": (peer, 1)}.get)
    return make_mocked_request("GET", path, {"Host": "192.0.2.1", **headers}, transport=transport)


def outcome(awaitable):
    try:
        asyncio.run(awaitable)
    except web.HTTPError as error:
        return error.status
    return 200


@visit
async def test_another_web_site_cannot_use_the_installers_browser(visitor):
    for headers in ({"Origin": "http://example.org"}, {"Origin": "null"}, {"Host": "example.org"}):
        assert await visitor.status(**DIM, headers=headers) == 403
        assert await visitor.status("GET", "status", headers=headers) == 403
        with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
            await visitor.session.ws_connect("/api/v1/live", headers=headers)
    assert await visitor.status(**DIM, headers={"Origin": visitor.service.url[:-1]}) == 200


@pytest.mark.parametrize(
    ("peer", "host", "path", "status"),
    [
        ("192.0.2.7", "example.org", "/api/v1/status", 403),
        ("192.0.2.7", "example.org", "/metrics", 200),
        ("192.0.2.7", "example.org", "/healthz", 200),
        ("127.0.0.1", "example.org", "/metrics", 403),
        ("192.0.2.7", "LEDS.example.org.:9816", "/", 200),
        ("192.0.2.7", "foyer.local", "/", 200),
        ("192.0.2.7", "foyer", "/", 200),
        ("192.0.2.7", "foyer.example.org", "/", 403),
        ("192.0.2.7", "[2001:db8::1]:9816", "/", 200),
        ("192.0.2.7", "a:b:c", "/", 403),
    ],
)
def test_only_our_own_names_are_answered(peer, host, path, status, monkeypatch):
    monkeypatch.setattr(socket, "gethostname", lambda: "Foyer.lan")
    guard = make_guard(lambda: ["leds.example.org"])
    assert outcome(guard(request_from(peer, path, Host=host), lambda _: asyncio.sleep(0))) == status


def test_another_computer_changes_nothing_without_a_password(tmp_path):
    access = Access(tmp_path / "venue.toml")
    assert outcome(access.require(request_from("192.0.2.7", Host="localhost"), "operator")) == 403
    assert outcome(access.require(request_from("::1"), "admin")) == 200


@visit
async def test_a_proxy_on_this_computer_does_not_make_its_visitors_admins(visitor):
    await visitor.save("PUT", "venue", text=VENUE.replace("[http]", '[http]\nhosts = ["Leds.lan"]'))
    for headers in ({"Host": "leds.lan"}, {"X-Forwarded-For": "192.0.2.7"}):
        assert await visitor.status("GET", "status", headers=headers) == 200
        status, answer = await visitor.ask(**DIM, headers=headers)
        assert (status, "pixelgate password" in answer["error"]) == (403, True)


@visit
async def test_with_a_password_set_every_change_and_the_file_need_it(visitor):
    write_hashes(visitor.file, HASHES)
    for template, operations in visitor.description["paths"].items():
        path = template.format(name="a", index=0, number=1, file="main.js")
        for method in operations:
            if "session" not in path and (method != "get" or "venue" in path):
                assert await visitor.status(method, path) == 401, path
    assert await visitor.status("GET", "status") == 200


@visit
async def test_an_operator_dims_but_only_an_admin_edits(visitor):
    write_hashes(visitor.file, HASHES)
    _, session = await visitor.ask("POST", "session", json={"password": "front of house"})
    assert session == {"role": "operator", "logged_in": True, "passwords": ["operator", "admin"]}
    cookie = visitor.headers["Set-Cookie"]
    assert "HttpOnly" in cookie
    assert "SameSite=Strict" in cookie
    assert (await visitor.status(**DIM), await visitor.status("GET", "venue")) == (200, 403)
    await visitor.ask("DELETE", "session")
    assert await visitor.status(**DIM, headers={"Cookie": cookie.partition(";")[0]}) == 401
    status, file = await visitor.ask("GET", "venue", headers=basic("cle\u0301 du local"))
    assert (status, "scrypt" in str(file)) == (200, False)


@visit
async def test_a_new_password_logs_the_old_one_out(visitor):
    write_hashes(visitor.file, {"admin": HASHES["operator"]})
    assert await visitor.status("POST", "session", json={"password": "front of house"}) == 200
    write_hashes(visitor.file, {"admin": HASHES["admin"]})
    assert await visitor.status(**DIM) == 401
    assert await visitor.status(**DIM, headers=basic("front of house")) == 401


@visit
async def test_a_damaged_password_file_locks_rather_than_opens(visitor):
    for content in (b"", b"admin hunter2\n", b"\xff\0"):
        password_file(visitor.file).write_bytes(content)
        status, answer = await visitor.ask(**DIM)
        assert (status, "damaged" in answer["error"]) == (403, True)


def test_wrong_passwords_are_slowed_and_sessions_end(tmp_path, monkeypatch):
    monkeypatch.setattr("controller.manager.web.access.matches", lambda typed, _: typed == "right")
    (file := tmp_path / "venue.toml").touch()
    write_hashes(file, HASHES)
    now = 0
    access = Access(file, lambda: now)

    def attempt(peer, password):
        return outcome(access.require(request_from(peer, **basic(password)), "admin"))

    assert attempt("192.0.2.7", "right") == 200
    assert [attempt("192.0.2.7", "wrong") for _ in range(6)] == [401] * 5 + [429]
    assert (attempt("192.0.2.7", "right"), attempt("192.0.2.8", "right")) == (429, 200)
    assert {attempt(f"192.0.2.{n}", "wrong") for n in range(10, 35)} == {401}
    assert (attempt("192.0.2.8", "right"), attempt("127.0.0.1", "right")) == (429, 200)
    now = 60
    _, token = asyncio.run(access.log_in(request_from("192.0.2.7"), "right"))
    browser = request_from("192.0.2.7", Cookie=f"pixelgate_80={token}")
    assert outcome(access.require(browser, "admin")) == 200
    now += 12 * 3600
    assert outcome(access.require(browser, "admin")) == 401


def test_tls(tmp_path):
    async def log_in():
        async with visiting(file, connector=aiohttp.TCPConnector(ssl=trust)) as visitor:
            await visitor.ask("POST", "session", json={"password": "front of house"})
            return visitor.service.url, visitor.headers["Set-Cookie"]

    authority, trust = trustme.CA(), ssl.create_default_context()
    authority.configure_trust(trust)
    file, keys = tmp_path / "venue.toml", '[http]\ntls_certificate = "a.pem"\ntls_key = "a.pem"'
    file.write_text(VENUE.replace("[http]", keys), encoding="utf-8")
    write_hashes(file, HASHES)
    (tmp_path / "a.pem").write_text("not a key")
    with pytest.raises(StartError, match="PEM certificate"):
        asyncio.run(visiting(file).__aenter__())
    issued = authority.issue_cert("127.0.0.1")
    issued.private_key_and_cert_chain_pem.write_to_path(tmp_path / "a.pem")
    url, cookie = asyncio.run(log_in())
    assert url.startswith("https://")
    assert "Secure" in cookie


def test_the_password_command(tmp_path):
    def password(typed, *options):
        command = [PROGRAM, "password", file, *options]
        return subprocess.run(command, input=typed, text=True, capture_output=True)

    (file := tmp_path / "venue.toml").touch()
    assert "from 8" in password("short\n").stderr
    assert password("open sesame\r\n").returncode == 0
    assert matches("open sesame", read_hashes(file)["admin"])
    assert "sesame" not in password_file(file).read_text()
    assert "other role" in password("open sesame\n", "--operator").stderr
    assert password("", "--remove").returncode == 0
    assert list(tmp_path.iterdir()) == [file]
