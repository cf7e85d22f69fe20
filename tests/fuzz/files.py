"""The files that people give the program. Each may be refused, but only in plain words."""

import gzip
import io
import json
from contextlib import suppress
from pathlib import Path
from xml.etree.ElementTree import tostring

import dpkt

from controller.engine.pipeline import Setup
from controller.exchange.importing.convert import convert
from controller.exchange.importing.patch import Refusal
from controller.patch.plan import compile_plan
from controller.tools.capture import read_capture
from controller.tools.choices import ToolError
from controller.tools.report import report
from controller.tools.report_text import lines
from controller.tools.survey import Survey
from controller.venue.faults import VenueError
from controller.venue.load import load_venue
from tests.controller.exchange.importing.files import (
    controller,
    model,
    panel,
    workspace,
    write_show,
)
from tests.support.packets import ddp
from tests.support.pcap import CAPTURES
from tests.support.venues import chain, venue

ROOT = Path(__file__).parents[2]
XLIGHTS = ("xlights_networks.xml", "xlights_rgbeffects.xml")
NEXT_FILE = b"\n====\n"


def pcap(data, _folder):
    survey = Survey()
    with suppress(ToolError):
        read_capture(io.BufferedReader(io.BytesIO(data)), survey)
        found = report(survey, 0)
        json.dumps(found, allow_nan=False)
        assert "".join(lines(found)).replace("\n", "").isprintable()
        return found


def pcap_seeds(_folder):
    udp = dpkt.udp.UDP(dport=4048, ulen=21, data=ddp(0, b"abc"))
    captures = [[(0, bytes(dpkt.ethernet.Ethernet(data=dpkt.ip.IP(p=17, data=udp))))]]
    for path in sorted(CAPTURES.glob("*.pcap")):
        captures.append(list(dpkt.pcap.Reader(io.BytesIO(path.read_bytes())))[:4])
    for frames in captures:
        for writer in (dpkt.pcap.Writer, dpkt.pcapng.Writer):
            writer(file := io.BytesIO()).writepkts(frames)
            yield file.getvalue()
    yield gzip.compress(file.getvalue(), mtime=0)


def qlcplus(data, folder):
    workspace, _, definition = data.partition(NEXT_FILE)
    (folder / "rig.qxw").write_bytes(workspace)
    (folder / "fixture.qxf").write_bytes(definition)
    with suppress(Refusal):
        return convert(folder / "rig.qxw").text.encode()


def qlcplus_seeds(_folder):
    definition = (ROOT / "tests/data/qlcplus/Test-RGB16.qxf").read_bytes()
    for name in ("artnet-fade16.qxw", "artnet-panel.qxw"):
        yield (ROOT / "tests/data/qlcplus" / name).read_bytes() + NEXT_FILE + definition
    outputs = [("E1.31", {"universe": 5}), ("ArtNet", {"outputUni": 7})]
    for mode in ("GRB", "RGBW", "RGB 16bit"):
        yield tostring(panel(workspace(outputs), 3, 2, mode=mode, slot=500))
    for path in sorted((ROOT / "tests/data/imports").glob("*.qxw")):
        yield path.read_bytes()


def xlights(data, folder):
    for name, content in zip(XLIGHTS, data.partition(NEXT_FILE)[::2], strict=True):
        (folder / name).write_bytes(content)
    with suppress(Refusal):
        return convert(folder).text.encode()


def xlights_seeds(folder):
    wiring = {"nullNodes": 1, "groupCount": 2, "reverse": 1, "zigZag": 2, "colorOrder": "GRB"}
    wiring |= {"brightness": 50, "gamma": 2.2, "endNullNodes": 1, "SmartRemote": 0}
    matrix = {"DisplayAs": "Horiz Matrix", "parm1": 2, "parm2": 8, "parm3": 2, "StartSide": "T"}
    shows = [
        [model("a", "!Yard:1", connection=wiring), model("b", ">a:1", StringType="RGBW Nodes")],
        [model("a", "4", **matrix, Dir="R"), model("b", "@a:1", 3, DisplayAs="Tree 360")],
        [model("a", DisplayAs="Custom", parm1=2, parm2=2, CustomModel="1,2;,3")],
        [model("a", parm1=2, Advanced=1, String1="1", String2="40", DisplayAs="Arches")],
        [model("a", DisplayAs="Poly Line", DropPattern="1,3", NumPoints=3, Seg1=2, Seg2=1)],
        [model("a", parm1=3, connection={"SmartRemote": 1, "SRMaxCascade": 2, "ts": 1})],
        [model("a", "!Shed:1", Controller="No Controller"), model("b", "2:1")],
    ]
    for path in sorted((ROOT / "tests/data/imports").glob(f"*/{XLIGHTS[0]}")):
        if path.parent.name != "address-twice":  # which needs --controller
            yield NEXT_FILE.join(path.with_name(name).read_bytes() for name in XLIGHTS)
    for protocol in ("E131", "ArtNet", "DDP"):
        for models in shows:
            outputs = controller(protocol=protocol, universes=[1, 2][: 1 + (protocol != "DDP")])
            write_show(folder, *models, controllers=[outputs])
            yield NEXT_FILE.join((folder / name).read_bytes() for name in XLIGHTS)


def venue_file(data, folder):
    """What loads must also compile, or `pixelgate check` would pass a file that cannot run."""
    text, _, curve = data.partition(NEXT_FILE)
    if b"curve" in text and (b"/" in text or b"\\" in text):
        return None  # It might name a file outside the folder.
    (folder / "venue.toml").write_bytes(text)
    (folder / "curve.csv").write_bytes(curve)
    with suppress(VenueError):
        loaded = load_venue(folder / "venue.toml")
        small = sum(each.pixels for each in loaded.chains) < 20_000
        return Setup(compile_plan(loaded)) if small else loaded


def venue_seeds(_folder):
    yield (ROOT / "controller/demo/venue.toml").read_bytes()
    wiring = {"zigzag": 2, "group": 2, "null_pixels": 1, "reverse": True, "order": "RGB"}
    chains = [
        chain("a", "wall", 1, 8, 1, channel=500, universe_size=512, depth=16, **wiring),
        chain("b", "wall", 2, 4, ddp_offset=0, gamma=2.2, brightness=0.5, on_loss="hold"),
        chain("c", "wall", 3, 4, 3, chip="gds5908", current_ma=[5, 5, 5]),
    ]
    supply = [{"name": "psu", "amps": 5, "chains": ["a", "b"]}]
    artnet = {"first_address": 0, "allow": ["10.0.0.0/8"], "listen": "0.0.0.0:6454"}
    yield venue(chains, supply=supply, artnet=artnet, fps=44).encode()
    curved = venue([chain("a", "wall", 1, 2, 1, curve="curve.csv")])
    yield curved.encode() + NEXT_FILE + b"in,out\n0,0\n128,9000\n255,65535\n"
