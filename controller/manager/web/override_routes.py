"""The operator's routes: patterns, master, blackout and identify."""

from collections.abc import Callable

from aiohttp import web

from controller.link import messages as m
from controller.manager.manager import Manager
from controller.manager.web import shapes
from controller.manager.web.api import PREFIX, Api
from controller.manager.web.guard import refusal
from controller.manager.web.watch_routes import chain_of


def add_override_routes(api: Api, manager: Manager) -> None:
    ask = manager.engine.ask

    def board_of(request: web.Request) -> str:
        name = request.match_info["name"]
        if name not in manager.plan.boards:
            raise refusal(web.HTTPNotFound, f'There is no board "{name}".')
        return name

    def on_board(request: web.Request) -> list[str]:
        return [plan.chain.name for plan in manager.plan.boards[board_of(request)].chains]

    def add_pattern(scope: str, what: str, chains: Callable[[web.Request], list[str]]) -> None:
        path, answer = f"{PREFIX}{scope}/pattern", shapes.PatternSet

        @api.route("PUT", path, f"Show a pattern on {what}", answer, "operator", shapes.Pattern)
        async def put_pattern(request: web.Request, body: shapes.Pattern) -> shapes.PatternSet:
            await ask(m.SetPattern(tuple(chains(request)), body.pattern, body.seconds))
            return {"pattern": body.pattern}

        @api.route("DELETE", path, f"Give {what} back to the console", answer, "operator")
        async def delete_pattern(request: web.Request) -> shapes.PatternSet:
            await ask(m.SetPattern(tuple(chains(request)), None))
            return {"pattern": None}

    add_pattern("", "everything", lambda _: list(manager.plan.chains))
    add_pattern("/boards/{name}", "a board", on_board)
    add_pattern("/chains/{name}", "a chain", lambda request: [chain_of(request, manager)])

    @api.route(
        "PUT", f"{PREFIX}/master", "Dim everything", shapes.Master, "operator", shapes.Master
    )
    async def put_master(_: web.Request, body: shapes.Master) -> dict[str, float]:
        await ask(m.SetMaster(body.master))
        return body.model_dump()

    @api.route(
        "PUT", f"{PREFIX}/blackout", "Black out", shapes.Blackout, "operator", shapes.Blackout
    )
    async def put_blackout(_: web.Request, body: shapes.Blackout) -> dict[str, bool]:
        await ask(m.SetBlackout(body.blackout))
        return body.model_dump()

    @api.route(
        "POST",
        PREFIX + "/boards/{name}/identify",
        "Blink a board's status LED",
        shapes.Identify,
        "operator",
        shapes.Identify,
    )
    async def post_identify(request: web.Request, body: shapes.Identify) -> dict[str, int]:
        await ask(m.Identify(board_of(request), body.seconds))
        return body.model_dump()
