"""The routes of zones."""

from aiohttp import web

from controller.errors import NoSuchZoneError
from controller.link.messages import GetZones
from controller.link.zones import Action
from controller.manager.manager import Manager
from controller.manager.web import zone_shapes as shapes
from controller.manager.web.api import PREFIX, Api
from controller.manager.web.guard import refusal
from controller.venue.programme import rgbw

_ZONE = PREFIX + "/zones/{name}"


def add_zone_routes(api: Api, manager: Manager) -> None:
    async def act(request: web.Request, action: Action) -> shapes.Zone:
        name = request.match_info["name"]
        state = await manager.zones.act(name, action)
        return shapes.described(manager.venue.programme, name, state)

    @api.route("GET", f"{PREFIX}/zones", "What each zone shows", shapes.Zones)
    async def get_zones(_: web.Request) -> shapes.Zones:
        states, blackout = await manager.engine.ask(GetZones())
        zones = [shapes.described(manager.venue.programme, *each) for each in states.items()]
        return {"zones": zones, "blackout": blackout}

    @api.route("GET", _ZONE, "What a zone shows", shapes.Zone)
    async def get_zone(request: web.Request) -> shapes.Zone:
        name = request.match_info["name"]
        if (state := (await manager.zones.states()).get(name)) is None:
            raise NoSuchZoneError.named(name)
        return shapes.described(manager.venue.programme, name, state)

    @api.route("PUT", _ZONE, "Choose for a zone by hand", shapes.Zone, "operator", shapes.Change)
    async def put_zone(request: web.Request, body: shapes.Change) -> shapes.Zone:
        if body.show is not None and body.colour is not None:
            raise refusal(web.HTTPBadRequest, 'Send "show" or "colour", not both.')
        content = rgbw(body.colour) if body.colour else body.show
        if content is None and body.level is None and body.on is None:
            raise refusal(web.HTTPBadRequest, 'Send "show", "colour", "level" or "on".')
        return await act(request, Action(content, body.level, body.on, fade=body.fade_s))

    @api.route(
        "DELETE", _ZONE, "Give a zone back to its schedule", shapes.Zone, "operator", shapes.Release
    )
    async def delete_zone(request: web.Request, body: shapes.Release) -> shapes.Zone:
        return await act(request, Action(release=True, fade=body.fade_s))
