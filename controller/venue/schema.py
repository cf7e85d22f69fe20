"""Every key of the venue file. A new key is a line here and its use where the table is resolved."""

import re
from collections.abc import Callable
from datetime import date, time
from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, Field

from controller.venue import limits, times
from controller.venue.control import FOOTPRINT
from controller.venue.programme import FADE_SECONDS, LONGEST_FADE
from controller.venue.tables import (
    AnyCase,
    Fraction,
    Raw,
    Table,
    choice,
    flag,
    key,
    number,
    table,
    tables,
    whole,
)
from outputs import gds5908
from protocols.wire import artnet, ddp
from protocols.wire.packets import SLOTS
from protocols.wire.sacn import HIGHEST_UNIVERSE

VERSION = 1
DEFAULT_NODE_NAME = "pixelgate"


def _fit_for_url(name: str) -> str:
    """A name is one segment of a route, and the router takes no braces."""
    if name in ("", ".", "..") or set(name) & set("/\\{}"):
        raise ValueError("not a path segment")
    # Joiners are part of ordinary Persian and Indic words, and of emoji.
    if not re.sub("(?<=.)[\u200c\u200d]", "", name).isprintable() or name != name.strip():
        raise ValueError("has characters that cannot be seen")
    return name


def _known_mode(mode: str) -> str:
    if mode not in gds5908.MODES:
        raise ValueError("not a mode")
    return mode


def _colour_order(order: str) -> str:
    order = order.strip().upper()
    if sorted(order) not in (sorted("RGB"), sorted("RGBW")):
        raise ValueError("not a colour order")
    return order


def _readable_by(parse: Callable[[Any], object]) -> AfterValidator:
    def check(value: object) -> object:
        parse(value)
        return value

    return AfterValidator(check)


Time = Annotated[str | time, _readable_by(times.time_of_day)]
Date = Annotated[str | date, _readable_by(times.calendar_day)]
Weekdays = Annotated[str, _readable_by(times.weekdays)]
Name = Annotated[str, Field(max_length=limits.NAME_LENGTH), AfterValidator(_fit_for_url)]
Order = Annotated[str, AfterValidator(_colour_order)]
Milliamps = Annotated[float, Field(ge=gds5908.LOWEST_MA, le=gds5908.HIGHEST_MA)]
Loss = Literal["hold", "black"]
ChainLoss = Literal["hold", "black", "fade", "colour", "show"]
Gamma = Annotated[float, Field(ge=0.1, le=10)]
LookColour = (
    Annotated[list[Annotated[float, Field(ge=0, le=255)]], Field(min_length=3, max_length=4)]
    | Annotated[str, Field(pattern="^#([0-9a-fA-F]{2}){3,4}$")]
)
Merge = Literal["htp", "ltp"]
Corner = Literal["top-left", "top-right", "bottom-left", "bottom-right"]
Direction = Literal["rows", "columns"]
Coordinate = Annotated[float, Field(ge=-limits.COORDINATE, le=limits.COORDINATE)]
Point = Annotated[list[Coordinate], Field(min_length=2, max_length=2)]
Radius = Annotated[float, Field(gt=0, le=limits.COORDINATE)]

_NAME = f"1 to {limits.NAME_LENGTH} characters in quotes, without / \\ {{ }} or spaces at the ends"
_ORDER = 'the letters R, G, B and perhaps W, each once, such as "GRB"'
_LISTEN = 'an address of this machine, with or without a port, such as "0.0.0.0" or "10.0.0.2:7000"'
_PATH = r"^[^\x00-\x1f]+$"
_PEM = "the path of a PEM file, in quotes"
_TOPIC = 'words of letters, digits, dots, dashes or _, with / between them, such as "{}"'
_LEVELS = r"^[\w.-]+(/[\w.-]+)*$"
_BOARD = "the name of a [[board]], in quotes"
_SHOW = "the name of a look, playlist, scene, recording or sequence, in quotes"
_CHAINS = 'a list of names of chains or matrices, such as ["left", "right"]'
_RANGE = f"with no number beyond {limits.COORDINATE:,} either way"
_PLACE = "a shape in braces, such as { line = [[0, 0], [5, 0]] }"
_TIME = (
    'a time such as "18:30", or "dawn", "sunrise", "sunset" or "dusk", '
    f'perhaps moved by up to {limits.SUN_OFFSET_HOURS} hours, as in "sunset-00:30"'
)
_DATE = 'a month and day for every year, such as "12-24", or one date, such as "2027-12-24"'
_SHOW_NAME = 'a name in quotes, such as "warm"'
_PORT = "the number of a port on the board, from 1"


