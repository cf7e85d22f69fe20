"""OSC 1.0 from its specification, and a panel that sends it and listens."""

import socket
import struct
from contextlib import suppress


def padded(text: str) -> bytes:
    data = text.encode()
    return data + bytes(4 - len(data) % 4)


def message(address, *values) -> bytes:
    tags = [{str: "s", int: "i", float: "f"}[type(value)] for value in values]
    data = [
        padded(value) if tag == "s" else struct.pack(f">{tag}", value)
        for tag, value in zip(tags, values, strict=True)
    ]
    return padded(address) + padded("," + "".join(tags)) + b"".join(data)


def bundle(*parts, time=1) -> bytes:
    return b"#bundle\0" + time.to_bytes(8) + b"".join(len(p).to_bytes(4) + p for p in parts)


class Panel(socket.socket):
    def __init__(self, host="127.0.0.1"):
        super().__init__(socket.AF_INET, socket.SOCK_DGRAM)
        self.bind((host, 0))
        self.address = "{}:{}".format(*self.getsockname())
        self._shown = {}

    def shown(self) -> dict:
        """The latest value that has come for each address."""
        with suppress(BlockingIOError):
            while packet := self.recv(4096, socket.MSG_DONTWAIT):
                address = packet.partition(b"\0")[0].decode()
                rest = packet[len(padded(address)) :]
                tags, data = rest[:4], rest[4:]
                is_text = tags == b",s\0\0"
                value = data.rstrip(b"\0").decode() if is_text else struct.unpack(">f", data)[0]
                self._shown[address] = value
        return self._shown
