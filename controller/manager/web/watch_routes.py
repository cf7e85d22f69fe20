"""The routes that only look."""

import json
import math
from collections.abc import Awaitable, Callable, Mapping

from aiohttp import web

from controller.link.messages import GetFrames, GetWire
from controller.manager.manager import Manager
from controller.manager.web import shapes
from controller.manager.web.api import BINARY, PREFIX, Api
from controller.manager.web.guard import refusal
from controller.manager.web.live import Live
from controller.manager.web.monitor import monitor
from controller.manager.web.preview import Previews
from controller.manager.web.shared import Shared
from controller.manager.web.status import findings, status
from protocols.wire.artnet import HIGHEST_ADDRESS
from protocols.wire.packets import Protocol
from protocols.wire.sacn import HIGHEST_UNIVERSE

_NUMBERS = {"sacn": range(1, HIGHEST_UNIVERSE + 1), "artnet": range(HIGHEST_ADDRESS + 1)}


def chain_of(request: web.Request, manager: Manager) -> str:
    name = request.match_info["name"]
    if name not in manager.plan.chains:
        raise _no_chain(name)
    return name


def _no_chain(name: str) -> web.HTTPError:
    return refusal(web.HTTPNotFound, f'There is no chain "{name}".')


def add_watch_routes(app: web.Application, api: Api, manager: Manager) -> None:
    previews = Previews()

    def shared(make: Callable[[], Awaitable[Mapping[str, object]]]) -> Shared[str]:
        async def as_json() -> str:
            return json.dumps(await make())

        return Shared(as_json, lambda: manager.latest.generation)

    @shared
    async def state() -> shapes.Status:
        return status(manager, await manager.snapshot())

    @shared
    async def layout() -> shapes.Layout:
        return previews.layout(manager.plan, manager.latest.generation)

    @shared
    async def venue_map() -> shapes.VenueMap:
        return previews.map(manager.plan, manager.latest.generation)

    @shared
    async def preview() -> shapes.Preview:
        frames = await manager.engine.ask(GetFrames())
        return previews.preview(manager.plan, manager.latest.generation, frames)

    live = Live(state, preview)
    app.on_shutdown.append(live.close)

    @api.route("GET", f"{PREFIX}/status", "The controller's state", shapes.Status)
    async def get_status(_: web.Request) -> web.Response:
        return web.json_response(text=await state.get())

    @api.route("GET", f"{PREFIX}/diagnosis", "What is wrong, and what to do", shapes.Diagnosis)
    async def get_diagnosis(_: web.Request) -> shapes.Diagnosis:
        return {"findings": findings(manager)}

    @api.route("GET", f"{PREFIX}/layout", "Where each sample of a preview lies", shapes.Layout)
    async def get_layout(_: web.Request) -> web.Response:
        return web.json_response(text=await layout.get(max_age=math.inf))

    @api.route("GET", f"{PREFIX}/map", "Where the LEDs hang", shapes.VenueMap)
    async def get_map(_: web.Request) -> web.Response:
        return web.json_response(text=await venue_map.get(max_age=math.inf))

    @api.route("GET", f"{PREFIX}/preview", "What the LEDs show", shapes.Preview)
    async def get_preview(_: web.Request) -> web.Response:
        return web.json_response(text=await preview.get())

    @api.route("GET", f"{PREFIX}/live", "Status and previews, as {type, data}", "")
    async def get_live(request: web.Request) -> web.StreamResponse:
        return await live.serve(request)

    @api.route(
        "GET",
        PREFIX + "/universes/{number:[0-9]{1,9}}",
        "The slots of a universe, or of an Art-Net Port-Address",
        shapes.Universe,
        query=(("protocol", tuple(_NUMBERS)),),
    )
    async def get_universe(request: web.Request) -> shapes.Universe:
        protocol, number = request.query.get("protocol", "sacn"), int(request.match_info["number"])
        if (numbers := _NUMBERS.get(protocol)) is None:
            raise refusal(web.HTTPBadRequest, "Set protocol to sacn or artnet, or leave it out.")
        if number not in numbers:
            raise refusal(web.HTTPNotFound, f"Use a number from {numbers[0]} to {numbers[-1]}.")
        return await monitor(manager, Protocol(protocol), number)

    @api.route(
        "GET",
        PREFIX + "/chains/{name}/wire",
        "A chain's latest frame as it goes on its data line",
        BINARY,
    )
    async def get_wire(request: web.Request) -> web.Response:
        name = request.match_info["name"]
        if (wire := await manager.engine.ask(GetWire(name))) is None:
            raise _no_chain(name)
        return web.Response(body=wire)
