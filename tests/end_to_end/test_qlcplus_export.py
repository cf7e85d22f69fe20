"""A real QLC+ opens an exported workspace, and its effects land on the right LEDs."""

import subprocess

import pytest

from tests.support.needs import needs_program
from tests.support.pixelgate import PROGRAM
from tests.support.qlcplus import QlcPlus
from tests.support.venues import chain, venue
from tests.support.waiting import wait_until

pytestmark = needs_program("qlcplus")

WIDTH, HEIGHT, PANEL = 24, 16, 8
SCREEN = {
    "name": 'écran <&> "A"',
    "board": "wall",
    "port": 1,
    "chip": "ws2816",
    "width": WIDTH,
    "height": HEIGHT,
    "start": "top-right",
    "snake": True,
    "panel_width": PANEL,
    "panel_height": PANEL,
    "panels_per_port": 3,
    "wiring": {"start": "bottom-left", "direction": "columns", "snake": True},
    "tiling": {"snake": True},
    "channel": 31,
}
SCREEN_CHAINS = [f"{SCREEN['name']}-{number}" for number in (1, 2)]
SCREEN_LEDS = [
    (left + x, top + y)
    for left, top in [(0, 0), (8, 0), (16, 0), (16, 8), (8, 8), (0, 8)]
    for x in range(PANEL)
    for y in (range(PANEL) if x % 2 else reversed(range(PANEL)))
]
# Orange on a WS2816, green first. An RGB Matrix leaves the fine channels at 0.
ORANGE = {8: bytes.fromhex("8080 ffff 2020"), 16: bytes.fromhex("8000 ff00 2000")}
BOARDS = [{"name": "wall", "driver": "virtual"}]


@pytest.fixture
def play(network, cleanup, run_pixelgate):
    """Runs a venue on 10.77.0.2, and its export on 10.77.0.1 or else on the same host."""
    desk, stage = network.pair()

    def start(text, options, same_host=False, web=False):
        pixelgate = run_pixelgate(text, stage)
        qlcplus = QlcPlus(stage if same_host else desk, web)
        export = [PROGRAM, "export", "qlcplus", pixelgate.venue_path, "-o", qlcplus.workspace]
        subprocess.run([*export, *options.split()], check=True)
        return pixelgate, cleanup.enter_context(qlcplus)

    return start


def watch_steps(pixelgate, qlcplus, chains, frames):
    """Waits until each of `frames` has been seen to follow the one before it."""
    numbers = {frame: number for number, frame in enumerate(frames)}
    due, last = set(range(1, len(frames))), None

    def look():
        nonlocal last
        qlcplus.check_running()
        number = numbers.get(b"".join(pixelgate.wires(chains).values()))
        if number is not None:
            if last == number - 1:
                due.discard(number)
            last = number
        return not due

    wait_until(look, "every step of the effect, in order", timeout=60)


def stripe(places, lit, colour):
    return b"".join(colour if place == lit else bytes(len(colour)) for place in places)


@pytest.mark.parametrize(
    ("depth", "effect", "universe", "options"),
    [
        (8, "columns", 1, "--to 10.77.0.2"),
        (8, "rows", 200, "--protocol sacn --from 10.77.0.1"),
        (16, "columns", 300, "--protocol sacn --from 10.77.0.1 --to 10.77.0.2"),
        (16, "rows", 3, "--from 10.77.0.1"),
    ],
    ids=["8-artnet-unicast", "8-sacn-multicast", "16-sacn-unicast", "16-artnet-broadcast"],
)
def test_a_stripe_crosses_a_tiled_snake_matrix(play, depth, effect, universe, options):
    screen = SCREEN | {"depth": depth, "universe": universe}
    text = venue([], board=BOARDS, matrix=[screen], artnet={"first_address": 270})
    pixelgate, qlcplus = play(text, f"--effect {effect} {options}")
    axis, steps = (0, WIDTH) if effect == "columns" else (1, HEIGHT)
    places = [led[axis] for led in SCREEN_LEDS]
    watch_steps(
        pixelgate, qlcplus, SCREEN_CHAINS, [stripe(places, n, ORANGE[depth]) for n in range(steps)]
    )


