"""[http], [artnet], [sacn] and [ddp]."""

import ipaddress
import re
from dataclasses import replace
from ipaddress import IPv4Network, IPv6Network

from controller.venue.faults import Place, shown
from controller.venue.model import ArtNet, Endpoint, Http, Listener, Sacn, Tls
from controller.venue.schema import (
    ArtNetTable,
    HttpTable,
    ListenerTable,
    ProtocolTable,
    SacnTable,
    VenueTable,
)
from controller.venue.tables import read, require
from protocols.wire.artnet import PORT as ARTNET_PORT
from protocols.wire.ddp import PORT as DDP_PORT
from protocols.wire.sacn import PORT as SACN_PORT

_HTTP = Endpoint("127.0.0.1", 9816)
_ENDPOINT = re.compile(r"(?:\[(?P<v6>[^\]]+)\]|(?P<host>[\w.-]{1,253}))(?::(?P<port>\d{1,5}))?")


def resolve_listeners(venue: VenueTable, top: Place) -> tuple[Http, ArtNet, Sacn]:
    http = _http(venue, top.inside(("http",), "[http]"))

    at = top.inside(("artnet",), "[artnet]")
    art = read(ArtNetTable, venue.artnet, at)
    artnet = ArtNet(*_common(art, at, ARTNET_PORT), art.first_address, art.name)

    at = top.inside(("sacn",), "[sacn]")
    acn = read(SacnTable, venue.sacn, at)
    rules = acn.ipv6, acn.sampling_s, acn.obey_force_sync
    sacn = Sacn(*_common(acn, at, SACN_PORT), *rules, acn.multicast, tuple(acn.interfaces))
    _check_port(sacn, at, {"Art-Net": artnet})
    return http, artnet, sacn


def resolve_ddp(
    venue: VenueTable, top: Place, wanted: bool, artnet: ArtNet, sacn: Sacn
) -> Listener:
    """`wanted` says that a chain has a ddp_offset. Otherwise the port stays closed."""
    at = top.inside(("ddp",), "[ddp]")
    ddp = Listener(*_common(read(ProtocolTable, venue.ddp, at), at, DDP_PORT))
    if wanted and not ddp.enabled:
        at.warn("enabled", "DDP is off, so chains with a ddp_offset stay dark", "Enable it")
    if not (wanted or artnet.enabled or sacn.enabled):
        problem, remedy = "Art-Net and sACN are both off", "Enable the one the console sends"
        top.inside(("sacn",), "[sacn]").warn("enabled", problem, remedy)
    ddp = replace(ddp, enabled=ddp.enabled and wanted)
    _check_port(ddp, at, {"Art-Net": artnet, "sACN": sacn})
    return ddp


def _http(venue: VenueTable, at: Place) -> Http:
    given, folder = read(HttpTable, venue.http, at), at.report.path.parent
    tls = None
    if given.tls_certificate and given.tls_key:
        tls = Tls(folder / given.tls_certificate, folder / given.tls_key)
    elif given.tls_certificate or given.tls_key:
        require(given, at, "tls_certificate", "tls_key")
    hosts = tuple(host.lower().removesuffix(".") for host in given.hosts)
    return Http(listen_at(given, at, _HTTP, ipv6=True), hosts, tls)


def _common(
    given: ProtocolTable, at: Place, port: int
) -> tuple[bool, Endpoint, float, tuple[IPv4Network | IPv6Network, ...]]:
    listen = listen_at(given, at, Endpoint("0.0.0.0", port))
    return given.enabled, listen, given.timeout_s, allowed_networks(given.allow, at)


def allowed_networks(written: list[str], at: Place) -> tuple[IPv4Network | IPv6Network, ...]:
    allow = []
    for text in written:
        try:
            allow.append(ipaddress.ip_network(text.strip(), strict=False))
        except ValueError:
            remedy = 'Write an address such as "10.0.0.5", or a network such as "10.1.0.0/24"'
            at.fault("allow", f"allow cannot hold {shown(text)}", remedy)
    return tuple(allow)


def _check_port(listener: Listener, at: Place, others: dict[str, Listener]) -> None:
    for name, other in others.items():
        both = listener.enabled and other.enabled
        if both and listener.listen.port and listener.listen == other.listen:
            problem = f"{name} also listens on UDP port {listener.listen.port}"
            at.fault("listen", problem, "Give each protocol its own port")


def listen_at(given: ListenerTable, at: Place, default: Endpoint, ipv6: bool = False) -> Endpoint:
    if given.listen is None:
        return default
    try:
        return parse_endpoint(given.listen.strip(), default.port, ipv6)
    except ValueError:
        remedy = f'Write "host" or "host:port", such as "{default.host}:{default.port}"'
        at.fault("listen", f"listen cannot be {shown(given.listen)}", remedy)
        return default


def parse_endpoint(text: str, default_port: int, ipv6: bool) -> Endpoint:
    found = _ENDPOINT.fullmatch(text)
    if not found or (found["v6"] and not ipv6):
        raise ValueError(text)
    host, port = found["v6"] or found["host"], int(found["port"] or default_port)
    if found["v6"] or not host.strip("0123456789."):
        ipaddress.ip_address(host)
    if port >= 2**16 or not all(0 < len(label) < 64 for label in host.split(".")):
        raise ValueError(text)
    return Endpoint(host, port)
