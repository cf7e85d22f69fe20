"""What the staff page needs besides the zones: pictures of shows, and the way to it."""

import asyncio
from ipaddress import ip_address

from aiohttp import web
from typing_extensions import TypedDict

from controller.errors import NoSuchZoneError
from controller.manager.manager import Manager
from controller.manager.web.api import PREFIX, Api
from controller.network.interfaces import interfaces
from controller.png import png
from controller.shows.thumbnail import thumbnail
from controller.venue import show_names
from controller.venue.model import Endpoint


class StaffLink(TypedDict):
    url: str
    qr: str
    """An SVG picture, as a data URL."""


class Listen(TypedDict):
    port: int
    on_network: bool


class StaffLinks(TypedDict):
    listen: Listen
    links: list[StaffLink]


def add_staff_routes(api: Api, manager: Manager) -> None:
    # So that a page of tiles cannot take every thread.
    turn = asyncio.Lock()

    @api.route(
        "GET",
        PREFIX + "/shows/{name}/picture",
        "A small picture of a show",
        "image/png",
        query=(("zone", ()),),
    )
    async def get_picture(request: web.Request) -> web.Response:
        plan, name = manager.plan, show_names.clean(request.match_info["name"])
        programme = plan.venue.programme
        if (zone := request.query.get("zone")) is not None and zone not in programme.zones:
            raise NoSuchZoneError.named(zone)
        chains = programme.chains if zone is None else programme.zones[zone].chains
        async with turn:
            image = await asyncio.to_thread(thumbnail, plan, name, chains)
        return web.Response(body=png(image), content_type="image/png")

    @api.route("GET", f"{PREFIX}/staff-links", "Where a phone finds the staff page", StaffLinks)
    async def get_links(request: web.Request) -> StaffLinks:
        return {
            "listen": {
                "port": manager.venue.http.listen.port,
                "on_network": not manager.address.is_loopback,
            },
            "links": await asyncio.to_thread(_links, manager.address, request),
        }


def _links(listening: Endpoint, request: web.Request) -> list[StaffLink]:
    """None while the page listens on loopback, unless the request came through a proxy."""
    import segno

    asked = Endpoint(request.url.host or "localhost", 0)
    if not asked.is_loopback:
        origins = [str(request.url.origin())]
    else:
        hosts = [listening.host]
        if ip_address(listening.host).is_unspecified:
            hosts = [str(each.ip) for interface in interfaces() for each in interface.addresses]
        ends = (Endpoint(host, listening.port) for host in hosts)
        origins = [end.url(request.secure) for end in ends if not end.is_loopback]
    urls = (f"{origin}/staff" for origin in origins)
    return [{"url": url, "qr": segno.make_qr(url).svg_data_uri(light="#fff")} for url in urls]
