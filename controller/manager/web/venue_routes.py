"""The admin's routes: the venue file as text and as forms."""

import asyncio
import json
from collections.abc import Awaitable, Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial

from aiohttp import web

from controller.errors import StartError
from controller.manager.editing import forms
from controller.manager.editing.adoption import Newcomers
from controller.manager.editing.confine import unquoted
from controller.manager.editing.editor import Editor, Saved
from controller.manager.editing.errors import EditError, NoSuchTableError, StaleError
from controller.manager.editing.references import names_of
from controller.manager.editing.spelling import respelt
from controller.manager.editing.tables import SINGLE, Document
from controller.manager.editing.version import Version
from controller.manager.manager import Manager
from controller.manager.web import shapes
from controller.manager.web.api import PREFIX, Api
from controller.manager.web.guard import refusal
from controller.venue import limits
from controller.venue.faults import Fault, VenueError, shown

_VENUE = f"{PREFIX}/venue"
_INDEX = "{index:[0-9]{1,9}}"
_LARGEST_TEXT = 3 * limits.FILE_BYTES
"""JSON's escapes make a file longer."""
LARGEST_TABLE = 65_536


def add_venue_routes(api: Api, manager: Manager) -> None:
    editor, newcomers = Editor(manager), Newcomers()
    admin = partial(api.route, role="admin")
    saving = partial(admin, answer=shapes.Saved, if_match=True)

    async def file(version: Version) -> shapes.File:
        return {
            "name": editor.path.name,
            "text": await asyncio.to_thread(lambda: version.masked_text),
            "etag": await asyncio.to_thread(lambda: version.etag),
            "has_previous": await editor.has_previous(),
        }

    async def answer(change: Awaitable[Saved]) -> shapes.Saved:
        with refusals():
            version, venue, notes = await change
        return {**await file(version), "notes": notes, "warnings": _faults(venue.warnings)}

    async def edit(request: web.Request, change: Callable[[Document], str]) -> shapes.Saved:
        return await answer(
            editor.change(_etag(request), lambda text: change(Document(text, editor.path)))
        )

    @admin("GET", _VENUE, "The venue file", shapes.File)
    async def get_venue(_: web.Request) -> shapes.File:
        with refusals():
            return await file(await editor.read())

    @saving("PUT", _VENUE, "Apply and save a text", body=shapes.Text, largest=_LARGEST_TEXT)
    async def put_venue(request: web.Request, body: shapes.Text) -> shapes.Saved:
        return await answer(editor.change(_etag(request), lambda _: body.text))

    @admin(
        "POST",
        f"{_VENUE}/validate",
        "Check a text",
        shapes.Verdict,
        body=shapes.Text,
        largest=_LARGEST_TEXT,
    )
    async def validate(_: web.Request, body: shapes.Text) -> shapes.Verdict:
        with refusals():
            try:
                venue = await editor.validate(body.text)
            except VenueError as error:
                return {"valid": False, "faults": _faults(error.faults), "warnings": []}
        return {"valid": True, "faults": [], "warnings": _faults(venue.warnings)}

    @saving("POST", f"{_VENUE}/revert", "Apply and save the previous version")
    async def revert(request: web.Request) -> shapes.Saved:
        return await answer(editor.revert(_etag(request)))

    @admin("POST", f"{_VENUE}/reload", "Apply the file as it is on disk", shapes.Saved)
    async def reload(_: web.Request) -> shapes.Saved:
        return await answer(editor.reload())

    @admin("GET", f"{_VENUE}/forms", "The tables that forms edit", shapes.Forms)
    async def get_forms(_: web.Request) -> shapes.Forms:
        boards = list(manager.plan.boards)
        with refusals():
            return await asyncio.to_thread(_forms, await editor.read(), editor, boards)

    setting = partial(saving, body=shapes.Values, largest=LARGEST_TABLE)

    def add_table_routes(kind: str) -> None:
        one = f"{_VENUE}/{kind}" if kind in SINGLE else f"{_VENUE}/{kind}/{_INDEX}"

        @setting("PATCH", one, f"Change a {kind} table")
        async def update(request: web.Request, body: shapes.Values) -> shapes.Saved:
            _check_keys(kind, body)
            index, new, old = _index(request), body.values.get("name"), None

            def change(document: Document) -> str:
                nonlocal old
                text = document.update(kind, index, body.values)
                old = new and document.tables(kind)[index].get("name")
                return text

            before = await manager.zones.states() if new else {}
            saved = await edit(request, change)
            if isinstance(old, str) and isinstance(new, str) and old != new:
                await manager.zones.follow_renaming(before, kind, old, new)
            return saved

        if kind in SINGLE:
            return

        @setting("POST", f"{_VENUE}/{kind}", f"Add a {kind} table")
        async def add(request: web.Request, body: shapes.Values) -> shapes.Saved:
            _check_keys(kind, body)
            return await edit(request, lambda document: document.add(kind, body.values))

        @saving("DELETE", one, f"Remove a {kind} table")
        async def remove(request: web.Request) -> shapes.Saved:
            return await edit(request, lambda document: document.remove(kind, _index(request)))

    for kind in forms.KINDS:
        add_table_routes(kind)

    @saving("POST", f"{_VENUE}/schedule/{_INDEX}/move", "Reorder the schedule", body=shapes.Move)
    async def move(request: web.Request, body: shapes.Move) -> shapes.Saved:
        index = _index(request)
        return await edit(request, lambda document: document.move("schedule", index, body.to))

    @admin("GET", f"{PREFIX}/adoptable", "Boards that the venue lacks", shapes.Adoptable)
    async def get_adoptable(_: web.Request) -> shapes.Adoptable:
        return {
            "boards": [
                {"description": found.description, "problem": found.problem, "values": values}
                for found, values in await newcomers.find(manager.venue)
            ]
        }


