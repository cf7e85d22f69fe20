"""The routes that only look."""

import asyncio
import math
from collections.abc import AsyncIterator, Callable, Mapping
from functools import lru_cache
from typing import TYPE_CHECKING

from aiohttp import web

from controller.engine.pipeline import Pipeline
from controller.manager.web import shapes
from controller.manager.web.api import BINARY, PREFIX, Api
from controller.manager.web.guard import refusal
from controller.manager.web.live import Live
from controller.manager.web.monitor import monitor
from controller.manager.web.pacing import Shared, Work, as_json
from controller.manager.web.preview import Previews
from controller.manager.web.rates import Rates
from controller.manager.web.status import findings, status
from protocols.wire.artnet import HIGHEST_ADDRESS
from protocols.wire.packets import Protocol
from protocols.wire.sacn import HIGHEST_UNIVERSE

if TYPE_CHECKING:
    from controller.service import Service

_NUMBERS = {"sacn": range(1, HIGHEST_UNIVERSE + 1), "artnet": range(HIGHEST_ADDRESS + 1)}


def chain_of(request: web.Request, show: Pipeline) -> str:
    name = request.match_info["name"]
    if name not in show.plan.chains:
        raise refusal(web.HTTPNotFound, f'There is no chain "{name}".')
    return name


def add_watch_routes(app: web.Application, api: Api, service: "Service") -> None:
    show = service.show

    def shared(work: Callable[[], Work[Mapping[str, object]]]) -> Shared[str]:
        return Shared(lambda: as_json(work()), lambda: show.generation)

    @lru_cache(maxsize=32)
    def universe(protocol: str, number: int) -> Shared[str]:
        return shared(lambda: monitor(show, Protocol(protocol), number))

    async def following_rates(_: web.Application) -> AsyncIterator[None]:
        task = asyncio.create_task(rates.follow())
        yield
        task.cancel()

    rates, previews = Rates(show), Previews(show)
    state = shared(lambda: status(service, rates))
    layout, preview = shared(previews.layout), shared(previews.preview)
    live = Live(state, preview)
    app.cleanup_ctx.append(following_rates)
    app.on_shutdown.append(live.close)

    @api.route("GET", f"{PREFIX}/status", "The controller's state", shapes.Status)
    async def get_status(_: web.Request) -> web.Response:
        return web.json_response(text=await state.get())

    @api.route("GET", f"{PREFIX}/diagnosis", "What is wrong, and what to do", shapes.Diagnosis)
    async def get_diagnosis(_: web.Request) -> shapes.Diagnosis:
        return {"findings": findings(service)}

    @api.route("GET", f"{PREFIX}/layout", "Where each sample of a preview lies", shapes.Layout)
    async def get_layout(_: web.Request) -> web.Response:
        return web.json_response(text=await layout.get(max_age=math.inf))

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
    async def get_universe(request: web.Request) -> web.Response:
        protocol, number = request.query.get("protocol", "sacn"), int(request.match_info["number"])
        if (numbers := _NUMBERS.get(protocol)) is None:
            raise refusal(web.HTTPBadRequest, "Set protocol to sacn or artnet, or leave it out.")
        if number not in numbers:
            raise refusal(web.HTTPNotFound, f"Use a number from {numbers[0]} to {numbers[-1]}.")
        return web.json_response(text=await universe(protocol, number).get())

    @api.route(
        "GET",
        PREFIX + "/chains/{name}/wire",
        "A chain's latest frame as it goes on its data line",
        BINARY,
    )
    async def get_wire(request: web.Request) -> web.Response:
        return web.Response(body=show.wire(chain_of(request, show)))
