"""Logging in and out, and setting the passwords."""

from aiohttp import web

from controller.manager.web import shapes
from controller.manager.web.access import SESSION_SECONDS, Access, cookie_name
from controller.manager.web.api import PREFIX, Api
from controller.manager.web.guard import is_proxied
from controller.manager.web.passwords import ROLES, Role

_PATH = f"{PREFIX}/session"


def add_session_routes(api: Api, access: Access) -> None:
    @api.route("GET", _PATH, "The caller's role", shapes.Session)
    async def get_session(request: web.Request) -> web.Response:
        session, token = await access.session(request), request.cookies.get(cookie_name(request))
        # Not behind a proxy, where this request does not show whether the cookie must be secure.
        if token and session["role"] == "operator" and not is_proxied(request):
            return _with_cookie(request, session, token)
        return web.json_response(session)

    @api.route("POST", _PATH, "Log in, for a cookie", shapes.Session, body=shapes.Password)
    async def post_session(request: web.Request, body: shapes.Password) -> web.Response:
        return _with_cookie(request, *await access.log_in(request, body.password))

    @api.route("DELETE", _PATH, "Log out", shapes.Session)
    async def delete_session(request: web.Request) -> web.Response:
        access.log_out(request)
        response = web.json_response(await access.session(request))
        response.del_cookie(cookie_name(request))
        return response

    def add_password_route(role: Role) -> None:
        path, summary = f"{PREFIX}/passwords/{role}", f"Set the {role} password"

        @api.route("PUT", path, summary, shapes.Session, "admin", shapes.NewPassword)
        async def put_password(request: web.Request, body: shapes.NewPassword) -> web.Response:
            return _with_cookie(request, *await access.set_password(request, role, body.password))

    for role in ROLES:
        add_password_route(role)


def _with_cookie(request: web.Request, session: shapes.Session, token: str) -> web.Response:
    response = web.json_response(session)
    response.set_cookie(
        cookie_name(request),
        token,
        max_age=SESSION_SECONDS[session["role"] or "admin"],
        httponly=True,
        samesite="Strict",
        secure=request.secure or request.headers.get("Origin", "").startswith("https:"),
    )
    return response
