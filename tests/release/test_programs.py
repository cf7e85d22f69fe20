"""Programs that were written against the release keep working."""

import asyncio
import json

import aiohttp
import pytest

from tests.release.description import Description
from tests.release.released import PASSWORDS, RELEASE, running, text, wires, write_capture
from tests.release.surface import command_lines, json_lines, metric_lines, output
from tests.support.packets import artdmx, e131
from tests.support.pcap import datagrams
from tests.support.waiting import TIMEOUT, wait_until

API = Description(json.loads(text("openapi.json")))
LIVE = "GET /api/v1/live"


class Client:
    """Holds every answer to the release's description."""

    def __init__(self, server):
        self._server = server
        self.routes_used = set()

    def __call__(self, method, path, body=None, status=200, etag=None):
        path = path if path.startswith("/") else f"/api/v1/{path}"
        data = json.dumps(body) if isinstance(body, dict) else body
        got, answer = self._server.request(method, path, data, etag and {"If-Match": etag})
        assert got == status, f"{method} {path}: {answer!r}"
        self.routes_used.add(route := API.route_of(method, path))
        answers = API.routes[route]["responses"]
        content = answers.get(str(status), answers["default"])["content"]
        if "application/json" in content:
            answer = json.loads(answer)
            API.check(answer, content["application/json"].get("schema", {}))
        return answer


def is_discovery(datagram):
    """By the vectors of E1.31's root and framing layers."""
    return (datagram.payload[21], datagram.payload[43]) == (8, 2)


@pytest.fixture(scope="module")
def foyer():
    """In the middle of a show, so that no list in its status is empty."""
    with running() as foyer, foyer.host.udp_socket() as udp:
        ask, sacn = Client(foyer), foyer.listening("sacn")
        ask("PUT", "chains/left/pattern", {"pattern": "red", "seconds": 3600})
        ask("PUT", "playing", {"name": "Act 1", "loop": True})
        ask("PUT", "recording", {"name": "Act 2"})
        discovery = next(filter(is_discovery, datagrams("python-sacn")))

        def is_busy():
            foyer.send("evening")
            udp.sendto(artdmx(99, bytes(2)), foyer.listening("artnet"))
            udp.sendto(e131(1, bytes(2)), sacn)
            udp.sendto(discovery.payload, sacn)
            status = foyer.status()
            lists = ("sources", "announced", "unpatched", "findings")
            return all(status[key] for key in lists) and all(status["playback"].values())

        wait_until(is_busy, "something in each list of the status")
        yield foyer


def test_every_command_and_flag_remains_and_no_more_are_required():
    released, today = set(text("commands.txt").splitlines()), set(command_lines())
    demands = {line for line in released | today if line.endswith(" is required")}
    assert released - demands - today == set()
    commands = {line for line in released if line.islower() and " -" not in line}
    assert [line for line in demands - released if line.rsplit(" ", 3)[0] in commands] == []


def test_every_metric_remains_with_its_type_and_labels(foyer):
    today = set(metric_lines(foyer.get("/metrics").decode()))
    assert set(text("metrics.txt").splitlines()) - today == set()


def test_every_route_is_described_with_its_fields(foyer):
    today = Description(json.loads(foyer.get("/api/v1/openapi.json")))
    assert list(API.broken_by(today)) == []


def test_a_busy_show_is_reported_with_the_same_fields(foyer):
    ask = Client(foyer)
    for path in ("status", "diagnosis", "layout", "preview", "universes/1", "universes/99"):
        ask("GET", path)
    assert ask("GET", "universes/16?protocol=artnet")["universe"] == 1


def test_the_websocket_sends_status_and_previews(foyer):
    async def listen():
        seen = {}
        async with (
            asyncio.timeout(TIMEOUT),
            aiohttp.ClientSession() as session,
            session.ws_connect(f"http://{foyer.address}/api/v1/live") as live,
        ):
            while not seen.keys() >= {"status", "preview"}:
                message = await live.receive_json()
                seen[message["type"]] = message["data"]
        return seen

    seen = asyncio.run(listen())
    API.check(seen["status"], "Status")
    API.check(seen["preview"], "Preview")


