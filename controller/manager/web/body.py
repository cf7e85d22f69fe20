"""What a request sends: JSON of a known shape, or a file."""

import asyncio
from collections.abc import AsyncIterator

from aiohttp import web
from pydantic import BaseModel, ConfigDict, ValidationError

from controller.manager.web.guard import refusal, reworded

_PATIENCE = 30
_PIECE = 1 << 18
_NOT_WHOLE = "The body did not arrive whole. Try again."


class Body(BaseModel):
    """The description of each field is what a mistaken caller is told."""

    model_config = ConfigDict(strict=True, allow_inf_nan=False, defer_build=True)


async def read(request: web.Request, kind: type[Body], largest: int) -> Body:
    _check_size(request.content_length or 0, largest)
    try:
        async with asyncio.timeout(_PATIENCE):
            data = b"".join([piece async for piece in _pieces(request, largest)])
    except TimeoutError:
        raise refusal(web.HTTPBadRequest, _NOT_WHOLE) from None
    try:
        return kind.model_validate_json(data.removeprefix(b"\xef\xbb\xbf") or b"{}")
    except ValidationError as error:
        # Only the keys at fault, unless the body as a whole is.
        wrong = {detail["loc"][0] for detail in error.errors() if detail["loc"]}
        fields = {k: f for k, f in kind.model_fields.items() if k in wrong} or kind.model_fields
        keys = " and ".join(f'"{key}" ({field.description})' for key, field in fields.items())
        raise refusal(web.HTTPBadRequest, f"Send a JSON object with {keys}.") from None


def stream(request: web.Request, largest: int) -> AsyncIterator[bytes]:
    """A file may take any time, as long as it keeps coming."""
    _check_size(request.content_length or 0, largest)
    if request.content_type.startswith("multipart/"):
        message = "Send the file itself and not a form, as `curl -T FILE` does."
        raise refusal(web.HTTPBadRequest, message)
    return _pieces(request, largest)


async def _pieces(request: web.Request, largest: int) -> AsyncIterator[bytes]:
    size = 0
    while True:
        try:
            async with asyncio.timeout(_PATIENCE):
                piece = await request.content.read(_PIECE)
        # As a refusal, or whoever stores the file would take a lost connection for a disk fault.
        except (OSError, web.RequestPayloadError):
            raise refusal(web.HTTPBadRequest, _NOT_WHOLE) from None
        if not piece:
            return
        _check_size(size := size + len(piece), largest)
        yield piece


def _check_size(size: int, largest: int) -> None:
    if size > largest:
        error = web.HTTPRequestEntityTooLarge(largest, size)
        raise reworded(error, f"Send at most {largest:,} bytes.")
