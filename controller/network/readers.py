"""Two ways to take a batch of packets from a socket that does not block."""

import ctypes
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from ctypes import c_int, c_size_t, c_uint, c_void_p

import numpy as np

from controller.network.arrivals import read_arrival, report_arrivals
from protocols.receiving.batch import LENGTH_AT, PACKET_AT, Batch, Datagram

BATCH = 1024
"""Packets a pass, so that a flood on one socket starves neither the others nor HTTP."""
LARGEST_PACKET = 2080
"""Unless a protocol needs more."""
_CONTROL_ROOM = 32

Reader = Callable[[], Batch | None]


def reader_for(udp: socket.socket, largest: int = LARGEST_PACKET) -> Reader:
    return ManyReader(udp, largest) if sys.platform == "linux" else PortableReader(udp, largest)


class PortableReader:
    def __init__(self, udp: socket.socket, largest: int = LARGEST_PACKET) -> None:
        self._receive = udp.recvfrom
        self._largest = largest

    def __call__(self) -> Batch | None:
        datagrams: list[Datagram] = []
        # Usually the socket is just empty. Windows also reports oversized packets and ICMP
        # errors here; whatever is behind those is read on the next pass.
        with suppress(OSError):
            for _ in range(BATCH):
                datagrams.append(self._receive(self._largest))
        return Batch.of(datagrams) if datagrams else None


class _Header(ctypes.Structure):
    """struct msghdr"""

    _fields_ = (
        ("name", c_void_p),
        ("name_length", c_uint),
        ("vectors", c_void_p),
        ("vector_count", c_size_t),
        ("control", c_void_p),
        ("control_length", c_size_t),
        ("flags", c_int),
    )


class _Message(ctypes.Structure):
    """struct mmsghdr"""

    _fields_ = (("header", _Header), ("length", c_uint))


class ManyReader:
    """Linux's `recvmmsg`, which writes senders and packets straight into the rows of a batch.

    A batch is valid until the next call.
    """

    def __init__(self, udp: socket.socket, largest: int = LARGEST_PACKET) -> None:
        self._socket = udp
        self._is_question: Callable[[bytes], bool] | None = None
        # PyDLL keeps the GIL: the call never waits, and winning the GIL back would.
        self._recvmmsg = ctypes.PyDLL(None).recvmmsg
        self._recvmmsg.argtypes = c_int, c_void_p, c_uint, c_int, c_void_p
        self._rows = np.zeros((BATCH, PACKET_AT + largest), np.uint8)
        starts = self._rows.ctypes.data + np.arange(BATCH, dtype=np.uintp) * self._rows.shape[1]
        self._vectors = np.stack([starts + PACKET_AT, np.full_like(starts, largest)], 1)
        self._controls = np.zeros((BATCH, _CONTROL_ROOM), np.uint8)
        controls = self._controls.ctypes.data
        self._messages = (_Message * BATCH)()
        for place, message in enumerate(self._messages):
            vector = self._vectors[place].ctypes.data
            control = controls + place * _CONTROL_ROOM
            message.header = _Header(starts.item(place), LENGTH_AT, vector, 1, control)
        words = np.frombuffer(memoryview(self._messages), np.uint32).reshape(BATCH, -1)
        self._lengths = words[:, _Message.length.offset // 4]
        self._row_lengths = self._rows.view(np.uint32)[:, LENGTH_AT // 4]

    def __call__(self) -> Batch | None:
        count = self._recvmmsg(self._socket.fileno(), self._messages, BATCH, 0, None)
        if count <= 0:
            return None
        self._row_lengths[:count] = self._lengths[:count]
        return Batch(self._rows[:count], self._datagram)

    def note_arrivals(self, is_question: Callable[[bytes], bool] | None) -> None:
        """Add an `Arrival` to the sender of each such packet; or with None, of no packet."""
        if is_question is not self._is_question:
            self._is_question = is_question
            size = report_arrivals(self._socket, is_question is not None)
            # Every packet fills this exactly, so it need not be set again for each call.
            words = np.frombuffer(memoryview(self._messages), np.uintp).reshape(BATCH, -1)
            words[:, _Header.control_length.offset // words.itemsize] = size

    def _datagram(self, place: int) -> Datagram:
        row = self._rows[place, : PACKET_AT + self._lengths.item(place)].tobytes()
        port = int.from_bytes(row[2:4])
        if self._socket.family == socket.AF_INET:
            packet, host = row[PACKET_AT:], socket.inet_ntoa(row[4:8])
            if self._is_question and self._is_question(packet):
                return packet, (host, port, read_arrival(self._controls[place].tobytes()))
            return packet, (host, port)
        host = socket.inet_ntop(socket.AF_INET6, row[8:24])
        flow, scope = int.from_bytes(row[4:8]), int.from_bytes(row[24:28], sys.byteorder)
        return row[PACKET_AT:], (host, port, flow, scope)