def test_status_and_show_list_print_the_same_json(foyer):
    where = "--json", "--url", foyer.address
    API.check(json.loads(output("status", *where, statuses=(0, 1))), "Status")
    listed = json.loads(output("show", "list", *where))
    API.check(listed, "Shows")
    API.check(listed, "Playback")


def test_scan_prints_the_same_json(tmp_path):
    write_capture(capture := tmp_path / "foyer.pcap")
    today = set(json_lines(json.loads(output("scan", capture, "--json"))))
    assert set(json_lines(json.loads(text("scan.json")))) - today == set()


def test_a_script_uses_every_route(cleanup):
    foyer = cleanup.enter_context(running())
    ask = Client(foyer)
    for path in ("/", "/static/icon.svg", "/healthz", "/metrics", "openapi.json", "adoptable"):
        ask("GET", path)
    for path in ("status", "diagnosis", "layout", "preview", "universes/1", "chains/left/wire"):
        ask("GET", path)
    override(ask)
    foyer.send("evening")
    foyer.wait_for_wires(wires("evening"))
    work_the_shows(ask)
    edit_the_venue(ask)
    assert ask("GET", "session")["role"] == "admin"
    foyer.use_released_passwords()
    ask("PUT", "master", {"master": 1}, status=401)
    assert ask("POST", "session", {"password": PASSWORDS["operator"]})["role"] == "operator"
    ask("DELETE", "session")
    assert ask.routes_used == API.routes.keys() - {LIVE}


def override(ask):
    for pattern in ("red", "green", "blue", "white", "black", "chase", "count", "ramp", "identify"):
        assert ask("PUT", "pattern", {"pattern": pattern})["pattern"] == pattern
    for path in ("pattern", "boards/wall/pattern", "chains/left/pattern"):
        ask("PUT", path, {"pattern": "red", "seconds": 60})
        assert ask("DELETE", path)["pattern"] is None
    for master, blackout in (0.5, True), (1, False):
        assert ask("PUT", "master", {"master": master})["master"] == master
        assert ask("PUT", "blackout", {"blackout": blackout})["blackout"] == blackout
    ask("POST", "boards/wall/identify", {"seconds": 1})
    ask("PUT", "master", {"master": "half"}, status=400)
    ask("GET", "chains/absent/wire", status=404)


def work_the_shows(ask):
    assert ask("POST", "capture", {"name": "Interval", "replace": False})["kind"] == "scene"
    ask("POST", "capture", {"name": "Interval"}, status=409)
    ask("PUT", "recording", {"name": "Act 2", "replace": True, "seconds": 600})
    wait_until(lambda: ask("GET", "status")["playback"]["recording"]["frames"], "a frame")
    assert ask("DELETE", "recording")["kind"] == "recording"
    ask("PUT", "playing", {"name": "Interval", "loop": True, "over_console": True})
    assert ask("DELETE", "playing")["playing"] is None
    scene = (RELEASE / "venue/shows/Evening.scene").read_bytes()
    ask("PUT", "shows/Interval?replace=true", scene)
    assert ask("GET", "shows/Interval") == scene
    assert ask("DELETE", "shows/Interval") == ask("GET", "shows")


def edit_the_venue(ask):
    def save(method, path, body=None, status=200):
        return ask(method, path, body, status, etag=ask("GET", "venue")["etag"])

    original = ask("GET", "venue")["text"]
    assert ask("POST", "venue/validate", {"text": "fps = 0"})["faults"]
    assert save("PUT", "venue", {"text": "fps = 0"}, status=422)["faults"]
    ask("PUT", "venue", {"text": original}, status=428)
    ask("PUT", "venue", {"text": original}, status=412, etag='"stale"')
    save("PUT", "venue", {"text": f"# Checked.\n{original}"})
    assert save("POST", "venue/revert")["text"] == original
    ask("POST", "venue/reload")
    tables = ask("GET", "venue/forms")["tables"]
    spare = {"name": "spare", "board": "truss-2", "port": 8, "chip": "ws2812", "pixels": 1}
    additions = {"board": {"name": "spare", "driver": "virtual"}, "chain": spare | {"universe": 1}}
    for kind, values in additions.items():
        save("POST", f"venue/{kind}", {"values": values})
        last = f"venue/{kind}/{len(tables[kind])}"
        assert "loft" in save("PATCH", last, {"values": {"name": "loft"}})["text"]
        assert "loft" not in save("DELETE", last)["text"]