class VenueTable(Table):
    version: int = key(str(VERSION), VERSION, ge=1)
    fps: float = number(1, 1000, 44.0)
    merge: Annotated[Merge, AnyCase] = choice(get_args(Merge), "htp")
    http: Raw = table("http")
    artnet: Raw = table("artnet")
    sacn: Raw = table("sacn")
    ddp: Raw = table("ddp")
    osc: Raw = table("osc")
    mqtt: Raw = table("mqtt")
    shows: Raw = table("shows")
    chip: list[Raw] = tables("chip")
    board: list[Raw] = tables("board")
    chain: list[Raw] = tables("chain")
    matrix: list[Raw] = tables("matrix")
    supply: list[Raw] = tables("supply")
    zone: list[Raw] = tables("zone")
    site: Raw = table("site")
    schedule: list[Raw] = tables("schedule")
    look: list[Raw] = tables("look")
    playlist: list[Raw] = tables("playlist")


class ListenerTable(Table):
    listen: str | None = key(_LISTEN)


class HttpTable(ListenerTable):
    hosts: list[Annotated[str, Field(pattern=r"^[A-Za-z0-9_][A-Za-z0-9_.-]{0,252}$")]] = key(
        'a list of up to 64 host names without ports, such as ["leds.example.org"]',
        [],
        max_length=64,
    )
    tls_certificate: str | None = key(_PEM, max_length=1024, pattern=_PATH)
    tls_key: str | None = key(_PEM, max_length=1024, pattern=_PATH)


class GuardedTable(ListenerTable):
    allow: list[str] = key(
        'a list of up to 64 addresses or networks, such as ["10.0.0.5", "10.1.0.0/24"]',
        [],
        min_length=1,
        max_length=64,
    )


class ProtocolTable(GuardedTable):
    enabled: bool = flag(True)
    timeout_s: float = number(0.1, 3600, 2.5)


class ArtNetTable(ProtocolTable):
    timeout_s: float = number(0.1, 3600, 10.0)
    first_address: int = whole(0, artnet.HIGHEST_ADDRESS, 0)
    name: str = key(
        "up to 17 plain letters, digits or signs, in quotes",
        DEFAULT_NODE_NAME,
        pattern="^[ -~]{1,17}$",
    )


class SacnTable(ProtocolTable):
    multicast: bool = flag(True)
    ipv6: bool = flag(True)
    sampling_s: float = number(0, 10, 1.5)
    obey_force_sync: bool = flag(False)
    interfaces: list[Annotated[str, Field(min_length=1)]] = key(
        'a list of interface names or addresses, such as ["eth0"]', []
    )


class OscTable(GuardedTable):
    feedback: list[str] = key(
        'a list of up to 16 addresses with ports, such as ["10.0.0.5:9001"]', [], max_length=16
    )
    reply_port: int | None = whole(1, 2**16 - 1)


class MqttTable(Table):
    broker: str | None = key(
        'the name or address of the broker, perhaps with a port, such as "10.0.0.2:1883"',
        repr=False,
    )
    username: str | None = key("a user name, in quotes", max_length=256, pattern=_PATH)
    password: str | None = key("up to 1,024 characters, in quotes", max_length=1024, repr=False)
    password_file: str | None = key(
        "the path of a file that holds the password, in quotes", max_length=1024, pattern=_PATH
    )
    tls: bool | None = key("true or false")
    ca_file: str | None = key(_PEM, max_length=1024, pattern=_PATH)
    topic: str = key(_TOPIC.format("pixelgate/foyer"), "pixelgate", max_length=128, pattern=_LEVELS)
    discovery: bool = flag(True)
    discovery_prefix: str = key(
        _TOPIC.format("homeassistant"), "homeassistant", max_length=128, pattern=_LEVELS
    )


