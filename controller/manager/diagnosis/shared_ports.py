"""Other programs that take the unicast sent to our ports. Only Linux shows them.

Of the sockets that share a port, unicast goes to one bound to the very address, or else to the one
bound last, which the system's table lists first.
"""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from ipaddress import IPv4Address
from pathlib import Path
from typing import NamedTuple

from controller.link.snapshot import SocketState
from controller.manager.diagnosis.finding import Finding
from controller.manager.diagnosis.host.ports import program_name
from controller.network.interfaces import interfaces
from protocols.wire.packets import Protocol

_TABLE = Path("/proc/thread-self/net/udp")
_SILENCES = {"nothing_arriving", "silent", "source_lost"}


class _Socket(NamedTuple):
    address: IPv4Address
    port: int
    user: int
    inode: int


def review_shared_ports(
    sockets: Mapping[Protocol, SocketState], others: Sequence[Finding]
) -> list[Finding]:
    """Returns the `others` too, with those of silence no longer blaming the cable."""
    silence = any(each.code in _SILENCES and each.severity != "info" for each in others)
    table = _listening()
    found, names = [], set()
    for protocol, ours in sockets.items():
        for taker in _takers(table, ours.inode):
            name = _owner(taker)
            names.add(name)
            where = "" if taker.address.is_unspecified else f" of {taker.address}"
            found.append(
                Finding(
                    "port_taken",
                    "warning" if silence else "info",
                    f"UDP port {taker.port}",
                    f"Unicast {protocol.label} to UDP port {taker.port}{where} goes to {name}, "
                    "and not to pixelgate. Broadcast and multicast still arrive.",
                    "Stop that program. If it is needed, have the console broadcast or multicast"
                    + ("." if where else ", or restart pixelgate after it."),
                )
            )
    if not names:
        return list(others)
    remedy = f"If the console sends unicast, stop {' and '.join(sorted(names))}, which takes it."
    return found + [replace(f, remedy=remedy) if f.code in _SILENCES else f for f in others]


def _listening() -> list[_Socket]:
    found = []
    with suppress(OSError):
        for row in map(str.split, _TABLE.read_text().splitlines()[1:]):
            address, port = (int(word, 16) for word in row[1].split(":"))
            if row[2].endswith(":0000"):  # One that is connected hears only its peer.
                ip = IPv4Address(address.to_bytes(4, sys.byteorder))
                found.append(_Socket(ip, port, int(row[7]), int(row[9])))
    return found


def _takers(table: Sequence[_Socket], inode: int) -> Iterator[_Socket]:
    """The socket that wins each address on which ours should be reached, if that is another."""
    ours = next((each for each in table if each.inode == inode), None)
    if ours is None:
        return
    winners = {each.address: each for each in reversed(table) if each.port == ours.port}
    if (winner := winners.pop(ours.address)) != ours:
        yield winner
    if winners and ours.address.is_unspecified:
        own = [a.ip for i in interfaces() for a in i.addresses if not a.is_loopback]
        yield from (winners[ip] for ip in own if ip in winners)


@lru_cache(maxsize=16)
def _owner(taker: _Socket) -> str:
    """Slow, as it looks at every open file. A service sees no other user's processes."""
    for folder in Path("/proc").glob("[0-9]*"):
        if _has_open(folder, f"socket:[{taker.inode}]") and (
            name := program_name(int(folder.name))
        ):
            return f"{name} (process {folder.name})"
    import pwd  # Windows has none.

    with suppress(KeyError):
        return f"a program of the user {pwd.getpwuid(taker.user).pw_name}"
    return f"a program of user {taker.user}"


def _has_open(process: Path, target: str) -> bool:
    with suppress(OSError):
        for file in (process / "fd").iterdir():
            with suppress(FileNotFoundError):
                if str(file.readlink()) == target:
                    return True
    return False
