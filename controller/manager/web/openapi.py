"""The OpenAPI description, made from the routes' declarations."""

import re
from collections.abc import Sequence
from typing import Any

from pydantic import TypeAdapter

from controller.manager.web import shapes
from controller.manager.web.api import BINARY, Route
from controller.release import VERSION

Json = dict[str, Any]
_PARAMETER = re.compile(r"\{(\w+)(:[^/]+)?\}")


def describe(routes: Sequence[Route]) -> Json:
    used = [shapes.Refusal, shapes.Faulty, *(k for r in routes for k in (r.answer, r.body))]
    kinds = dict.fromkeys(kind for kind in used if isinstance(kind, type))
    found, shared = TypeAdapter.json_schemas(
        [(kind, "validation", TypeAdapter(kind)) for kind in kinds],
        ref_template="#/components/schemas/{model}",
    )
    contents: dict[object, Json] = {
        kind: {"content": {"application/json": {"schema": schema}}}
        for (kind, _), schema in found.items()
    }
    paths: dict[str, Json] = {}
    for route in routes:
        path = paths.setdefault(_PARAMETER.sub(r"{\1}", route.path), {})
        path[route.method.lower()] = _operation(route, contents)
    return {
        "openapi": "3.1.0",
        "info": {"title": "pixelgate", "version": VERSION},
        "paths": paths,
        "components": {
            "schemas": shared["$defs"],
            "securitySchemes": {"password": {"type": "http", "scheme": "basic"}},
        },
    }


def _operation(route: Route, contents: dict[object, Json]) -> Json:
    parameters = [
        _parameter(name, "path", {"type": "integer" if digits else "string"})
        for name, digits in _PARAMETER.findall(route.path)
    ]
    for name, choices in route.query:
        among = {"enum": list(choices)} if choices else {}
        parameters.append(_parameter(name, "query", {"type": "string", **among}))
    responses = {"default": {"description": "A refusal", **contents[shapes.Refusal]}}
    if route.answer:
        content = contents.get(route.answer) or {"content": {route.answer: {}}}
        responses["200"] = {"description": "Done", **content}
    else:
        responses["101"] = {"description": "A WebSocket"}
    if route.if_match:
        parameters.append(_parameter("If-Match", "header", {"type": "string"}))
    if route.answer in (shapes.Saved, shapes.Forms) or issubclass(
        route.body or object, shapes.Values
    ):
        responses["422"] = {"description": "The venue has faults", **contents[shapes.Faulty]}
    operation: Json = {"summary": route.summary, "parameters": parameters, "responses": responses}
    if route.body:
        required = any(field.is_required() for field in route.body.model_fields.values())
        operation["requestBody"] = {"required": required, **contents[route.body]}
    if route.upload:
        operation["requestBody"] = {"required": True, "content": {BINARY: {}}}
    if route.role:
        operation["security"] = [{"password": [route.role]}]
    return operation


def _parameter(name: str, place: str, schema: Json) -> Json:
    return {"name": name, "in": place, "required": place != "query", "schema": schema}
