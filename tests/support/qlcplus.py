"""Debian's QLC+, headless, playing a workspace."""

import re
import shutil
import socket
from contextlib import contextmanager, suppress
from pathlib import Path
from xml.etree import ElementTree

from tests.support.pcap import ramp
from tests.support.process import Process
from tests.support.waiting import TIMEOUT, wait_until

WORKSPACES = Path(__file__).parents[1] / "data" / "qlcplus"
PLUGINS = {"artnet": "ArtNet", "sacn": "E1.31"}


_EVERY_PROTOCOL = socket.htons(3)
_IP_PROTOCOL_AT = 9
_PACKETS_TO_START = 300
_UPGRADE = (
    b"GET /qlcplusWS HTTP/1.1\r\nHost: 127.0.0.1\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
    b"Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\nSec-WebSocket-Version: 13\r\n\r\n"
)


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

    @contextmanager
    def pressed(self, frame, caption):
        """Presses a button as QLC+'s web page would, and stays connected while that takes effect.

        It needs `web`. A WebSocket client would wait for answers that QLC+ 4.12 does not send.
        """
        path = f".//{{*}}SoloFrame[@Caption='{frame}']/{{*}}Button[@Caption='{caption}']"
        press = f"{ElementTree.parse(self.workspace).find(path).get('ID')}|1".encode()
        with self.host.inside():
            page = socket.create_connection(("127.0.0.1", 9999), TIMEOUT)
        with page:
            page.sendall(_UPGRADE)
            assert b" 101 " in page.recv(1024)
            # One frame of text, with a mask of zeros.
            page.sendall(bytes([0x81, 0x80 | len(press), 0, 0, 0, 0]) + press)
            yield

    def check_running(self):
        if self._popen.poll() is not None:
            raise MisfireError(f"QLC+ ended with code {self._popen.returncode}")

    def wait_for_static_scene(self):
        self.check_sends({ramp(0), ramp(1), ramp(2)})

    def check_sends(self, universes):
        """Judged by the packets as they leave its host, so pixelgate has no part in it."""
        wanted, seen = {slots.ljust(512, b"\0") for slots in universes}, []

        def sent():
            self.check_running()
            with suppress(BlockingIOError):
                while len(seen) < _PACKETS_TO_START:
                    packet, (_, _, direction, *_) = line.recvfrom(2048)
                    is_udp = packet[_IP_PROTOCOL_AT:][:1] == bytes([socket.IPPROTO_UDP])
                    if direction == socket.PACKET_OUTGOING and is_udp and len(packet) > 512:
                        seen.append(packet[-512:])
            return wanted <= set(seen) or len(seen) == _PACKETS_TO_START

        with self.host.inside():
            line = socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM, _EVERY_PROTOCOL)
        with line:
            line.setblocking(False)
            wait_until(sent, "QLC+ to send")
        if not wanted <= set(seen):
            raise MisfireError("QLC+ does not send the scene of its workspace")

    @contextmanager
    def meant_to_send(self, universes):
        """A failure inside is QLC+'s own, if it is not sending these levels by then."""
        try:
            yield
        except AssertionError:
            self.check_sends(universes)
            raise
