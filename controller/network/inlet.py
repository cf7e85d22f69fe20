"""The UDP socket of one protocol."""

import errno
import logging
import os
import socket
import struct
import sys
from contextlib import suppress

from controller.errors import StartError
from controller.network.interfaces import address_towards
from controller.network.readers import LARGEST_PACKET, ManyReader, reader_for
from controller.venue.model import Endpoint
from protocols.wire import artnet, ddp
from protocols.wire.packets import Protocol

log = logging.getLogger(__name__)

_BUFFER_PER_UNIVERSE = 8192
"""The kernel charges 1.3 to 4 KB for a packet, so this holds two frames at least."""
_CHARGE_FOR_A_PACKET = 2304
_GIGABIT_PACKET_SECONDS = 5e-6
_SMALLEST_REQUEST = 2 << 20
"""Broadcasts for other nodes take room too."""

_IS_QUESTION = {Protocol.ARTNET: artnet.is_question, Protocol.DDP: ddp.is_question}

# Linux options that the socket module has no names for.
_SO_RCVBUFFORCE = 33
_SO_MEMINFO = 55
_MEMINFO_DROPS = struct.Struct("32xI")


class Inlet:
    def __init__(self, protocol: Protocol, listen: Endpoint, universes: int) -> None:
        self.protocol = protocol
        self.twin: Inlet | None = None
        """The same port in IPv6, whose drops count as this one's."""
        family = socket.AF_INET6 if ":" in listen.host else socket.AF_INET
        self.socket = socket.socket(family, socket.SOCK_DGRAM)
        try:
            self._bind(listen)
        except OSError as error:
            self.socket.close()
            raise StartError(explain_bind_error(protocol.label, "UDP", listen, error)) from error
        largest = ddp.LARGEST_PACKET if protocol is Protocol.DDP else LARGEST_PACKET
        self.drain = reader_for(self.socket, largest)
        self.listen = listen
        self.address = Endpoint(*self.socket.getsockname()[:2])
        self.inode = os.fstat(self.socket.fileno()).st_ino if sys.platform == "linux" else 0
        """By which Linux lists it among the sockets of all programs."""
        self.buffer_needed = -1
        self.make_room(universes)

    def make_room(self, universes: int) -> None:
        if universes * _BUFFER_PER_UNIVERSE == self.buffer_needed:
            return
        self.buffer_needed = universes * _BUFFER_PER_UNIVERSE
        self.buffer_bytes = self._grow_buffer(max(self.buffer_needed, _SMALLEST_REQUEST))
        if self.buffer_bytes < self.buffer_needed:
            log.warning(
                "the system caps the %s receive buffer at %d KB, and %d universes need %d KB, "
                "so packets may be lost. As root, run: sysctl -w %s=%d",
                self.protocol.label,
                self.buffer_bytes // 1024,
                universes,
                self.buffer_needed // 1024,
                "kern.ipc.maxsockbuf" if sys.platform == "darwin" else "net.core.rmem_max",
                2 * self.buffer_needed,
            )

    @property
    def patience(self) -> float:
        """How long the socket may go unread: half of what it takes a gigabit to fill its buffer."""
        return self.buffer_bytes / _CHARGE_FOR_A_PACKET * _GIGABIT_PACKET_SECONDS / 2

    def kernel_drops(self) -> int | None:
        """Packets that found the buffer full, where the system tells."""
        if sys.platform == "linux":
            with suppress(OSError, struct.error):
                info = self.socket.getsockopt(socket.SOL_SOCKET, _SO_MEMINFO, _MEMINFO_DROPS.size)
                twins = self.twin.kernel_drops() if self.twin else None
                return int(_MEMINFO_DROPS.unpack(info)[0]) + (twins or 0)
        return None

    def note_arrivals(self, wanted: bool) -> None:
        """Whether to learn how each question reached us. That makes every packet dearer to read."""
        if isinstance(self.drain, ManyReader):
            self.drain.note_arrivals(_IS_QUESTION[self.protocol] if wanted else None)

    def address_towards(self, peer: str) -> str:
        """Ours, as the system would choose it. Raises `OSError` if there is no route."""
        return address_towards(peer) if self.address.host == "0.0.0.0" else self.address.host

    def close(self) -> None:
        if self.twin:
            self.twin.close()
        self.socket.close()

    def _bind(self, listen: Endpoint) -> None:
        # A console on this host binds the same port. With port 0, sharing would let the system
        # pick one that is taken.
        if listen.port:
            self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            if sys.platform == "darwin":
                # Not on Linux, where it would deal the senders out among the sockets.
                self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)
        if self.socket.family == socket.AF_INET6:
            self.socket.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
        self.socket.setblocking(False)
        self.socket.bind(listen)

    def _grow_buffer(self, size: int) -> int:
        # Linux caps a request silently, unless we are privileged; macOS refuses it.
        with suppress(OSError):
            self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, size)
        if sys.platform == "linux":
            with suppress(PermissionError):
                self.socket.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, size)
        return self.socket.getsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF)


def has_ipv6() -> bool:
    try:
        socket.socket(socket.AF_INET6, socket.SOCK_DGRAM).close()
    except OSError:
        return False
    return True


def explain_bind_error(service: str, transport: str, listen: Endpoint, error: OSError) -> str:
    where = f"cannot listen for {service} on {listen.host}, {transport} port {listen.port}"
    if error.errno == errno.EADDRINUSE:
        return f"{where}: another program has that port to itself. Stop it, or choose another port."
    if error.errno == errno.EADDRNOTAVAIL:
        return f"{where}: this computer has no such address. Use one of its own, or 0.0.0.0."
    return f"{where}: {error.strerror or error}. Check `listen` in the venue file."
