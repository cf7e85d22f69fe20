import asyncio
import io
from urllib.parse import quote

import aiohttp
import pytest

from controller.manager.web.passwords import hashed, write_hashes
from controller.shows import limits
from tests.controller.manager.web.visitor import visit
from tests.controller.shows.files import fseq
from tests.support.packets import artdmx

FSEQ = fseq([bytes.fromhex("1234 0001 ffff")] * 20)


def files(visitor):
    top = visitor.file.parent.parent
    return sorted(path.name for path in top.rglob("*") if path.is_file() and path != visitor.file)


@visit
async def test_a_sequence_sent_in_pieces_plays_and_comes_back_the_same(visitor):
    async def pieces():
        for at in range(0, len(FSEQ), 7):
            yield FSEQ[at : at + 7]

    status, stored = await visitor.ask("PUT", "shows/Grüße.fseq", data=pieces())
    assert (status, stored["name"], stored["kind"]) == (200, "Grüße", "sequence")
    assert (stored["seconds"], stored["bytes"]) == (pytest.approx(1), len(FSEQ))
    await visitor.ask("PUT", "playing", json={"name": "Grüße", "loop": True})
    await visitor.sees("0001 1234 ffff")
    assert await visitor.status("DELETE", "shows/Grüße") == 409
    assert await visitor.get("shows/Grüße") == FSEQ
    assert visitor.headers["Content-Disposition"].endswith("Gr%C3%BC%C3%9Fe.fseq")


@visit
async def test_a_song_is_played_fetched_and_deleted_by_its_title(visitor):
    for title in ("Noël \u2013 {Live} #1 100%25 a+b; c=d", "Who? <b>", "-Intro.", "雪" * 85):
        route = f"shows/{quote(title, safe='')}"
        status, stored = await visitor.ask("PUT", route, data=FSEQ)
        assert (status, stored["problem"]) == (200, None), title
        for name in (title, stored["name"]):
            assert await visitor.status("PUT", "playing", json={"name": name}) == 200
            assert await visitor.get(f"shows/{quote(name, safe='')}") == FSEQ
        await visitor.ask("DELETE", "playing")
        assert await visitor.status("DELETE", route) == 200
    assert list((visitor.file.parent / "shows").iterdir()) == []


@visit
async def test_a_name_is_never_a_path(visitor):
    visitor.send("artnet", artdmx(0, b"ab"))
    for name in ("../venue.toml", "..\\up", "a/b", "nul\0", ".hidden", "x" * 1001):
        route = f"shows/{quote(name, safe='')}"
        for method in ("PUT", "GET", "DELETE"):
            assert await visitor.status(method, route, data=FSEQ) in (400, 404), (method, name)
        for method, path in (("POST", "capture"), ("PUT", "recording"), ("PUT", "playing")):
            assert await visitor.status(method, path, json={"name": name}) in (400, 404)
    assert files(visitor) == []


@visit
async def test_a_refused_upload_leaves_the_old_show_and_nothing_else(visitor, monkeypatch):
    async def endless():
        for _ in range(50):
            yield FSEQ

    await visitor.ask("PUT", "shows/a", data=FSEQ)
    monkeypatch.setattr(limits, "FILE_BYTES", 2000)
    assert await visitor.status("PUT", "shows/A", data=FSEQ) == 409
    form = aiohttp.FormData({"file": io.BytesIO(FSEQ)})
    for data, expected in ((bytes(2001), 413), (endless(), 413), (b"", 400), (b"ID3 song", 400)):
        assert await visitor.status("PUT", "shows/a?replace=true", data=data) == expected
    assert "curl -T" in (await visitor.ask("PUT", "shows/b", data=form))[1]["error"]
    assert (files(visitor), await visitor.get("shows/a")) == (["a.fseq"], FSEQ)


@visit
async def test_an_upload_that_is_cut_off_is_cleared_away(visitor):
    async def stalling():
        yield FSEQ
        await asyncio.Event().wait()

    upload = asyncio.create_task(visitor.ask("PUT", "shows/a", data=stalling()))
    assert await visitor.until("shows", lambda _: files(visitor)) == {"shows": []}
    upload.cancel()
    await visitor.until("shows", lambda _: not files(visitor))


@visit
async def test_an_operator_may_add_and_play_but_lose_nothing(visitor):
    await visitor.ask("PUT", "shows/a", data=FSEQ)
    write_hashes(visitor.file, {"admin": hashed("the admin's"), "operator": hashed("operator's")})
    operators = [
        ("POST", "capture", {"name": "b"}),
        ("PUT", "recording", {"name": "c"}),
        ("DELETE", "recording", None),
        ("PUT", "playing", {"name": "a"}),
        ("DELETE", "playing", None),
        ("GET", "shows/a", None),
    ]
    for method, path, body in operators:
        assert await visitor.status(method, path, json=body) == 401
    assert len((await visitor.get("shows"))["shows"]) == 1

    await visitor.ask("POST", "session", json={"password": "operator's"})
    visitor.send("artnet", artdmx(0, b"ab"))
    await visitor.sees("0000 6162 0000")
    for method, path, body in operators:
        assert await visitor.status(method, path, json=body) == 200, path
    for method, path, _ in operators[:2]:
        assert await visitor.status(method, path, json={"name": "a", "replace": True}) == 403
    assert await visitor.status("DELETE", "shows/a") == 403
    assert await visitor.status("PUT", "shows/d", data=FSEQ) == 403


@visit
async def test_a_recording_that_meets_a_full_disk_becomes_a_finding(visitor, monkeypatch):
    await visitor.ask("PUT", "recording", json={"name": "act 1"})
    visitor.send("artnet", artdmx(0, b"ab"))
    await visitor.until("shows", lambda answer: answer["shows"])
    monkeypatch.setattr(limits, "KEEP_FREE", 2**62)
    visitor.send("artnet", artdmx(0, b"cd"))
    await visitor.until("status", lambda state: not state["playback"]["recording"])
    diagnosis = await visitor.until("diagnosis", lambda answer: "show_problem" in str(answer))
    findings = {each["code"]: each for each in diagnosis["findings"]}
    assert '"act 1" ended early' in findings["show_problem"]["problem"]
    assert await visitor.status("PUT", "shows/b", data=FSEQ) == 507
