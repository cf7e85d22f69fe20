"""What each OSC address does, and the state that is sent back on the same addresses."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from unicodedata import normalize

from controller.link import messages as m
from controller.link.zones import Action, RemoteView
from controller.manager.remote.commands import Command, CommandError, Toggle
from controller.manager.remote.osc.packets import Message, Value
from controller.venue import show_names
from controller.venue.programme import LONGEST_FADE, Rgbw, rgbw

STATE = "/state"

_RESERVED = re.compile(r"[ #*,/?\[\]{}]")
_HEX = re.compile(r"#?((?:[0-9a-fA-F]{2}){3,4})")
_ROUNDING = 0.001
"""How far past its end a fader may be."""
_VERBS = "show, colour, rgb, level, on, off, toggle, switch or release"

Arguments = Sequence[object]


class Names:
    """Finds a name as it is, or as an address spells it, in any letter case."""

    def __init__(self, names: Iterable[str]) -> None:
        self.all = list(names)
        self._known = {_loose(name): name for name in self.all} | {n: n for n in self.all}

    def find(self, written: str) -> str | None:
        return self._known.get(written) or self._known.get(_loose(written))


def commands(message: Message, zones: Names, shows: Names) -> list[Command]:
    """None for a button's release, or for `STATE`. Raises `CommandError`."""
    arguments = message.arguments
    match message.address.removesuffix("/").split("/")[1:]:
        case ["state"]:
            return []
        case ["master"]:
            return [m.SetMaster(_number(arguments, 0, 1, "a level"))]
        case ["blackout"]:
            return [m.SetBlackout(_switch(arguments))]
        case ["zone", written, verb, *rest] if len(rest) < 2:
            if not (zone := zones.find(written)) and written != "*":
                raise CommandError("There is no such zone. `pixelgate zone list` names them.")
            named = [zone] if zone else zones.all
            if verb == "toggle" and not rest:
                return [Toggle(each, _fade(arguments, 1)) for each in named if _pressed(arguments)]
            if rest:
                action = _named_button(verb, rest[0], arguments, shows)
            else:
                action = _action(verb, arguments, shows)
            return [m.Act(each, action) for each in named] if action else []
    raise CommandError("Addresses begin with /zone/NAME/, or are /master, /blackout or /state.")


def state(view: RemoteView, offered: Mapping[str, list[str]]) -> dict[str, Value]:
    values: dict[str, Value] = {"/master": view.master, "/blackout": float(view.blackout)}
    for name, zone in view.zones.items():
        at, content = f"/zone/{_spelled(name)}", zone.content
        show = content if isinstance(content, str) else ""
        colour = bytes(round(n / 257) for n in content) if isinstance(content, tuple) else b""
        values[f"{at}/show"] = show
        values[f"{at}/colour"] = f"#{colour.hex()}".removesuffix("00") if colour else ""
        values[f"{at}/level"] = zone.level
        values[f"{at}/switch"] = values[f"{at}/on"] = float(zone.on)
        values[f"{at}/off"] = float(not zone.on)
        values[f"{at}/source"] = "console" if zone.console else zone.source
        playing = show_names.key(show) if zone.on else None
        for each in offered.get(name, ()):
            values[f"{at}/show/{_spelled(each)}"] = float(show_names.key(each) == playing)
    return values


def _action(verb: str, arguments: Arguments, shows: Names) -> Action | None:
    match verb, arguments:
        case "show", [str(name), *_]:
            return Action(shows.find(name) or name, fade=_fade(arguments, 1))
        case "show", [int(name), *_] if shows.find(str(name)):
            return Action(str(name), fade=_fade(arguments, 1))
        case "show", _:
            if _pressed(arguments):
                raise CommandError("It takes a show's name, as a string or in the address.")
            return None
        case "level", _:
            return Action(level=_number(arguments, 0, 1, "a level"), fade=_fade(arguments, 1))
        case "colour" | "color", [str(text), *others] if len(others) < 2:
            return Action(_hex(text), fade=_fade(arguments, 1))
        case "colour" | "color" | "rgb", _:
            full = 1 if verb == "rgb" else 255
            levels = [_number(arguments, n, full, "red, green and blue") for n in range(3)]
            return Action(rgbw([each * 255 / full for each in levels]), fade=_fade(arguments, 3))
        case "switch", _:
            return Action(on=_switch(arguments), fade=_fade(arguments, 1))
        case "on" | "off", _:
            action = Action(on=verb == "on", fade=_fade(arguments, 1))
        case "release", _:
            action = Action(release=True, fade=_fade(arguments, 1))
        case _:
            raise CommandError(f"After the zone's name comes {_VERBS}.")
    return action if _pressed(arguments) else None


def _named_button(verb: str, name: str, arguments: Arguments, shows: Names) -> Action | None:
    if verb not in ("show", "colour", "color"):
        raise CommandError("Only show and colour take a name in the address.")
    content = (shows.find(name) or name) if verb == "show" else _hex(name)
    return Action(content, fade=_fade(arguments, 1)) if _pressed(arguments) else None


def _as_number(arguments: Arguments, index: int) -> float | None:
    """Companion sends its variables as strings."""
    if index < len(arguments) and isinstance(value := arguments[index], int | float | str):
        with suppress(ValueError):
            return float(value)
    return None


def _number(arguments: Arguments, index: int, highest: float, what: str) -> float:
    number = _as_number(arguments, index)
    if number is None or not -_ROUNDING <= number <= highest + _ROUNDING:
        raise CommandError(f"It takes {what} from 0 to {highest}.")
    # OSC's floats have 32 bits, in which 0.8 is 0.800000012.
    return max(0.0, min(float(highest), round(number, 7)))


def _pressed(arguments: Arguments) -> bool:
    return _as_number(arguments, 0) != 0


def _switch(arguments: Arguments) -> bool:
    if (number := _as_number(arguments, 0)) is None or not number >= 0:
        raise CommandError("It takes 1 for on, or 0 for off.")
    return number > 0


def _fade(arguments: Arguments, index: int) -> float | None:
    given = index < len(arguments)
    return _number(arguments, index, LONGEST_FADE, "a fade in seconds") if given else None


def _hex(text: str) -> Rgbw:
    if not (found := _HEX.fullmatch(text.strip())):
        raise CommandError('It takes a colour such as "#ffa03c", or three numbers.')
    return rgbw(bytes.fromhex(found[1]))


@lru_cache(maxsize=1024)
def _spelled(name: str) -> str:
    return _RESERVED.sub("_", name)


def _loose(name: str) -> str:
    return normalize("NFC", _RESERVED.sub("_", name)).casefold()
