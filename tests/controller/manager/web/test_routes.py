import base64

from openapi_spec_validator import validate
from prometheus_client.parser import text_string_to_metric_families

from controller.manager.web.app import make_app
from outputs import drivers
from outputs.board import Found
from tests.controller.manager.web.visitor import VENUE, visit
from tests.support.packets import artdmx, e131

PATTERN = "/api/v1/chains/a/pattern"
MATRIX_AND_SUPPLY = """
[[matrix]]
name = "m"
board = "wall"
port = 3
chip = "ws2812"
width = 2
height = 2
universe = 3

[[supply]]
name = "psu"
amps = 5
chains = ["a"]
"""


async def metrics(visitor):
    families = text_string_to_metric_families((await visitor.get("/metrics")).decode())
    return {(s.name, *s.labels.values()): s.value for f in families for s in f.samples}


@visit
async def test_a_chain_is_black_then_follows_the_console(visitor):
    assert await visitor.get("/healthz") == b"ok\n"
    assert await visitor.get("/api/v1/chains/<b>ü/wire") == bytes(6)
    visitor.send("artnet", artdmx(0, bytes.fromhex("1234 0001 ffff")))
    await visitor.sees("0001 1234 ffff")


@visit
async def test_a_pattern_is_set_and_released(visitor):
    assert (await visitor.ask("PUT", PATTERN, json={"pattern": "red"}))[0] == 200
    await visitor.sees("0000 ffff 0000")
    assert (await visitor.ask("DELETE", PATTERN))[0] == 200
    await visitor.sees("0000 0000 0000")


@visit
async def test_mistaken_requests_are_told_why(visitor):
    for body in (b"", b"[]", b'{"pattern": []}', b'{"pattern": "plaid"}', b"\xff", b"[" * 4000):
        status, answer = await visitor.ask("PUT", PATTERN, data=body)
        assert (status, "red" in answer["error"]) == (400, True)
    assert (await visitor.ask("PUT", PATTERN, data=bytes(500_000)))[0] == 413
    assert (await visitor.ask("GET", "/api/v1/chains/nobody/wire"))[0] == 404


@visit
async def test_metrics_count_what_came_and_gain_no_series_from_it(visitor):
    before = await metrics(visitor)
    visitor.send("sacn", b"junk", *(e131(n, [1], cid=n.to_bytes(16)) for n in range(2, 50)))
    visitor.send("sacn", e131(1, [1], 0), e131(1, [1], 1), e131(1, [2], 4))
    await visitor.sees("0000 0200 0000")
    after = await metrics(visitor)
    assert after.keys() == before.keys()
    assert after["pixelgate_packets_total", "sacn"] == 52
    assert after["pixelgate_packets_dropped_total", "sacn", "unpatched"] == 48
    assert after["pixelgate_packets_dropped_total", "sacn", "bad_header"] == 1
    assert after["pixelgate_sequence_gaps_total", "sacn"] == 2
    assert after["pixelgate_sources_live", "sacn"] == after["pixelgate_universes_live",] == 1
    assert after["pixelgate_board_up", "wall"] == 1


@visit
async def test_a_board_is_tested_dimmed_and_blacked_out(visitor):
    await visitor.ask("PUT", "boards/wall/pattern", json={"pattern": "blue", "seconds": 60})
    await visitor.sees("0000 0000 ffff", "<b>ü")
    await visitor.ask("PUT", "master", json={"master": 0.2})
    await visitor.sees("0000 0000 3333")
    assert base64.b64decode((await visitor.get("preview"))["chains"]["a"]) == b"\0\0\x33"
    await visitor.ask("PUT", "blackout", json={"blackout": True})
    await visitor.sees("0000 0000 0000")
    overrides = (await visitor.get("status"))["overrides"]
    assert (overrides["master"], overrides["blackout"]) == (0.2, True)
    assert [(p["chain"], 0 < p["seconds_left"] < 60.1) for p in overrides["patterns"]] == [
        ("a", True),
        ("<b>ü", True),
    ]


@visit
async def test_a_forgotten_pattern_times_out(visitor):
    assert await visitor.status("PUT", "pattern", json={"pattern": "red", "seconds": 0.05}) == 200
    await visitor.until("status", lambda state: not state["overrides"]["patterns"])
    await visitor.sees("0000 0000 0000")


@visit
async def test_levels_out_of_range_and_unknown_things_are_refused(visitor):
    for body in (b'{"master": 2}', b'{"master": NaN}', b'{"master": "1"}', b'{"master": true}'):
        assert await visitor.status("PUT", "master", data=body) == 400
    assert await visitor.status("POST", "boards/nobody/identify") == 404
    for path in ("universes/0", "universes/64000", "nothing", "/static/..%2Fapp.py"):
        status, answer = await visitor.ask("GET", path)
        assert (status, list(answer)) == (404, ["error"])


@visit
async def test_a_body_of_unstated_length_is_capped_too(visitor):
    async def chunks():
        for _ in range(10):
            yield b" " * 1000

    assert await visitor.status("PUT", PATTERN, data=chunks()) == 413


