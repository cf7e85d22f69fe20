"""Commands and state, in the form of Home Assistant's JSON light."""

import json
from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from controller.link.zones import Action, RemoteView, ZoneState
from controller.manager.diagnosis.finding import Finding
from controller.manager.editing.confine import unquoted
from controller.manager.remote.commands import CommandError
from controller.venue.programme import LONGEST_FADE, Programme, rgbw

_LONGEST_STATE = 255
"""Home Assistant's limit for a sensor."""
_WHITE = (0xFFFF, 0xFFFF, 0xFFFF)
_SWITCH = {b"ON": True, b"OFF": False}
_EXAMPLE = 'It takes ON, OFF, RELEASE, or JSON such as {"effect": "warm", "brightness": 128}.'

_Byte = Annotated[float, Field(ge=0, le=255)]
_Capitals = BeforeValidator(lambda value: value.upper() if isinstance(value, str) else value)


class _Colour(BaseModel):
    r: _Byte
    g: _Byte
    b: _Byte
    w: _Byte = 0


class _Light(BaseModel):
    """Other keys, such as `flash`, are passed over."""

    model_config = ConfigDict(allow_inf_nan=False)

    state: Annotated[Literal["ON", "OFF"], _Capitals] | None = None
    brightness: _Byte | None = None
    effect: str | None = None
    color: _Colour | None = None
    transition: float | None = Field(None, ge=0, le=LONGEST_FADE)
    release: bool = False


def action(payload: bytes) -> Action:
    """Raises `CommandError`, as do `switch` and `level`."""
    if (word := payload.strip().upper()) in (*_SWITCH, b"RELEASE"):
        return Action(on=_SWITCH.get(word), release=word == b"RELEASE")
    try:
        light = _Light.model_validate_json(payload)
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(map(str, first["loc"]))
        raise CommandError(f"{where}: {first['msg']}." if where else _EXAMPLE) from None
    colour = rgbw([value for _, value in light.color]) if light.color else None
    wanted = Action(
        content=light.effect or colour,
        level=None if light.brightness is None else light.brightness / 255,
        on=None if light.state is None else light.state == "ON",
        release=light.release,
        fade=light.transition,
    )
    if wanted == Action(fade=light.transition):
        raise CommandError(_EXAMPLE)
    return wanted


def switch(payload: bytes) -> bool:
    if (on := _SWITCH.get(payload.strip().upper())) is None:
        raise CommandError("It takes ON or OFF.")
    return on


def level(payload: bytes) -> float:
    try:
        if 0 <= (number := float(payload)) <= 1:
            return number
    except ValueError:
        pass
    raise CommandError("It takes a number from 0 to 1.")


def light_state(zone: ZoneState, programme: Programme) -> str:
    """Home Assistant wants a colour at all times, so a show gives its first, or white."""
    content, colour = zone.content, None
    if isinstance(content, str):
        defined = programme.definition(content)
        content, colours = (defined.name if defined else content), getattr(defined, "colours", ())
        colour = colours[0] if colours else None
    elif content:
        content, colour = None, content
    return json.dumps(
        {
            "state": "ON" if zone.on else "OFF",
            "brightness": max(round(zone.level * 255), int(zone.level > 0)),
            "color_mode": "rgb",
            "color": {k: round(n / 257) for k, n in zip("rgb", colour or _WHITE, strict=False)},
            "effect": content,
            "source": zone.source,
        }
    )


def health(findings: Sequence[Finding], view: RemoteView) -> str:
    """`findings` come worst first."""
    serious = [each for each in findings if each.severity != "info"]
    return json.dumps(
        {
            "health": serious[0].severity if serious else "ok",
            "problem": unquoted(serious[0].problem)[:_LONGEST_STATE] if serious else None,
            "findings": sorted({each.code for each in serious}),
            "master": view.master,
            "blackout": view.blackout,
        }
    )
