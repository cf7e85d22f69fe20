"""Kinds of key, and reading a table so that one bad key hides nothing else.

A key with a fault is reported and left out, so it reads as its default. Keys that must be given
therefore default to None, and whoever resolves the table calls `require`.
"""

from collections.abc import Iterable, Iterator
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic.fields import FieldInfo

from controller.venue.faults import Place, closest, shown

Raw = dict[str, Any]


def _fold(value: object) -> object:
    return (
        value.strip().lower().replace("_", "-").replace(" ", "-")
        if isinstance(value, str)
        else value
    )


AnyCase = BeforeValidator(_fold)
Fraction = Annotated[float, Field(ge=0, le=1)]


class Table(BaseModel):
    """Each key's description completes the remedy "Set KEY to ...".

    No fault quotes the value of a key that has `repr=False`.
    """

    model_config = ConfigDict(strict=True, frozen=True, allow_inf_nan=False, defer_build=True)


T = TypeVar("T", bound=Table)


def key(wanted: str, default: object = None, **rules: Any) -> Any:
    return Field(default, description=wanted, **rules)


def whole(low: int, high: int, default: int | None = None, note: str = "") -> Any:
    return key(f"a whole number from {low} to {high}{note}", default, ge=low, le=high)


def number(low: float, high: float, default: float | None = None) -> Any:
    return key(f"a number from {low:g} to {high:g}", default, ge=low, le=high)


def flag(default: bool) -> Any:
    return key("true or false", default)


def choice(words: Iterable[str], default: str) -> Any:
    """For a key annotated with `AnyCase`."""
    *others, last = map(shown, words)
    return key(f"{', '.join(others)} or {last}", default)


def table(header: str) -> Any:
    return key(f"a table, headed [{header}]", {})


def tables(header: str) -> Any:
    return key(f"a list of tables, each headed [[{header}]] with double brackets", [])


def keys_of(kind: type[Table]) -> dict[str, FieldInfo]:
    """By their names in the file. One that is a word of Python, such as `from`, is an alias."""
    return {field.alias or name: field for name, field in kind.model_fields.items()}


def read(kind: type[T], raw: Raw, at: Place) -> T:
    known = keys_of(kind)
    values = {name: value for name, value in raw.items() if name in known}
    for name in raw:
        if name not in known:
            _unknown_key(name, list(known), raw, at)
    try:
        return kind.model_validate(values)
    except ValidationError as error:
        for name in dict.fromkeys(str(detail["loc"][0]) for detail in error.errors()):
            value = values.pop(name)
            remedy = f"Set it to {known[name].description}"
            if isinstance(value, str) and _fits_unquoted(kind, name, value):
                remedy = "Write it without the quotes"
            quoted = shown(value) if known[name].repr else "what is written here"
            at.fault(name, f"{name} cannot be {quoted}", remedy)
    return kind.model_validate(values)


def read_each(kind: type[T], raws: list[Raw], at: Place, header: str) -> Iterator[tuple[T, Place]]:
    for index, raw in enumerate(raws):
        name = raw.get("name")
        label = shown(name) if isinstance(name, str) else index + 1
        place = at.inside((header, index), f"{header} {label}")
        yield read(kind, raw, place), place


def require(given: Table, at: Place, *names: str) -> None:
    for name in names:
        if getattr(given, name) is None:
            field = type(given).model_fields[name]
            written = field.alias or name
            at.fault(written, f"{written} is missing", f"Add it, set to {field.description}")


def inherit(given: T, parent: Table, names: Iterable[str]) -> T:
    """`given`, with the parent's value for each of `names` that it does not set."""
    unset = set(names) - given.model_fields_set
    return given.model_copy(update={name: getattr(parent, name) for name in unset})


def _fits_unquoted(kind: type[Table], name: str, text: str) -> bool:
    try:
        kind.model_validate_json(f'{{"{name}": {text}}}')
    except ValueError:
        return False
    return text != "null"


def _unknown_key(name: str, known: list[str], raw: Raw, at: Place) -> None:
    unused = [each for each in known if each not in raw]
    if name in ("version", "fps"):
        remedy = "Move it to the top of the file, above the first table"
    elif meant := closest(name, unused) or closest(name, known):
        remedy = f"Did you mean {shown(meant)}? Correct it or remove it"
        if meant in unused:
            at.excuse(meant)
    else:
        remedy = f"Remove it, or use one of: {', '.join(known)}"
    at.fault(name, f"unknown key {shown(name)}", remedy)
