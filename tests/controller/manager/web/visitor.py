"""A running controller, and a client that holds every answer to the OpenAPI description."""

import asyncio
import inspect
import json
import re
import socket
from contextlib import asynccontextmanager
from functools import wraps

import aiohttp
from openapi_schema_validator import OAS31Validator

from tests.controller.inside import Inside
from tests.controller.rehearsal import LOOPBACK

VENUE = f"""# The foyer{LOOPBACK}
[[board]]
name = "wall"  # behind the bar
driver = "virtual"

[[chain]]
name = "a"
board = "wall"
port = 1
chip = "ws2816"
pixels = 1  # counted twice
universe = 1
depth = 16

# Over the door
[[chain]]
name = "<b>ü"
board = "wall"
port = 2
chip = "ws2816"
pixels = 1
universe = 1
"""
DESCRIPTION = "/api/v1/openapi.json"


class Visitor:
    def __init__(self, service, session, description):
        self.service = service
        self.session = session
        self.description = description
        self.file = service.pipeline.venue.path
        self.served = set()
        """The operations that have answered 200."""

    def send(self, protocol, *packets):
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
            for packet in packets:
                sender.sendto(packet, self.service.addresses[protocol])

    async def ask(self, method, path, **options):
        """A path without a leading slash is under /api/v1."""
        path = path if path.startswith("/") else f"/api/v1/{path}"
        async with self.session.request(method, path, **options) as response:
            self.headers, body = response.headers, await response.read()
        if response.content_type == "application/json":
            body = json.loads(body)
        self._check(method.lower(), path.partition("?")[0], response, body)
        return response.status, body

    async def status(self, method, path, **options):
        return (await self.ask(method, path, **options))[0]

    async def get(self, path):
        status, body = await self.ask("GET", path)
        assert status == 200, body
        return body

    async def save(self, method, path, **body):
        headers = {"If-Match": (await self.get("venue"))["etag"]}
        return await self.ask(method, path, json=body or None, headers=headers)

    async def until(self, path, condition):
        async with asyncio.timeout(30):
            while not condition(answer := await self.get(path)):  # noqa: ASYNC110
                await asyncio.sleep(0.01)
        return answer

    async def sees(self, wire, chain="a"):
        await self.until(f"chains/{chain}/wire", bytes.fromhex(wire).__eq__)

    def _check(self, method, path, response, body):
        for template, operations in self.description["paths"].items():
            if method in operations and re.fullmatch(re.sub("{.*?}", "[^/]+", template), path):
                answers = operations[method]["responses"]
                content = answers.get(str(response.status), answers["default"])["content"]
                schema = content["*/*" if "*/*" in content else response.content_type].get("schema")
                if schema:
                    OAS31Validator(schema | {"components": self._closed()}).validate(body)
                if response.status == 200:
                    self.served.add((method, template))

    def _closed(self):
        """The schemas, made to refuse a field that they do not describe."""
        schemas = self.description["components"]["schemas"].items()
        return {"schemas": {k: v | {"additionalProperties": False} for k, v in schemas}}


@asynccontextmanager
async def visiting(file, **client):
    jar = aiohttp.CookieJar(unsafe=True)
    async with (
        Inside(file) as service,
        aiohttp.ClientSession(service.url, cookie_jar=jar, **client) as session,
    ):
        async with session.get(DESCRIPTION) as response:
            description = await response.json()
        yield Visitor(service, session, description)


def visit(test):
    """Runs an async test, whose first argument is a `Visitor` to `VENUE`."""

    @wraps(test)
    def run(tmp_path, **fixtures):
        async def main():
            async with visiting(file) as visitor:
                await test(visitor, **fixtures)

        file = tmp_path / "show" / "venue.toml"
        file.parent.mkdir()
        file.write_text(VENUE, encoding="utf-8")
        asyncio.run(main())

    first, *others = inspect.signature(test).parameters.values()
    run.__signature__ = inspect.Signature([first.replace(name="tmp_path"), *others])
    del run.__wrapped__
    return run
