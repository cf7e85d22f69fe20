"""The steadiest that this machine can be: each packet's first pixel goes straight to DEVICE."""

import os
import socket
import sys
import tty

SLOTS = 512
ONE_WS2816 = bytes.fromhex("416461 0001 54")
"""Adalight's header."""

line = os.open(sys.argv[1], os.O_WRONLY | os.O_NOCTTY)
tty.setraw(line)
udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
udp.bind(("127.0.0.1", 0))
print(f"port {udp.getsockname()[1]}")
while slots := udp.recv(1500)[-SLOTS:]:
    os.write(line, ONE_WS2816 + bytes(slots[at] for at in (3, 2, 0, 4, 1, 5)))