class ShowsTable(Table):
    start_wait_s: float | None = number(0, 3600)
    map: list[Raw] = key("up to 256 tables, each headed [[shows.map]]", [], max_length=256)


class MapTable(Table):
    first_channel: int = whole(1, 2**24, 1)
    channels: int | None = whole(1, 2**24)
    universe: int | None = whole(1, HIGHEST_UNIVERSE)
    universe_size: int | None = whole(1, SLOTS)
    ddp_offset: int | None = whole(0, ddp.HIGHEST_OFFSET, note=" (in bytes)")


class ChipTable(Table):
    name: Name | None = key(_NAME)
    like: str | None = key('the name of a chip, such as "ws2812"')
    order: Order | None = key(_ORDER)
    bits: Literal[8, 16] | None = key("8 or 16")
    t0h_ns: int | None = whole(50, 10_000)
    t1h_ns: int | None = whole(50, 10_000)
    period_ns: int | None = whole(200, 20_000)
    reset_us: int | None = whole(1, 10_000)
    colour_ma: float = number(0, 10_000, 20.0)
    idle_ma: float = number(0, 1000, 1.0)
    refresh_ms: int | None = whole(10, 60_000)
    header: str = key(
        'up to 32 bytes in hexadecimal, such as "ff 00 a5"',
        "",
        pattern=r"^( *[0-9a-fA-F]{2}){0,32} *$",
    )


class BoardTable(Table):
    name: Name | None = key(_NAME)
    driver: Annotated[str | None, AnyCase] = key(
        '"usb", a stock board such as "expander", or "virtual" to run without hardware'
    )
    host: Annotated[str, AfterValidator(str.lower)] | None = key(
        'a name for its computer, of letters, digits, dots, dashes or _, such as "stage-left"',
        pattern=r"^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$",
    )
    serial: str | None = key(
        "the serial that `pixelgate boards` shows, in quotes", min_length=1, max_length=126
    )
    device: str | None = key(
        'the path that `pixelgate boards` shows, such as "/dev/ttyUSB0" or "COM3"',
        max_length=1024,
        pattern=_PATH,
    )
    # Far enough above 1200, at which a Pico or a Leonardo leaves its firmware for the loader.
    baud: int | None = whole(9600, 12_000_000)
    firmware: Annotated[str | None, AnyCase] = key('the firmware on the board, such as "v2"')
    on_host_loss: Annotated[Loss, AnyCase] = choice(get_args(Loss), "hold")
    count: int | None = whole(1, limits.BOARDS)


class InputKeys(Table):
    """Where the console sends pixels, and in what form."""

    universe: int | None = whole(
        1, HIGHEST_UNIVERSE, note=" (Art-Net's 0 is universe 1, unless first_address is set)"
    )
    ddp_offset: int | None = whole(0, ddp.HIGHEST_OFFSET, note=" (in bytes)")
    channel: int = whole(1, SLOTS, 1)
    universe_size: int | None = whole(1, SLOTS)
    depth: Literal[8, 16] = key("8 or 16", 8)
    fine_first: bool = flag(False)


