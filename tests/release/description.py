"""An OpenAPI description: what a later one breaks of it, and whether an answer fits it."""

import math
import re

from jsonschema import Draft202012Validator, validators

# A later release may answer with further fields, and further words where there is a choice.
_Validator = validators.extend(Draft202012Validator, {"enum": lambda *_: ()})
_LOWER = ("minimum", "exclusiveMinimum", "minLength", "minItems")
_UPPER = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")


class Description:
    def __init__(self, document):
        self._components = document["components"]
        self.routes = {
            f"{method.upper()} {re.sub(r'{[a-z_]+}', '{}', path)}": operation
            for path, operations in document["paths"].items()
            for method, operation in operations.items()
        }

    def route_of(self, method, path):
        def fits(route):
            pattern = re.escape(route).replace(r"\{\}", "[^/]+")
            return re.fullmatch(pattern, f"{method} {path.partition('?')[0]}")

        return min(filter(fits, self.routes), key=lambda route: route.count("{}"))

    def check(self, answer, shape):
        """`shape` is a schema, or the name of one."""
        if isinstance(shape, str):
            shape = {"$ref": f"#/components/schemas/{shape}"}
        _Validator(shape | {"components": self._components}).validate(answer)

    def broken_by(self, later):
        for route, was in self.routes.items():
            if (now := later.routes.get(route)) is None:
                yield f"{route} is gone"
                continue
            yield from self._compare(later, _inputs(was), _inputs(now), route, sent=True)
            for status, answer in was["responses"].items():
                pair = _contents(answer), _contents(now["responses"].get(status, {}))
                yield from self._compare(later, *pair, f"{route} {status}", sent=False)

    def _compare(self, later, was, now, place, sent):
        """What a client sends may only widen. What it is answered may only narrow."""
        was, now = self._by_type(was), later._by_type(now)
        narrow, wide = (was, now) if sent else (now, was)
        for kind in narrow:
            if not wide.keys() & {kind, "any", "number" if kind == "integer" else kind}:
                yield f"{place} was {' or '.join(was)}, and is {' or '.join(now)}"
        for kind in was.keys() & now.keys():
            old, new = was[kind], now[kind]
            if sent and _narrowed(old, new):
                yield f"{place} takes fewer values"
            needed, needs = set(old.get("required", ())), set(new.get("required", ()))
            for key in needs - needed if sent else needed - needs:
                yield f"{place} {key} is {'now required' if sent else 'not always there'}"
            parts = _parts(new)
            for key, part in _parts(old).items():
                if key in parts:
                    yield from self._compare(later, part, parts[key], f"{place} {key}", sent)
                else:
                    yield f"{place} {key} is gone"

    def _by_type(self, schema):
        if "$ref" in schema:
            return self._by_type(self._components["schemas"][schema["$ref"].rpartition("/")[2]])
        if "anyOf" in schema:
            return {k: v for each in schema["anyOf"] for k, v in self._by_type(each).items()}
        return {schema.get("type", "any"): schema}


def _contents(message):
    """A message's media types, as the fields of an object."""
    kinds = {kind: each.get("schema", {}) for kind, each in message.get("content", {}).items()}
    return {"type": "object", "properties": kinds}


def _inputs(operation):
    """The body, query and headers, as the fields of an object."""
    inputs = {each["name"]: each for each in operation["parameters"] if each["in"] != "path"}
    if body := operation.get("requestBody"):
        inputs["body"] = {"required": body["required"], "schema": _contents(body)}
    return {
        "type": "object",
        "properties": {name: each["schema"] for name, each in inputs.items()},
        "required": [name for name, each in inputs.items() if each["required"]],
    }


def _parts(schema):
    inner = {key: schema.get(key) for key in ("items", "additionalProperties")}
    return schema.get("properties", {}) | {k: v for k, v in inner.items() if isinstance(v, dict)}


def _narrowed(old, new):
    return (
        any(new.get(key, -math.inf) > old.get(key, -math.inf) for key in _LOWER)
        or any(new.get(key, math.inf) < old.get(key, math.inf) for key in _UPPER)
        or ("enum" in new and not set(old.get("enum", [None])) <= set(new["enum"]))
    )
