"""Receive buffers and interfaces."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from itertools import combinations
from pathlib import Path

import numpy as np

from controller.manager.diagnosis import words
from controller.manager.diagnosis.finding import Finding
from controller.network.inlet import Inlet
from controller.network.interfaces import Interface
from controller.text import counted
from controller.venue.model import Endpoint, Venue
from protocols.wire.ddp import FIRST_SLOT
from protocols.wire.packets import SLOTS, Protocol

_SPARE_PORT = Endpoint("127.0.0.1", 0)


def check_buffer(venue: Venue | None, root: Path) -> Iterator[Finding]:
    universes = _most_universes(venue) if venue else 1
    with closing(Inlet(Protocol.SACN, _SPARE_PORT, max(universes, 1))) as probe:
        needed, allowed = probe.buffer_needed, probe.buffer_bytes
    # Root may pass the cap, but the show seldom runs as root. Linux grants twice what it says.
    with suppress(OSError, ValueError):
        allowed = 2 * int((root / "proc/sys/net/core/rmem_max").read_text())
    cap = f"The system allows a receive buffer of {allowed // 1024:,} KB"
    if venue is None:
        problem = f"{cap}, enough for {counted(allowed // needed, 'universe')}."
        remedy = "Give `pixelgate doctor` the venue file to compare that with its need."
        yield Finding("receive_buffer", "info", "receive buffer", problem, remedy)
    elif allowed < needed:
        key = "kern.ipc.maxsockbuf" if sys.platform == "darwin" else "net.core.rmem_max"
        keep = ", and put that setting in /etc/sysctl.d/60-pixelgate.conf"
        yield Finding(
            "receive_buffer",
            "warning",
            "receive buffer",
            f"{cap}, and {universes:,} universes need {needed // 1024:,} KB, so packets may be "
            "lost.",
            f"As root, run `sysctl -w {key}={2 * needed}`{keep * (sys.platform == 'linux')}. "
            "Then restart pixelgate.",
        )


def _most_universes(venue: Venue) -> int:
    """On one socket. A page of DDP counts as a universe."""
    used = {index for chain in venue.chains for index in np.unique(chain.slots // SLOTS).tolist()}
    pages = sum(index >= FIRST_SLOT // SLOTS for index in used)
    return max(pages, len(used) - pages)


def check_interfaces(venue: Venue | None, present: Sequence[Interface]) -> Iterator[Finding]:
    outward = [(i.name, a) for i in present for a in i.addresses if not a.is_loopback]
    have = ", ".join(f"{name} {address}" for name, address in outward) or "only loopback"
    if outward:
        problem = f"This computer has {have}."
        remedy = "Give the console an address on one of these networks."
        yield Finding("interfaces", "info", "interfaces", problem, remedy)
    else:
        local = venue is not None and all(
            each.listen.is_loopback for each in venue.listeners.values() if each.enabled
        )
        yield Finding(
            "no_network",
            "info" if local else "warning",
            "interfaces",
            "This computer has no network address, so only a console on it can be heard.",
            "Plug in the network cable. Where there is no DHCP server, set a fixed address.",
        )
    for (name, address), (other, other_address) in combinations(outward, 2):
        if name != other and address.network.overlaps(other_address.network):
            yield Finding(
                "same_network",
                "warning",
                f"{name} and {other}",
                f"Interfaces {name} and {other} are both on {address.network}, so packets may "
                "come twice or by the slower one.",
                "Turn one off, Wi-Fi first, or name one in `interfaces` under [sacn].",
            )
    if venue:
        yield from _check_listening(venue, present, have)


def _check_listening(venue: Venue, present: Sequence[Interface], have: str) -> Iterator[Finding]:
    endpoints = {str(p): each.listen for p, each in venue.listeners.items() if each.enabled}
    for table, listen in (endpoints | {"http": venue.http.listen}).items():
        host, address = listen.host, listen.address
        if address is None or address.is_unspecified or address.is_loopback:
            continue
        if not any(interface.is_called(host) for interface in present):
            yield Finding(
                "address_absent",
                "error",
                f"[{table}] listen",
                f"[{table}] listens on {host}, but this computer has {have}.",
                "Use one of its addresses in `listen`, or 0.0.0.0.",
            )
    chosen = venue.sacn.interfaces if venue.sacn.enabled and venue.sacn.multicast else ()
    if absent := [word for word in chosen if not any(i.is_called(word) for i in present)]:
        yield Finding(
            "interface_absent",
            "error" if len(absent) == len(chosen) else "warning",
            "[sacn] interfaces",
            f"No sACN multicast can come by {words.named('interface', absent)}: this computer "
            f"has {have}.",
            "Plug it in and give it an address, or correct `interfaces` under [sacn].",
        )
