"""The web application, put together."""

import asyncio
from functools import cache, partial
from pathlib import Path
from typing import Any

from aiohttp import web

from controller.link.messages import IsAlive
from controller.manager.manager import Manager
from controller.manager.web.access import Access
from controller.manager.web.api import PREFIX, SMALL_BODY, Api
from controller.manager.web.guard import add_headers, make_guard, refusal
from controller.manager.web.look_routes import add_look_routes
from controller.manager.web.metrics import scrape
from controller.manager.web.openapi import describe
from controller.manager.web.override_routes import add_override_routes
from controller.manager.web.schedule_routes import add_schedule_routes
from controller.manager.web.session_routes import add_session_routes
from controller.manager.web.shared import Shared
from controller.manager.web.show_routes import add_show_routes
from controller.manager.web.staff_routes import add_staff_routes
from controller.manager.web.venue_routes import add_venue_routes
from controller.manager.web.watch_routes import add_watch_routes
from controller.manager.web.zone_routes import add_zone_routes

_PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8"
_STATIC = Path(__file__).with_name("static")
# Not `mimetypes`, which on Windows believes a registry that may call a script plain text.
_MEDIA_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".webmanifest": "application/manifest+json",
}


def make_app(manager: Manager) -> web.Application:
    guard = make_guard(lambda: manager.venue.http.hosts)
    app = web.Application(middlewares=[guard], client_max_size=SMALL_BODY)
    app.on_response_prepare.append(add_headers)
    access = Access(manager.venue.path)
    api = Api(app, access)
    _add_page_routes(api)
    _add_machine_routes(api, manager)
    add_watch_routes(app, api, manager)
    add_override_routes(api, manager)
    add_show_routes(api, access, manager.shows)
    add_zone_routes(api, manager)
    add_staff_routes(api, manager)
    add_schedule_routes(api, manager)
    add_venue_routes(api, manager)
    add_look_routes(api, manager)
    add_session_routes(api, access)
    return app


def _add_page_routes(api: Api) -> None:
    @api.route("GET", "/", "The page", "text/html")
    @api.route("GET", "/static/{file}", "A file of the page", "*/*")
    async def get_file(request: web.Request) -> web.Response:
        return await asyncio.to_thread(_static, request.match_info.get("file", "index.html"))

    @api.route("GET", "/staff", "The page for staff", "text/html")
    async def get_staff_page(_: web.Request) -> web.Response:
        return await asyncio.to_thread(_static, "staff.html")


def _static(name: str) -> web.Response:
    # Looked up among the folder's files, so that a request never becomes a path.
    for path in _STATIC.iterdir():
        if path.name == name and path.suffix in _MEDIA_TYPES:
            headers = {"Content-Type": _MEDIA_TYPES[path.suffix]}
            return web.Response(body=path.read_bytes(), headers=headers)
    raise refusal(web.HTTPNotFound, "The page has no such file.")


def _add_machine_routes(api: Api, manager: Manager) -> None:
    metrics = Shared(partial(scrape, manager), lambda: manager.latest.generation)
    description = cache(lambda: describe(api.routes))

    @api.route("GET", "/healthz", "Whether the frame loop is alive", "text/plain")
    async def get_health(_: web.Request) -> web.Response:
        if not await manager.engine.ask(IsAlive()):
            raise refusal(web.HTTPServiceUnavailable, "The frame loop has stopped; see the log.")
        return web.Response(text="ok\n")

    @api.route("GET", "/metrics", "Prometheus metrics", "text/plain")
    async def get_metrics(_: web.Request) -> web.Response:
        headers = {"Content-Type": _PROMETHEUS_TEXT}
        return web.Response(body=await metrics.get(), headers=headers)

    @api.route("GET", f"{PREFIX}/openapi.json", "This description", "application/json")
    async def get_description(_: web.Request) -> dict[str, Any]:
        return await asyncio.to_thread(description)
