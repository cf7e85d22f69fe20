"""The operator's routes: patterns, master, blackout and identify."""

from collections.abc import Callable

from aiohttp import web

from controller.engine.pipeline import Pipeline
from controller.manager.web import shapes
from controller.manager.web.api import PREFIX, Api
from controller.manager.web.guard import refusal
from controller.manager.web.watch_routes import chain_of


def add_override_routes(api: Api, show: Pipeline) -> None:
    def board_of(request: web.Request) -> str:
        name = request.match_info["name"]
        if name not in show.plan.boards:
            raise refusal(web.HTTPNotFound, f'There is no board "{name}".')
        return name

    def on_board(request: web.Request) -> list[str]:
        return [plan.chain.name for plan in show.plan.boards[board_of(request)].chains]

    def add_pattern(scope: str, what: str, chains: Callable[[web.Request], list[str]]) -> None:
        path, answer = f"{PREFIX}{scope}/pattern", shapes.PatternSet

        @api.route("PUT", path, f"Show a pattern on {what}", answer, "operator", shapes.Pattern)
        async def put_pattern(request: web.Request, body: shapes.Pattern) -> shapes.PatternSet:
            show.set_pattern(chains(request), body.pattern, body.seconds)
            return {"pattern": body.pattern}

        @api.route("DELETE", path, f"Give {what} back to the console", answer, "operator")
        async def delete_pattern(request: web.Request) -> shapes.PatternSet:
            show.set_pattern(chains(request), None)
            return {"pattern": None}

    add_pattern("", "everything", lambda _: list(show.plan.chains))
    add_pattern("/boards/{name}", "a board", on_board)
    add_pattern("/chains/{name}", "a chain", lambda request: [chain_of(request, show)])

    @api.route(
        "PUT", f"{PREFIX}/master", "Dim everything", shapes.Master, "operator", shapes.Master
    )
    async def put_master(_: web.Request, body: shapes.Master) -> dict[str, float]:
        show.set_master(body.master)
        return body.model_dump()

    @api.route(
        "PUT", f"{PREFIX}/blackout", "Black out", shapes.Blackout, "operator", shapes.Blackout
    )
    async def put_blackout(_: web.Request, body: shapes.Blackout) -> dict[str, bool]:
        show.set_blackout(body.blackout)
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
        show.rig.writers[board_of(request)].identify(body.seconds)
        return body.model_dump()
