"""Debian's QLC+, headless, playing a workspace."""

import asyncio
import re
import shutil
import socket
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

import aiohttp

from tests.support.pcap import ramp
from tests.support.process import Process
from tests.support.waiting import TIMEOUT, wait_until

WORKSPACES = Path(__file__).parents[1] / "data" / "qlcplus"
PLUGINS = {"artnet": "ArtNet", "sacn": "E1.31"}


_EVERY_PROTOCOL = socket.htons(3)
_PACKETS_TO_START = 300


class MisfireError(Exception):
    """On a busy computer QLC+ 4.12 may crash, or leave channels of a starting scene at 0 for good.

    A test that raises this is run again (pyproject.toml). No other failure is.
    """


class QlcPlus(Process):
    """Plays what is put at `workspace` before it starts."""

    def __init__(self, host, web=False):
        assert host.namespace, "QLC+ broadcasts on every interface, so it needs a namespace"
        argv = ["qlcplus", "--nogui", "--operate", "--open", "show.qxw"]
        super().__init__([*argv, "--web"] if web else argv, host)
        home = str(self.folder)
        self.env |= {"HOME": home, "XDG_RUNTIME_DIR": home, "QT_QPA_PLATFORM": "offscreen"}
        self.workspace = self.folder / "show.qxw"

    def load(self, name, protocol, loopback):
        """A workspace of tests/data/qlcplus, which broadcasts Art-Net or multicasts sACN.

        It sends from 10.77.0.1, which the host must have, or with `loopback` from 127.0.0.1.
        """
        # Beside the workspace: run like this, QLC+ does not find those in ~/.qlcplus/fixtures.
        for fixture in WORKSPACES.glob("*.qxf"):
            shutil.copy(fixture, self.folder)

        # QLC+ numbers its output lines by address, sorted as text.
        line = 'UID="127.0.0.1" Line="1"' if loopback else 'UID="10.77.0.1" Line="0"'
        show = re.sub(
            r"<Output [^>]*/>",
            f'<Output Plugin="{PLUGINS[protocol]}" {line}/>',
            (WORKSPACES / f"{name}.qxw").read_text(encoding="utf-8"),
        )
        self.workspace.write_text(show, encoding="utf-8")

    def press(self, frame, caption):
        """A button of the Virtual Console, as its web page would. It needs `web`."""
        path = f".//{{*}}SoloFrame[@Caption='{frame}']/{{*}}Button[@Caption='{caption}']"
        button = ElementTree.parse(self.workspace).find(path).get("ID")

        async def send():
            address = "ws://127.0.0.1:9999/qlcplusWS"
            async with aiohttp.ClientSession() as session, session.ws_connect(address) as page:
                await page.send_str(f"{button}|1")
                await page.receive(TIMEOUT)

        with self.host.inside():
            asyncio.run(send())

    def check_running(self):
        if self._popen.poll() is not None:
            raise MisfireError(f"QLC+ ended with code {self._popen.returncode}")

    def wait_for_static_scene(self):
        """Judged by the packets as they leave its host, so pixelgate has no part in it."""
        scene, seen = {ramp(0), ramp(1), ramp(2)}, []

        def sent():
            self.check_running()
            with suppress(BlockingIOError):
                while len(seen) < _PACKETS_TO_START:
                    packet, (_, _, direction, *_) = line.recvfrom(2048)
                    if direction == socket.PACKET_OUTGOING and len(packet) > 512:
                        seen.append(packet[-512:])
            return scene <= set(seen) or len(seen) == _PACKETS_TO_START

        with self.host.inside():
            line = socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM, _EVERY_PROTOCOL)
        with line:
            line.setblocking(False)
            wait_until(sent, "QLC+ to send")
        if not scene <= set(seen):
            raise MisfireError("QLC+ does not send the scene of its workspace")