def test_a_dot_runs_along_chains_of_every_form_from_the_same_laptop(play):
    segments = [{"pixels": 2}, {"pixels": 2, "universe": 8, "depth": 16, "reverse": True}]
    rgbw = {"chip": "sk6812-rgbw", "order": "RGBW"}
    chains = [
        chain("turned", "wall", 1, 8, 1, channel=505, group=2, reverse=True),
        chain("folded", "wall", 2, 4, 3, zigzag=2, depth=16, fine_first=True),
        chain("mirror", "wall", 3, 4, 3, depth=16, fine_first=True),
        chain("white", "wall", 4, 4, 4, universe_size=8, **rgbw),
        chain("deep-white", "wall", 5, 4, 6, depth=16, **rgbw),
        chain("door", "wall", 6, 4, 7, segment=segments),
    ]
    pixelgate, qlcplus = play(venue(chains), "--effect columns", same_host=True)
    frames = [
        stripe([3, 3, 2, 2, 1, 1, 0, 0], x, ORANGE[8])
        + stripe([0, 1, 3, 2], x, ORANGE[16])
        + stripe([0, 1, 2, 3], x, ORANGE[16])
        + stripe([0, 1, 2, 3], x, bytes.fromhex("ff 80 20 00"))
        + stripe([0, 1, 2, 3], x, bytes.fromhex("fe 80 20 00"))
        + stripe([0, 1], x, ORANGE[8])
        + stripe([3, 2], x, ORANGE[16])
        for x in range(4)
    ]
    watch_steps(pixelgate, qlcplus, [table["name"] for table in chains], frames)


def test_the_fade_uses_the_fine_channels(play):
    text = venue([chain("cove", "wall", 1, 100, 1, depth=16)], sacn={"listen": "127.0.0.1:5600"})
    pixelgate, qlcplus = play(text, "--effect fade --protocol sacn", same_host=True)
    seen = set()

    def ended():
        qlcplus.check_running()
        seen.add(wire := pixelgate.wire("cove"))
        return wire == b"\x40" * 600

    with qlcplus.meant_to_send([b"\x40" * 510, b"\x40" * 90]):
        wait_until(ended, "the fade to end", timeout=60)
    assert any(wire[0] != wire[1] != 0 for wire in seen)


def test_with_no_options_a_rainbow_moves_on_every_led(play):
    pixelgate, qlcplus = play(venue([chain("cove", "wall", 1, 200, 1)]), "", same_host=True)
    seen = set()

    def moved():
        qlcplus.check_running()
        wire = pixelgate.wire("cove")
        if all(any(wire[at : at + 6]) for at in range(0, 1200, 6)):
            seen.add(wire)
        return len(seen) > 3

    wait_until(moved, "a moving rainbow", timeout=60)


def two_zones():
    chains = [chain("shelf", "wall", 1, 3, 1), chain("counter", "wall", 2, 2, 2, depth=16)]
    zones = [
        {"name": "bar", "chains": ["shelf"], "control": {"universe": 100, "channel": 497}},
        {"name": "café", "chains": ["counter"], "control": {"universe": 2, "channel": 13}},
    ]
    looks = [
        {"name": "warm", "colour": [255, 160, 60]},
        {"name": "cold & dim", "colour": [1, 2, 3]},
    ]
    return venue(chains, zone=zones, look=looks)


def wait_for_wires(pixelgate, qlcplus, **wires):
    def shown():
        qlcplus.check_running()
        return pixelgate.wires(wires) == wires

    wait_until(shown, f"these line bytes: {wires}", timeout=60)


def test_buttons_work_zones_through_their_control_channels(play):
    pixelgate, qlcplus = play(two_zones(), "--effect zones --to 10.77.0.2", web=True)
    wait_for_wires(pixelgate, qlcplus, shelf=ORANGE[8] * 3, counter=ORANGE[8] * 2)
    warm, cold = bytes.fromhex("a0a0 ffff 3c3c"), bytes.fromhex("0202 0101 0303")
    with qlcplus.pressed("café", "2 cold & dim"):
        wait_for_wires(pixelgate, qlcplus, shelf=ORANGE[8] * 3, counter=cold * 2)
    with qlcplus.pressed("bar", "1 warm"):
        wait_for_wires(pixelgate, qlcplus, shelf=warm * 3, counter=cold * 2)


def test_pixel_effects_are_not_hidden_by_a_zones_dimmer(play):
    pixelgate, qlcplus = play(two_zones(), "--effect columns --protocol sacn", same_host=True)
    watch_steps(pixelgate, qlcplus, ["shelf"], [stripe(range(3), x, ORANGE[8]) for x in range(3)])
