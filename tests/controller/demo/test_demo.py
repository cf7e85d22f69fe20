import json
import os
import random
import re
import signal
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress

import pytest
from sacn.messages.data_packet import DataPacket

from controller.demo.play import VENUE_FILE
from controller.venue.load import load_venue, parse_venue
from tests.controller.commands.cli import pixelgate
from tests.controller.manager.diagnosis.bench import Bench
from tests.support.pixelgate import PROGRAM

FREE_PORTS = ["--http-port", "0", "--artnet-port", "0", "--sacn-port", "0"]
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and a pty")


@contextmanager
def running_demo(**options):
    with subprocess.Popen([PROGRAM, "demo", "--seconds", "90", *FREE_PORTS], **options) as demo:
        try:
            yield demo
        finally:
            demo.kill()


@pytest.fixture(scope="module")
def heading():
    with running_demo(stdout=subprocess.PIPE, text=True) as demo:
        yield demo.stdout.readline() + demo.stdout.readline()


def frames(heading, chain):
    """The chain's wire bytes, again and again for a generous time."""
    url = re.search(r"http://\S+", heading)[0] + f"api/v1/chains/{chain}/wire"
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + 30
    while time.monotonic() < deadline:
        with direct.open(url, timeout=30) as response:
            yield response.read()
        time.sleep(0.02)


def test_the_rig_is_sound_and_stays_on_this_computer():
    venue = load_venue(VENUE_FILE)
    assert not venue.warnings
    assert not venue.sacn.multicast
    assert [venue.http.listen, venue.artnet.listen, venue.sacn.listen] == [
        ("127.0.0.1", port) for port in (9816, 6454, 5568)
    ]


def test_the_supply_alters_no_level_even_at_full_white():
    text = VENUE_FILE.read_text(encoding="utf-8")
    texts = text, text.partition("[[supply]]")[0]
    limited, plain = (Bench(venue=parse_venue(each, VENUE_FILE)) for each in texts)
    sent = {limited: {}, plain: {}}
    for bench, frames in sent.items():
        bench.pipeline.rig.submit = frames.update
    noise = random.Random(1)
    for slots in [b"\xff" * 512, *(noise.randbytes(512) for _ in range(20))]:
        for bench, frames in sent.items():
            frames.clear()
            bench.sacn(dict.fromkeys(range(1, 12), slots))
            bench.pass_time(1)
        assert sent[limited]["bar"].data == sent[plain]["bar"].data
        assert limited.pipeline.limiters[0].amps > 5


def test_every_chain_moves(heading):
    for chain in load_venue(VENUE_FILE).chains:
        seen = set()
        assert any(seen.add(wire) or len(seen) > 2 for wire in frames(heading, chain.name))


def test_a_16_bit_chain_gets_levels_that_8_bits_cannot_give(heading):
    assert any(wire[0::2] != wire[1::2] for wire in frames(heading, "cove"))


def test_a_console_takes_over_universe_1(heading):
    port = int(re.search(r"sACN \((\d+)\)", heading)[1])
    packet = DataPacket(tuple(range(16)), "console", 1, dmxData=(0x11, 0x22, 0x33))
    wanted = bytes.fromhex("2222 1111 3333").ljust(160 * 6, b"\0")
    with socket.socket(type=socket.SOCK_DGRAM) as console:
        for wire in frames(heading, "panel"):
            if wire == wanted:
                break
            packet.sequence_increase()
            console.sendto(bytes(packet.getBytes()), ("127.0.0.1", port))
    assert wire == wanted


def test_the_page_edits_a_copy_that_has_the_ports_in_use(heading):
    url = re.search(r"http://\S+", heading)[0] + "api/v1/venue"
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    packaged = VENUE_FILE.read_bytes()
    with direct.open(url, timeout=30) as response:
        file = json.load(response)
    body = json.dumps({"text": file["text"] + "# edited\n"}).encode()
    request = urllib.request.Request(url, body, {"If-Match": file["etag"]}, method="PUT")
    with direct.open(request, timeout=30) as response:
        saved = json.load(response)
    assert (saved["notes"], saved["text"].count('"127.0.0.1:0"')) == ([], 3)
    assert VENUE_FILE.read_bytes() == packaged


def test_without_a_terminal_it_logs_plain_lines_and_stops_by_itself():
    result = pixelgate("demo", "--seconds", "0.3", *FREE_PORTS)
    assert result.returncode == 0
    assert "http://127.0.0.1:" in result.stdout
    assert "Frames shown" in result.stderr
    assert "\x1b" not in result.stdout + result.stderr


def test_a_busy_port_gets_the_option_that_moves_it():
    with socket.create_server(("127.0.0.1", 0)) as other:
        result = pixelgate("demo", *FREE_PORTS, "--http-port", other.getsockname()[1])
    assert result.returncode == 1
    assert "--http-port" in result.stderr
    assert "Traceback" not in result.stderr


@posix_only
@pytest.mark.parametrize(
    ("stop", "encoding"), [(signal.SIGINT, "utf-8"), (signal.SIGTERM, "latin-1")]
)
def test_in_a_terminal_it_draws_pixels_and_a_signal_restores_the_screen(stop, encoding):
    ours, theirs = os.openpty()
    terminal = {"TERM": "xterm", "COLORTERM": "truecolor", "NO_COLOR": "", "LINES": "24"}
    environment = os.environ | terminal | {"COLUMNS": "80", "PYTHONIOENCODING": encoding}
    with (
        os.fdopen(ours, "rb", buffering=0) as screen,
        running_demo(stdout=theirs, stderr=theirs, env=environment) as demo,
    ):
        os.close(theirs)
        output = b""
        while len(set(re.findall(rb"48;2;[\d;]+m", output))) < 100:
            output += (more := screen.read(65536))
            assert more
        demo.send_signal(stop)
        with suppress(OSError):  # how Linux reports the end of a pty
            while more := screen.read(65536):
                output += more
        assert demo.wait(30) == 0
    assert b"\\u" not in output
    _, left_screen, after = output.partition(b"\x1b[?1049l")
    assert left_screen
    assert b"\x1b[?25h" in after
    assert b"48;2;" not in after
