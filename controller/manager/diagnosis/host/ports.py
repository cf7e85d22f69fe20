"""Who holds the ports, from the system's tables. Binding one could take a show's packets."""

import socket
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import PurePath
from typing import NamedTuple

import psutil

from controller.manager.diagnosis.finding import Finding
from controller.venue.model import Endpoint
from protocols.wire.packets import Protocol

_ANY = ("0.0.0.0", "::")


class _Bound(NamedTuple):
    kind: int
    endpoint: Endpoint
    pid: int | None


def check_ports(http: Endpoint, udp: Mapping[Protocol, Endpoint]) -> Iterator[Finding]:
    bound = _bound()
    wanted = [("HTTP", socket.SOCK_STREAM, http)]
    wanted += [(protocol.label, socket.SOCK_DGRAM, listen) for protocol, listen in udp.items()]
    for label, kind, listen in wanted:
        holders = [each.pid for each in bound if each.kind == kind and _clash(each, listen)]
        for pid in dict.fromkeys(holders):
            yield _finding(label, kind == socket.SOCK_STREAM, listen.port, pid)


def _bound() -> list[_Bound]:
    try:
        rows = [(c.type, c.laddr, c.status, c.pid) for c in psutil.net_connections()]
    except psutil.AccessDenied:  # macOS shows only this user's.
        rows = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                rows += [
                    (c.type, c.laddr, c.status, process.pid) for c in process.net_connections()
                ]
    return [
        _Bound(kind, Endpoint(*address), pid)
        for kind, address, state, pid in rows
        if address and state in (psutil.CONN_LISTEN, psutil.CONN_NONE)
    ]


def _clash(bound: _Bound, listen: Endpoint) -> bool:
    host, port = bound.endpoint
    return port == listen.port and (host == listen.host or host in _ANY or listen.host in _ANY)


def program_name(pid: int | None) -> str | None:
    if pid:
        with suppress(psutil.Error):
            process = psutil.Process(pid)
            with suppress(psutil.AccessDenied):
                if any(PurePath(word).stem == "pixelgate" for word in process.cmdline()[:2]):
                    return "pixelgate"
            return process.name()
    return None


def _finding(label: str, is_tcp: bool, port: int, pid: int | None) -> Finding:
    subject = f"{'TCP' if is_tcp else 'UDP'} port {port}"
    program = program_name(pid)
    if program is None:
        problem = f"{subject} ({label}) is in use by a program of another user."
        remedy = "Nothing, if that is pixelgate as a service. As root, this check names it."
        return Finding("port_in_use", "info", subject, problem, remedy)
    problem = f"{subject} ({label}) is in use by {program} (process {pid})."
    if program == "pixelgate":
        remedy = "Nothing, if that is this show. Stop it before starting another."
        return Finding("port_in_use", "info", subject, problem, remedy)
    if is_tcp:
        remedy = "Stop it, or change `listen` under [http]. Until then pixelgate cannot start."
        return Finding("port_in_use", "error", subject, problem, remedy)
    remedy = (
        "Stop it, unless it is a console on this computer. Unicast reaches only one of the "
        "programs that share a port: start pixelgate last."
    )
    return Finding("port_in_use", "warning", subject, problem, remedy)
