"""Packets to levels, with no sockets and no clock."""