class OutputKeys(Table):
    """What hangs on a port, and how it is driven."""

    name: Name | None = key(_NAME)
    board: str | None = key(_BOARD)
    port: int | None = key(_PORT, ge=1, lt=2**16)
    backup_port: int | None = key(_PORT, ge=1, lt=2**16)
    chip: str | None = key('the name of a chip, such as "ws2816"')
    order: Order | None = key(_ORDER)
    null_pixels: int = whole(0, limits.CHAIN_PIXELS, 0)
    gamma: Gamma | Annotated[list[Gamma], Field(min_length=3, max_length=4)] = key(
        "a number from 0.1 to 10, or one for each colour, such as [2.2, 2.4, 2.0]", 1.0
    )
    curve: str | None = key("the path of a CSV file, in quotes", max_length=1024, pattern=_PATH)
    colour_temperature_k: float | None = number(2000, 15_000)
    extract_white: bool = flag(False)
    smooth: bool = flag(False)
    dither: bool = flag(False)
    brightness: float = number(0, 1, 1.0)
    white_balance: list[Fraction] | None = key(
        "a number from 0 to 1 for each colour, such as [1.0, 0.8, 0.7]", min_length=3, max_length=4
    )
    mode: Annotated[str, AnyCase, AfterValidator(_known_mode)] = choice(gds5908.MODES, "normal")
    current_ma: list[Milliamps] = key(
        f"[red, green, blue], each from {gds5908.LOWEST_MA:g} to {gds5908.HIGHEST_MA:g}",
        list(gds5908.DEFAULT_MA),
        min_length=3,
        max_length=3,
    )
    on_loss: Annotated[ChainLoss, AnyCase] = choice(get_args(ChainLoss), "hold")
    loss_fade_s: float = number(0.1, 3600, 3.0)
    loss_colour: list[Annotated[int, Field(ge=0, le=255)]] | None = key(
        "a level from 0 to 255 for each colour, such as [255, 160, 60]", min_length=3, max_length=4
    )
    loss_show: str | None = key(_SHOW)
    start_show: str | None = key(_SHOW)


class SupplyTable(Table):
    name: Name | None = key(_NAME)
    amps: float | None = number(0.01, 100_000)
    chains: list[str] | None = key(_CHAINS, min_length=1)


class ControlTable(Table):
    universe: int | None = whole(1, HIGHEST_UNIVERSE)
    channel: int = whole(1, SLOTS - FOOTPRINT + 1, 1, f", as it takes {FOOTPRINT} channels")


class ZoneTable(Table):
    name: Name | None = key(_NAME)
    chains: list[str] | None = key(_CHAINS, min_length=1)
    control: Raw | None = key("a table such as { universe = 100, channel = 1 }")
    fade_s: float = number(0, LONGEST_FADE, FADE_SECONDS)
    shows: list[str] | None = key(
        'a list of up to 64 shows for the staff page, such as ["warm", "party"]', max_length=64
    )


class PlaceTable(Table):
    """Where LEDs hang, in any one unit. x runs to the right, and y down."""

    line: list[Point] | None = key(
        f"two or more points, such as [[0, 0], [5, 0]], {_RANGE}", min_length=2
    )
    leds: list[Annotated[int, Field(ge=1, le=limits.PIXELS)]] | None = key(
        "the number of the LED at each point of the line, such as [1, 40, 60]"
    )
    centre: Point | None = key(f"a point, such as [2, 1.5], {_RANGE}")
    radius: Radius | Annotated[list[Radius], Field(min_length=2, max_length=2)] | None = key(
        f"a number above 0 and up to {limits.COORDINATE:,}, or [across, down] for an oval"
    )
    start_deg: float = number(-360, 360, 0.0)
    sweep_deg: float = number(-360, 360, 360.0)
    rectangle: list[Point] | None = key(
        f"two opposite corners, such as [[0, 0], [4, 3]], {_RANGE}", min_length=2, max_length=2
    )
    corners: list[Point] | None = key(
        f"four points, such as [[1, 0], [3, 0], [4, 3], [0, 3]], {_RANGE}",
        min_length=4,
        max_length=4,
    )
    points: list[Point] | None = key(
        f"a point for each LED, such as [[0, 0], [1, 0.5]], {_RANGE}", min_length=1
    )
    step: Point | None = key(f"[right, down] from one chain to the next, such as [0, 1], {_RANGE}")


class SiteTable(Table):
    time_zone: str | None = key('the name of a time zone, such as "Europe/Berlin"', max_length=64)
    latitude: float | None = key("degrees from -90 to 90, with south negative", ge=-90, le=90)
    longitude: float | None = key("degrees from -180 to 180, with west negative", ge=-180, le=180)


