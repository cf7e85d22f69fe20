"""What Linux knows of an interface besides its addresses. Other systems are not asked."""

import socket
import struct
import sys
from contextlib import suppress
from ipaddress import IPv4Address

UNKNOWN_MAC = bytes(6)

_SIOCGIFHWADDR = 0x8927
_ETHERNET = 1
_MESSAGE = struct.Struct("IHH8x")
"""struct nlmsghdr: length, type, flags"""
_ADDRESS = struct.Struct("BxB5x")
"""struct ifaddrmsg: family, flags. The address follows, as the first attribute."""
_ATTRIBUTE_HEADER = 4
_RTM_NEWADDR, _RTM_GETADDR = 20, 22
_REQUEST_ALL = 0x301
_PERMANENT = 0x80


def mac_of(name: str) -> bytes:
    if sys.platform == "linux":
        import fcntl  # Windows has none.

        with suppress(OSError), socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            answer = fcntl.ioctl(probe, _SIOCGIFHWADDR, struct.pack("40s", name.encode()))
            kind, mac = struct.unpack_from("16xH6s", answer)
            return bytes(mac) if kind == _ETHERNET else UNKNOWN_MAC
    return UNKNOWN_MAC


def leased_addresses() -> frozenset[IPv4Address]:
    """Those that expire unless they are renewed, which is how DHCP clients set theirs."""
    leased: set[IPv4Address] = set()
    if sys.platform == "linux":
        with suppress(OSError), socket.socket(socket.AF_NETLINK, socket.SOCK_RAW) as kernel:
            kernel.settimeout(1)
            header = _MESSAGE.pack(_MESSAGE.size + _ADDRESS.size, _RTM_GETADDR, _REQUEST_ALL)
            kernel.send(header + _ADDRESS.pack(socket.AF_INET, 0))
            answer = b""
            while answer := answer or kernel.recv(1 << 16):
                length, kind, _ = _MESSAGE.unpack_from(answer)
                if kind != _RTM_NEWADDR:
                    break
                body, answer = answer[_MESSAGE.size : length], answer[length:]
                if not _ADDRESS.unpack_from(body)[1] & _PERMANENT:
                    leased.add(IPv4Address(body[_ADDRESS.size + _ATTRIBUTE_HEADER :][:4]))
    return frozenset(leased)
