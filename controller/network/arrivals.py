"""Which of our addresses a packet was sent to, and answering from it. Only Linux is asked."""

import socket
import struct
import sys
from typing import NamedTuple

_IP_PKTINFO = 8
_PKTINFO = struct.Struct("I4s4s")
"""struct in_pktinfo: the interface, our address, and the address in the packet's header."""


class Arrival(NamedTuple):
    """How a question reached us. Where it is known, it follows the sender's host and port."""

    asked: str = ""
    """Our address that it was sent to, or for a broadcast the one nearest its sender."""
    interface: int = 0
    broadcast: bool = False


def report_arrivals(udp: socket.socket, wanted: bool) -> int:
    """Have a control message come with each packet, or not. Returns its size."""
    udp.setsockopt(socket.IPPROTO_IP, _IP_PKTINFO, wanted)
    return socket.CMSG_SPACE(_PKTINFO.size) if wanted else 0


def read_arrival(control: bytes) -> Arrival:
    interface, ours, named = _PKTINFO.unpack_from(control, socket.CMSG_LEN(0))
    # It is blank for a packet that was already waiting when the reports began.
    return Arrival(socket.inet_ntoa(ours), interface, ours != named) if any(ours) else Arrival()


def send_from(udp: socket.socket, source: str, packet: bytes, to: tuple[str, int]) -> None:
    if sys.platform == "linux":
        info = _PKTINFO.pack(0, socket.inet_aton(source), b"")
        udp.sendmsg([packet], [(socket.IPPROTO_IP, _IP_PKTINFO, info)], 0, to)
    else:
        udp.sendto(packet, to)
