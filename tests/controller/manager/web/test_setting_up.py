"""Looks, zones, passwords and the page's address, as the page sets them."""

import asyncio
import base64
import socket
import sys

import aiohttp
import pytest

from tests.controller.manager.web.visitor import VENUE, visit

RED_AND_BLUE = """
[[look]]
name = "red"
colour = [200, 0, 0]

[[look]]
name = "blue"
colour = [0, 0, 100]

[[zone]]
name = "bar"
chains = ["a"]
fade_s = 0
"""


async def preview(visitor, kind, values, **more):
    return await visitor.ask("POST", "venue/preview", json={"kind": kind, "values": values, **more})


@visit
async def test_a_draft_is_previewed_and_nothing_is_saved_or_lit(visitor):
    _, frame = await preview(visitor, "look", {"colour": "#102030"})
    assert (len(frame["places"]), base64.b64decode(frame["colours"]).hex()) == (2, "102030" * 2)
    _, again = await preview(visitor, "look", {"effect": "wave"}, generation=frame["generation"])
    assert again["places"] is None
    status, answer = await preview(visitor, "look", {"effect": "wave", "speed": 99})
    assert (status, answer["faults"][0]["keys"]) == (422, ["look", 0, "speed"])
    assert (visitor.file.read_text("utf-8"), await visitor.get("chains/a/wire")) == (
        VENUE,
        bytes(6),
    )


@visit
async def test_a_playlists_preview_fades_from_entry_to_entry_and_ends(visitor):
    await visitor.save("PUT", "venue", text=VENUE + RED_AND_BLUE)
    entries = ["red", {"show": "blue", "fade_s": 4}, "missing"]
    values = {"entries": entries, "seconds": 10, "loop": False}
    for seconds, show, colour in (
        (0, "red", [200, 0, 0]),
        (11, "blue", [150, 0, 25]),
        (15, "blue", [0, 0, 100]),
        (25, "missing", [0, 0, 0]),
        (31, None, [0, 0, 0]),
    ):
        _, frame = await preview(visitor, "playlist", values, seconds=seconds)
        assert list(base64.b64decode(frame["colours"])) == colour * 2
        assert (frame["cue"] or {}).get("show") == show


@visit
async def test_what_staff_chose_outlasts_a_new_name_for_the_look_and_the_zone(visitor):
    await visitor.save("PUT", "venue", text=VENUE + RED_AND_BLUE)
    await visitor.ask("PUT", "zones/bar", json={"show": "red", "level": 0.5})
    await visitor.save("PATCH", "venue/look/0", values={"name": "ruby"})
    await visitor.save("PATCH", "venue/zone/0", values={"name": "lounge"})
    zone = await visitor.get("zones/lounge")
    assert [zone[key] for key in ("show", "level", "on", "problem")] == ["ruby", 0.5, True, None]
    await visitor.sees("0000 6464 0000")


@visit
async def test_whoever_sets_the_passwords_stays_admin_and_nobody_else_is(visitor):
    async def put(role, password, **options):
        return await visitor.status(
            "PUT", f"passwords/{role}", json={"password": password}, **options
        )

    elsewhere = {"X-Forwarded-For": "192.0.2.7"}
    assert await put("admin", "behind the bar", headers=elsewhere) == 403
    assert await put("operator", "last orders") == 409
    assert await put("admin", "short") == 400
    assert await put("admin", "behind the bar") == 200
    assert await put("operator", "behind the bar") == 400
    assert await put("operator", "last orders") == 200
    assert (await visitor.get("session"))["role"] == "admin"
    await visitor.ask("POST", "session", json={"password": "last orders"})
    assert await put("admin", "staff know best") == 403


@pytest.mark.skipif(sys.platform != "linux", reason="needs all of 127.0.0.0/8 as loopback")
@visit
async def test_the_page_moves_at_once_or_stays_if_the_address_is_taken(visitor):
    async def answers(host):
        async with aiohttp.ClientSession() as session:
            try:
                return (await session.get(f"http://{host}:{port}/healthz")).ok
            except aiohttp.ClientConnectorError:
                return False

    port = visitor.service.serving.address.port
    with socket.create_server(("127.0.0.3", port)):
        _, saved = await visitor.save("PATCH", "venue/http", values={"listen": "127.0.0.3:0"})
    assert ("stays where it was" in saved["notes"][0], await answers("127.0.0.1")) == (True, True)
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    _, saved = await visitor.save("PATCH", "venue/http", values={"listen": "127.0.0.2:0"})
    assert (saved["notes"], visitor.service.serving.address) == ([], ("127.0.0.2", port))
    assert (await answers("127.0.0.1"), await answers("127.0.0.2")) == (False, True)
    async with asyncio.timeout(30):
        assert await reader.read() == b""
    writer.close()