def _forms(version: Version, editor: Editor, boards: list[str]) -> shapes.Forms:
    document = Document(version.masked_text, editor.path)
    chips = [name for chip in document.tables("chip") if isinstance(name := chip.get("name"), str)]
    tables = {}
    for kind in forms.KINDS:
        # A file that was edited on disk may hold what JSON cannot: dates, inf and nan.
        plain = json.loads(json.dumps(document.tables(kind), default=str), parse_constant=str)
        tables[kind] = [shapes.FormTable(index=n, values=each) for n, each in enumerate(plain)]
    named = [*document.tables("chain"), *document.tables("matrix")]
    return {
        "etag": version.etag,
        "fields": {kind: forms.fields(kind, boards, chips) for kind in forms.DESCRIBED},
        "tables": tables,
        "respelt": {
            kind: list(map(respelt, document.tables(kind))) for kind in ("look", "schedule")
        },
        "chain_names": list(filter(None, map(names_of, named))),
    }


def _index(request: web.Request) -> int:
    return int(request.match_info.get("index", 0))


def _check_keys(kind: str, body: shapes.Values) -> None:
    for key, value in body.values.items():
        if value is not None and key not in forms.properties(kind):
            known = ", ".join(forms.properties(kind))
            raise refusal(web.HTTPBadRequest, f"A {kind} has no field {shown(key)}. Use: {known}.")


def _etag(request: web.Request) -> str:
    # A proxy that compresses marks it as weak, and a shell eats its quotes.
    return '"{}"'.format(request.headers["If-Match"].removeprefix("W/").strip('"'))


def _faults(faults: Iterable[Fault]) -> list[shapes.Fault]:
    return [
        {
            "line": f.line,
            "subject": f.subject,
            "problem": unquoted(f.problem),
            "remedy": f.remedy,
            "keys": list(f.keys),
        }
        for f in faults
    ]


@contextmanager
def refusals() -> Iterator[None]:
    try:
        yield
    except VenueError as error:
        faults = _faults(error.faults)
        message = "The venue file has faults, so nothing was changed."
        raise refusal(web.HTTPUnprocessableEntity, message, faults=faults) from None
    except StaleError as error:
        raise refusal(web.HTTPPreconditionFailed, str(error)) from None
    except NoSuchTableError as error:
        raise refusal(web.HTTPNotFound, str(error)) from None
    except (EditError, StartError) as error:
        raise refusal(web.HTTPConflict, str(error)) from None
