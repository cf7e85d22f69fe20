"""Consoles that look for us from another network, where our replies do not reach them."""

from collections.abc import Iterator
from ipaddress import IPv4Address, IPv4Network

from controller.link.snapshot import Snapshot
from controller.manager.diagnosis import words
from controller.manager.diagnosis.finding import Finding
from controller.network.interfaces import address_towards, interfaces

_USUAL_NETWORKS = [IPv4Network(text) for text in ("2.0.0.0/8", "10.0.0.0/8", "169.254.0.0/16")]
"""Art-Net's two, and the one that a computer picks when it finds no DHCP server."""


def review_outsiders(state: Snapshot) -> Iterator[Finding]:
    sending = {source.address for source in state.input.sources}
    for each in state.outsiders:
        routed = not each.broadcast and _has_route(each.address)
        if routed and not each.refused:
            continue
        present = interfaces()
        near = [interface for interface in present if interface.index == each.interface] or present
        own = [address for i in near for address in i.addresses if not address.is_loopback]
        ours = words.listed([f"{address.ip} on {address.network}" for address in own])
        theirs = _likely_network(each.address, [address.network for address in own])
        remedy = f"Give this computer an address on {theirs}"
        if own:
            remedy += f", or give the console one on {own[0].network}"
        if routed:
            remedy += f". If a router lies between, list it in `allow` under [{each.protocol}]"
        yield Finding(
            "other_network",
            "info" if each.address in sending else "warning",
            f"console {each.address}",
            f"A console at {each.address} is looking for {each.protocol.label} devices, but cannot "
            f"find this one: it seems to be on {theirs}, and this computer is {ours or 'on none'}.",
            f"{remedy}.",
        )


def _has_route(address: str) -> bool:
    try:
        address_towards(address)
    except OSError:
        return False
    return True


def _likely_network(address: str, ours: list[IPv4Network]) -> IPv4Network:
    """A packet does not carry its sender's netmask."""
    ip = IPv4Address(address)
    usual = (n for n in _USUAL_NETWORKS if ip in n and not any(map(n.overlaps, ours)))
    return next(usual, IPv4Network(f"{address}/24", strict=False))