class WindowTable(Table):
    show: str | None = key(_SHOW)
    zones: list[str] | None = key(
        'a list of names of zones, such as ["bar"]', min_length=1, max_length=limits.ZONES
    )
    from_: Time | None = key(_TIME, alias="from")
    until: Time | None = key(_TIME)
    days: Annotated[list[Weekdays], Field(min_length=1, max_length=7)] | Weekdays | None = key(
        'a list of days, such as ["fri", "sat"] or ["mon-thu"]'
    )
    first_date: Date | None = key(_DATE)
    last_date: Date | None = key(_DATE)
    level: float = number(0, 1, 1.0)
    fade_s: float | None = number(0, 3600)
    max_hours: float | None = number(1, 24)


class LookTable(Table):
    name: str | None = key(_SHOW_NAME)
    colour: LookColour | None = key(
        'a level from 0 to 255 for each colour, such as [255, 160, 60], or "#ffa03c"'
    )
    colour_temperature_k: float | None = number(2000, 15_000)
    effect: Annotated[str | None, AnyCase] = key('the name of an effect, such as "wave"')
    colours: list[LookColour] | None = key(
        f'a list of 1 to {limits.LOOK_COLOURS} colours, such as [[255, 160, 60], "#2000ff"]',
        min_length=1,
        max_length=limits.LOOK_COLOURS,
    )
    speed: float = number(0, 20, 1.0)
    size: float = number(0.01, 20, 1.0)
    direction: float = key(
        "degrees from -360 to 360: 0 is to the right, 90 down, 180 left and 270 up",
        0.0,
        ge=-360,
        le=360,
    )


class TimingKeys(Table):
    seconds: float = number(0.5, 86_400, 60.0)
    fade_s: float = number(0, 3600, FADE_SECONDS)


class EntryTable(TimingKeys):
    show: str | None = key(_SHOW)


class PlaylistTable(TimingKeys):
    name: str | None = key(_SHOW_NAME)
    entries: list[Raw | str] | None = key(
        f"a list of 1 to {limits.PLAYLIST_ENTRIES} shows, "
        'such as ["warm", { show = "party", seconds = 30 }]',
        min_length=1,
        max_length=limits.PLAYLIST_ENTRIES,
    )
    loop: bool = flag(True)
    shuffle: bool = flag(False)


class SegmentTable(InputKeys):
    pixels: int | None = whole(1, limits.CHAIN_PIXELS)
    reverse: bool = flag(False)
    zigzag: int = whole(0, limits.CHAIN_PIXELS, 0)
    group: int = whole(1, limits.CHAIN_PIXELS, 1)
    place: Raw = key(_PLACE, {})


class ChainTable(SegmentTable, OutputKeys):
    count: int | None = whole(1, limits.CHAINS)
    segment: list[Raw] = tables("chain.segment")


class WalkTable(Table):
    """An order in which to visit the cells of a rectangle."""

    start: Annotated[Corner, AnyCase] = choice(get_args(Corner), "top-left")
    direction: Annotated[Direction, AnyCase] = choice(get_args(Direction), "rows")
    snake: bool = flag(False)


class GridKeys(WalkTable):
    width: int | None = whole(1, limits.CHAIN_PIXELS)
    height: int | None = whole(1, limits.CHAIN_PIXELS)


class PanelTable(GridKeys):
    x: int = whole(0, limits.CHAIN_PIXELS, 0)
    y: int = whole(0, limits.CHAIN_PIXELS, 0)
    board: str | None = key(_BOARD)
    port: int | None = key(_PORT, ge=1, lt=2**16)


class MatrixTable(GridKeys, InputKeys, OutputKeys):
    panel_width: int | None = whole(1, limits.CHAIN_PIXELS)
    panel_height: int | None = whole(1, limits.CHAIN_PIXELS)
    panels_per_port: int = whole(1, limits.CHAIN_PIXELS, 1)
    wiring: Raw = table("matrix.wiring")
    tiling: Raw = table("matrix.tiling")
    panel: list[Raw] = tables("matrix.panel")
    place: Raw = key(_PLACE, {})
