"""The fields of the board and chain forms, read from the venue file's schema."""

from collections.abc import Iterable
from functools import cache
from typing import Any, Literal

from typing_extensions import TypedDict

from controller.venue import schema as tables
from controller.venue.tables import Table
from outputs import gds5908
from outputs.chips import CHIPS
from outputs.drivers import DRIVERS

KINDS: dict[str, type[Table]] = {
    "board": tables.BoardTable,
    "chain": tables.ChainTable,
    "zone": tables.ZoneTable,
    "look": tables.LookTable,
    "playlist": tables.PlaylistTable,
    "schedule": tables.WindowTable,
    "site": tables.SiteTable,
    "http": tables.HttpTable,
}
DESCRIBED = ("board", "chain")
"""The page has a form of its own for each of the others."""

_REQUIRED = {"board": ("name", "driver"), "chain": ("name", "board", "port", "chip")}
_USUAL = ("pixels", "universe", "channel", "depth")
_TYPES: dict[str, Any] = {"string": "text", "array": "list", "object": "text"}
# What each key is for. What it accepts is said once, in the schema.
_MEANINGS = {
    "board": {
        "name": "what chains and findings call this board",
        "driver": "the kind of board",
        "serial": "which USB device it is",
        "device": "which serial port it is on, in place of a serial",
        "baud": "the speed that the board is set to",
        "firmware": "which of its maker's firmwares it runs",
        "on_host_loss": "what it shows once the controller has gone",
        "host": "the computer that it is plugged into, if there are several",
        "count": "makes this many virtual boards, numbered from 1",
    },
    "chain": {
        "name": "what the page and findings call this chain",
        "board": "the board that it is wired to",
        "port": "the board's output that it is wired to",
        "chip": "the kind of LED",
        "pixels": "how many LEDs are lit",
        "universe": "the universe of the first pixel",
        "channel": "the DMX channel of the first pixel",
        "depth": "bits per colour, as the console sends them",
        "order": "colour order on the data line; set it if red shows as green",
        "reverse": "the first pixel is the LED furthest from the board",
        "backup_port": "a second port, wired to a GDS5908's backup input",
        "null_pixels": "dark LEDs before the first lit one",
        "gamma": "above 1, low levels are dimmer and fades look more even",
        "curve": "a measured brightness curve, in place of gamma",
        "colour_temperature_k": "the white to imitate, in kelvin; lower is warmer",
        "extract_white": "make an RGBW chip's white from the console's R, G and B",
        "smooth": "turn the steps of a fade into ramps",
        "dither": "show finer levels on an 8-bit chip",
        "brightness": "dims the whole chain",
        "white_balance": "dims each colour, to take a tint out of white",
        "mode": "which input a GDS5908 listens to",
        "current_ma": "a GDS5908's drive current, in mA",
        "on_loss": "what it shows while the console is silent",
        "loss_fade_s": 'seconds to black, when on loss is "fade"',
        "loss_colour": 'the colour, when on loss is "colour"',
        "loss_show": 'the scene or show to loop, when on loss is "show"',
        "start_show": "the scene or show to loop from start-up, until the console sends",
        "ddp_offset": "where it starts in DDP's buffer, in place of a universe",
        "universe_size": "channels used in each universe; pixels may then straddle two",
        "fine_first": "at 16 bits, the fine slot comes before the coarse one",
        "zigzag": "reverses every second run of this many LEDs",
        "group": "LEDs that show each pixel of the console",
        "place": "where it hangs, for effects and the map; x runs to the right, and y down",
        "count": "makes this many like chains, on the following ports",
    },
}


class FormField(TypedDict):
    key: str
    type: Literal["text", "integer", "number", "boolean", "list"]
    meaning: str
    help: str
    default: Any
    required: bool
    choices: list[Any] | None
    minimum: float | None
    maximum: float | None


def fields(kind: str, boards: Iterable[str], own_chips: Iterable[str]) -> list[FormField]:
    """The required ones come first, then the usual."""
    choices = {
        "board": list(boards),
        "chip": list(dict.fromkeys([*own_chips, *CHIPS])),
        "driver": list(DRIVERS),
        "mode": list(gds5908.MODES),
    }
    found = []
    for key, schema in properties(kind).items():
        plain = schema.get("anyOf", [schema])[0]
        field: FormField = {
            "key": key,
            "type": _TYPES.get(plain["type"]) or plain["type"],
            "meaning": _MEANINGS[kind].get(key, ""),
            "help": schema["description"].replace(", in quotes", "").replace(" in quotes", ""),
            "default": None if plain["type"] == "object" else schema.get("default"),
            "required": key in _REQUIRED[kind],
            "choices": choices.get(key, plain.get("enum")),
            "minimum": plain.get("minimum"),
            "maximum": plain.get("maximum"),
        }
        found.append(field)
    return found


@cache
def properties(kind: str) -> dict[str, Any]:
    """The JSON schema of each key that a form may set."""
    schemas = KINDS[kind].model_json_schema()["properties"]
    order = dict.fromkeys([*_REQUIRED.get(kind, ()), *_USUAL, *schemas])
    return {key: schemas[key] for key in order if key in schemas and key != "segment"}
