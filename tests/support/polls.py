"""A controller's side of Art-Net discovery, which shares no code with the product."""

import socket
import struct
from typing import NamedTuple

from tests.support.waiting import TIMEOUT

CANCEL_MERGE, LED_NORMAL, LED_MUTE, LED_LOCATE = 1, 2, 3, 4


def artpoll(bottom=None, top=None, on_change=False) -> bytes:
    header = b"Art-Net\0\x00\x20\x00\x0e"
    if top is None:
        return header + bytes([0x02 * on_change, 0])
    return header + struct.pack(">BBHH4x", 0x20 | 0x02 * on_change, 0, top, bottom)


def artaddress(command, bind_index=1) -> bytes:
    """Keeps every name and address."""
    fields = bytes([0x7F, bind_index]) + bytes(82) + b"\x7f" * 9 + bytes([255, command])
    return b"Art-Net\0\x00\x60\x00\x0e" + fields


class Reply(NamedTuple):
    packet: bytes

    @property
    def ip(self):
        return socket.inet_ntoa(self.packet[10:14])

    @property
    def addresses(self):
        base = self.packet[18] << 8 | self.packet[19] << 4
        return [base | low & 0x0F for low in self.packet[190 : 190 + self.packet[173]]]

    @property
    def bind_index(self):
        return self.packet[211]

    @property
    def good_output(self):
        return self.packet[182]

    @property
    def indicators(self):
        return ["unknown", "locate", "mute", "normal"][self.packet[23] >> 6]


def found_by_xlights(replies) -> list[int]:
    """It takes a reply's first port, and only if that follows the last one it took."""
    found = []
    for reply in replies:
        if not found or reply.addresses[0] == found[-1] + 1:
            found.append(reply.addresses[0])
    return found


def found_by_bind_index(replies) -> list[int]:
    """By a console that keeps the latest reply of each index."""
    latest = {reply.bind_index: reply for reply in replies}
    return sorted({address for reply in latest.values() for address in reply.addresses})


def read_replies(udp, count) -> list[Reply]:
    """Passes over other packets, such as the poller's own broadcast."""
    udp.settimeout(TIMEOUT)
    replies = []
    while len(replies) < count:
        if (packet := udp.recv(2048)).startswith(b"Art-Net\0\x00\x21"):
            replies.append(Reply(packet))
    return replies