@visit
async def test_the_monitor_shows_who_wins(visitor):
    desk = e131(1, [9, 8], name="<desk>", priority=150, cid=bytes(range(16)))
    visitor.send("sacn", e131(1, [200], name="backup"), desk)
    seen = await visitor.until("universes/1", lambda universe: universe["slots"][0] == 9)
    assert seen["slots"] == [9, 8] + [0] * 510
    assert seen["chains"][0] == {"name": "a", "first": 1, "last": 6}
    assert {(s["name"], s["priority"], s["winning"], s["length"]) for s in seen["sources"]} == {
        ("backup", 100, False, 1),
        ("<desk>", 150, True, 2),
    }
    sources = (await visitor.get("status"))["sources"]
    assert {s["name"]: s["winning"] for s in sources} == {"backup": [], "<desk>": [1]}


@visit
async def test_the_monitor_shows_what_arrives_unpatched(visitor):
    await visitor.save("PUT", "venue", text=VENUE.replace("[artnet]", "[artnet]\nfirst_address=1"))
    visitor.send("artnet", artdmx(0, [1, 2]), artdmx(7, [3, 4]))
    state = await visitor.until("status", lambda state: len(state["unpatched"]) == 2)
    assert [(each["number"], each["universe"]) for each in state["unpatched"]] == [
        (0, None),
        (7, 7),
    ]
    for path, levels in (("7", [3, 4]), ("0?protocol=artnet", [1, 2]), ("9", [0, 0])):
        seen = await visitor.get(f"universes/{path}")
        assert (seen["patched"], seen["live"], seen["slots"][:2]) == (False, any(levels), levels)


@visit
async def test_the_page_cannot_be_framed_cached_or_made_to_run_foreign_script(visitor):
    for path, kind in (("/", "text/html"), ("/static/main.js", "text/javascript")):
        await visitor.get(path)
        headers = visitor.headers
        assert headers["Content-Type"].startswith(kind)
        assert "script-src 'self';" in headers["Content-Security-Policy"]
        assert (headers["Cache-Control"], headers["X-Frame-Options"]) == ("no-store", "DENY")
        assert headers["X-Content-Type-Options"] == "nosniff"


@visit
async def test_the_description_is_valid_and_every_route_answers_as_it_says(visitor, monkeypatch):
    monkeypatch.setattr(drivers, "discover", lambda: [Found("usb", "E661", "a Pico")])
    validate(visitor.description)
    described = {(m, path) for path, each in visitor.description["paths"].items() for m in each}
    routes = make_app(visitor.service.manager).router.routes()
    routed = {(r.method.lower(), r.resource.canonical) for r in routes if r.method != "HEAD"}
    assert described == routed

    visitor.send("sacn", e131(1, [1]), e131(9, [1]))
    await visitor.sees("0000 0100 0000")
    for scope in ("", "boards/wall/", "chains/a/"):
        await visitor.ask("DELETE", f"{scope}pattern")
        await visitor.ask("PUT", f"{scope}pattern", json={"pattern": "red"})
    await visitor.ask("PUT", "master", json={"master": 1})
    await visitor.ask("PUT", "blackout", json={"blackout": False})
    await visitor.ask("POST", "boards/wall/identify")
    await visitor.ask("PUT", "zones/all", json={"colour": [1, 2, 3]})
    await visitor.ask("DELETE", "zones/all")
    await visitor.ask("POST", "venue/validate", json={"text": "x"})
    await visitor.ask("POST", "capture", json={"name": "a"})
    await visitor.ask("PUT", "shows/b", data=await visitor.get("shows/a"))
    await visitor.ask("PUT", "playing", json={"name": "b"})
    await visitor.ask("PUT", "recording", json={"name": "c"})
    await visitor.until("status", lambda state: state["playback"]["recording"])
    for path in ("recording", "playing", "shows/b"):
        await visitor.ask("DELETE", path)
    await visitor.save("PUT", "venue", text=VENUE + MATRIX_AND_SUPPLY)
    for method, path in described - {("get", "/api/v1/live")}:
        if method == "get":
            await visitor.get(
                path.format(file="main.js", number=1, name="all" if "zones" in path else "a")
            )
    chain = {"name": "c", "board": "wall", "port": 8, "chip": "ws2812", "pixels": 1, "universe": 2}
    for kind, values, index in (
        ("board", {"name": "b", "driver": "virtual"}, 1),
        ("chain", chain, 2),
        ("zone", {"name": "z", "chains": ["a"]}, 0),
        ("look", {"name": "l", "effect": "wave"}, 0),
        ("playlist", {"name": "p", "entries": ["a"]}, 0),
    ):
        await visitor.save("POST", f"venue/{kind}", values=values)
        await visitor.save("PATCH", f"venue/{kind}/{index}", values={"name": "d"})
        await visitor.save("DELETE", f"venue/{kind}/{index}")
    await visitor.save("PATCH", "venue/http", values={"hosts": ["bar.example"]})
    await visitor.save("PATCH", "venue/site", values={"time_zone": "UTC"})
    await visitor.save("POST", "venue/schedule", values={"show": "a"})
    await visitor.save("PATCH", "venue/schedule/0", values={"level": 0.5})
    await visitor.save("POST", "venue/schedule/0/move", to=0)
    await visitor.save("DELETE", "venue/schedule/0")
    await visitor.ask("POST", "venue/preview", json={"kind": "look", "values": {"effect": "wave"}})
    await visitor.save("POST", "venue/revert")
    await visitor.ask("POST", "venue/reload")
    await visitor.ask("PUT", "passwords/admin", json={"password": "open sesame"})
    await visitor.ask("PUT", "passwords/operator", json={"password": "for the staff"})
    await visitor.ask("POST", "session", json={"password": "open sesame"})
    await visitor.ask("DELETE", "session")
    assert described - visitor.served == {("get", "/api/v1/live")}
