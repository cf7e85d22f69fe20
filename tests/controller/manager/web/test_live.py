import asyncio
import base64
import itertools

import aiohttp
import pytest

from controller.manager.rates import Rates
from controller.manager.web import live
from controller.manager.web.preview import Previews
from controller.manager.web.shared import Shared
from protocols.wire.packets import Protocol
from tests.controller.manager.web.visitor import VENUE, visit
from tests.controller.rehearsal import Rehearsal
from tests.support.packets import artdmx

LIVE = "/api/v1/live"
WALL = """
[[matrix]]
name = "m"
board = "wall"
port = 3
chip = "ws2812"
width = 150
height = 80
universe = 3
"""


@visit
async def test_a_page_follows_the_show_through_a_reload(visitor):
    async with visitor.session.ws_connect(LIVE) as page, asyncio.timeout(30):
        assert (await page.receive_json())["type"] == "status"
        await visitor.save("PATCH", "venue/chain/0", values={"name": "z"})
        visitor.send("artnet", artdmx(0, bytes.fromhex("1234 5678 9abc")))
        wanted = base64.b64encode(bytes.fromhex("12 56 9a")).decode()
        while True:
            message = await page.receive_json()
            if message["type"] == "preview" and message["data"]["chains"].get("z") == wanted:
                break
        assert message["data"]["generation"] == (await visitor.get("layout"))["generation"] == 1


@visit
async def test_viewers_are_capped_and_one_that_stops_reading_is_dropped(visitor, monkeypatch):
    monkeypatch.setattr(live, "MOST_VIEWERS", 1)
    monkeypatch.setattr(live, "PATIENCE_SECONDS", 0.1)
    monkeypatch.setattr(live, "_PING_SECONDS", None)
    monkeypatch.setattr(live, "_PREVIEW_SECONDS", 0.01)
    assert (await visitor.save("PUT", "venue", text=VENUE + WALL))[0] == 200
    async with visitor.session.ws_connect(LIVE), asyncio.timeout(60):
        with pytest.raises(aiohttp.WSServerHandshakeError, match="503"):
            await visitor.session.ws_connect(LIVE)
        while True:
            try:
                await (await visitor.session.ws_connect(LIVE)).close()
                break
            except aiohttp.WSServerHandshakeError:
                await asyncio.sleep(0.05)


def test_a_large_rig_is_thinned_evenly():
    rehearsal = Rehearsal("pixels = 5000; universe = 1000", extra=WALL)
    rehearsal.send([1, 2, 3, 0, 0, 0, 7, 8, 9], first=3).play(0.2)
    previews, pipeline = Previews(), rehearsal.pipeline
    layout = previews.layout(pipeline.plan, 0)
    preview = previews.preview(pipeline.plan, 0, pipeline.frames())
    (matrix,) = layout["matrices"]
    ((name, cells),) = matrix["cells"].items()
    assert matrix["step"] == 2
    assert cells == [[x, y] for y in range(0, 80, 2) for x in range(0, 150, 2)]
    pictures = {name: base64.b64decode(each) for name, each in preview["chains"].items()}
    assert pictures[name][:6] == bytes([1, 2, 3, 7, 8, 9])
    assert [len(pictures[c["name"]]) for c in layout["chains"]] == [3 * 2500, 3 * 3000]
    assert [c["samples"] for c in layout["chains"]] == [2500, 3000]


def test_five_pages_share_one_computation():
    made, generation = [], 0

    async def work():
        made.append(generation)
        await asyncio.sleep(0)
        return generation

    async def main():
        nonlocal generation
        ticks = itertools.count(step=0.001)
        shared = Shared(work, lambda: generation, lambda: next(ticks))
        assert await asyncio.gather(*(shared.get(1) for _ in range(5))) == [0] * 5
        assert made == [0]
        generation = 1
        assert await shared.get(1) == 1

    asyncio.run(main())


def test_a_source_at_40_frames_a_second_reads_40():
    rehearsal = Rehearsal("")
    rates = Rates()
    for _ in range(6):
        rehearsal.stream([[[1, 2, 3]]] * 20, rate=40)
        rates.sample(rehearsal.engine.snapshot())
    (source,) = rehearsal.engine.snapshot().input.sources
    assert (source.protocol, rates.of(source.number)) == (Protocol.ARTNET, 40)
