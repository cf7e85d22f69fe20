"""Wireshark's opinion of what crosses one interface of a host."""

import socket
import subprocess
from contextlib import suppress

import dpkt

_EVERY_PROTOCOL = 3
_SO_RCVBUFFORCE = 33


class Tap(socket.socket):
    def __init__(self, host, path, interface="eth0"):
        with host.inside():
            super().__init__(socket.AF_PACKET, socket.SOCK_RAW)
        self.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, 1 << 20)
        self.bind((interface, _EVERY_PROTOCOL))
        self.setblocking(False)
        self._path = path
        self._frames = []

    def dissect(self, display_filter, *fields) -> list[list[str]]:
        """These fields of each packet so far that matches."""
        with suppress(BlockingIOError):
            while True:
                self._frames.append(self.recv(65536))
        with self._path.open("wb") as file:
            dpkt.pcap.Writer(file).writepkts(enumerate(self._frames))
        argv = ["tshark", "-n", "-r", self._path, "--enable-heuristic", "acn", "-Y", display_filter]
        argv += ["-o", "acn.dmx_enable:TRUE", "-T", "fields", *(f"-e{field}" for field in fields)]
        output = subprocess.run(argv, check=True, capture_output=True, text=True).stdout
        return [line.split("\t") for line in output.splitlines()]

    def complaints(self) -> list[list[str]]:
        faulty = "udp && !icmp && (_ws.malformed || _ws.expert.severity >= warning)"
        return self.dissect(faulty, "frame.number", "_ws.expert.message")
