"""One declaration of a route checks the role, reads the body and describes it in OpenAPI."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from typing import Any

from aiohttp import web

from controller.manager.web.access import Access
from controller.manager.web.body import Body, read
from controller.manager.web.guard import refusal
from controller.manager.web.passwords import Role

PREFIX = "/api/v1"
SMALL_BODY = 4096
BINARY = "application/octet-stream"

Handler = Callable[..., Awaitable[Mapping[str, Any] | web.StreamResponse]]
"""Takes the request, and the body if the route has one."""


@dataclass(frozen=True)
class Route:
    method: str
    path: str
    summary: str
    answer: type | str
    """The shape of its JSON, or else its media type; empty for a WebSocket."""
    role: Role | None = None
    body: type[Body] | None = None
    largest: int = SMALL_BODY
    upload: bool = False
    """Its body is a file, which the handler reads."""
    if_match: bool = False
    query: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """Each parameter with its choices."""


class Api:
    def __init__(self, app: web.Application, access: Access) -> None:
        self.routes: list[Route] = []
        self._app, self._access = app, access

    def route(self, *declaration: Any, **options: Any) -> Callable[[Handler], Handler]:
        """Takes the fields of a `Route`."""
        route = Route(*declaration, **options)

        def register(handler: Handler) -> Handler:
            async def serve(request: web.Request) -> web.StreamResponse:
                if route.role:
                    await self._access.require(request, route.role)
                if route.if_match and "If-Match" not in request.headers:
                    message = "Send the header If-Match, with the etag of the file as you read it."
                    raise refusal(web.HTTPPreconditionRequired, message)
                body = [await read(request, route.body, route.largest)] if route.body else []
                answer = await handler(request, *body)
                if isinstance(answer, web.StreamResponse):
                    return answer
                headers = {"ETag": answer["etag"]} if "etag" in answer else None
                return web.json_response(answer, headers=headers)

            self.routes.append(route)
            # By default, aiohttp matches no name that has a brace in it.
            path = route.path.replace("{name}", "{name:[^/]+}")
            self._app.add_routes([web.route(route.method, path, serve)])
            return handler

        return register
