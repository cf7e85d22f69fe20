"""The release's files, and the inputs from which it made them."""

import json
import random
import shutil
from contextlib import contextmanager
from pathlib import Path

import dpkt

from tests.support.packets import ARTNET_PORT, DDP_PORT, artdmx, ddp
from tests.support.pcap import CAPTURES
from tests.support.pixelgate import Pixelgate

RELEASE = Path(__file__).with_name("1ec84e5")
PASSWORDS = {"admin": "sésame ouvre", "operator": "front of house"}
LOOKS = ("evening", "overture", "finale")
UNIVERSES = range(1, 7)
FIRST_ADDRESS = 16


def text(name):
    return (RELEASE / name).read_text("utf-8-sig")


def wires(look):
    found = json.loads(text("wires.json"))[look]
    return {chain: bytes.fromhex(line) for chain, line in found.items()}


def levels(look, universe):
    return random.Random(f"{look} {universe}").randbytes(512)


class Foyer(Pixelgate):
    """`pixelgate run` in a copy of the release's venue folder."""

    def __init__(self):
        super().__init__(text("venue/venue.toml"))
        shutil.copytree(RELEASE / "venue", self.folder, dirs_exist_ok=True)

    def use_released_passwords(self):
        shutil.copy(RELEASE / "venue.toml.passwords", self.folder)

    def send(self, look):
        artnet, pixels = self.listening("artnet"), self.listening("ddp")
        with self.host.udp_socket() as udp:
            for universe in UNIVERSES:
                udp.sendto(artdmx(FIRST_ADDRESS + universe - 1, levels(look, universe)), artnet)
            udp.sendto(ddp(0, levels(look, "ddp")[:42]), pixels)


@contextmanager
def running():
    with Foyer() as foyer:
        yield foyer.wait_until_ready()


def write_capture(path):
    """Something for each list of `scan`: real nodes and sources, DDP, and an unreadable packet."""
    frames = []
    for name in ("ola-artnet", "python-sacn"):
        with (CAPTURES / f"{name}.pcap").open("rb") as file:
            frames += [frame for _, frame in dpkt.pcap.Reader(file)]
    for port, payload in [(DDP_PORT, ddp(0, bytes(6), kind=0x0B))] * 2 + [(ARTNET_PORT, b"Art")]:
        udp = dpkt.udp.UDP(sport=port, dport=port, ulen=8 + len(payload), data=payload)
        ip = dpkt.ip.IP(src=bytes([10, 77, 0, 1]), dst=bytes([10, 77, 0, 2]), p=17, data=udp)
        frames.append(bytes(dpkt.ethernet.Ethernet(data=ip)))
    with path.open("wb") as file:
        dpkt.pcap.Writer(file).writepkts((n / 100, frame) for n, frame in enumerate(frames))
