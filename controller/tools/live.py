"""A survey of the network, which takes no packet from another program.

Unicast goes to just one of the sockets that share a port, on Linux the last bound. So a port that
is in use is bound only at broadcast and group addresses, whose packets every socket gets.
"""

import asyncio
import socket
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress

from controller.errors import StartError
from controller.network.groups import Groups
from controller.network.inlet import Inlet, has_ipv6
from controller.network.interfaces import Interface
from controller.process import stop_on_signals
from controller.text import ranges
from controller.tools.choices import MOST_UNIVERSES
from controller.tools.survey import PORTS, Survey
from controller.venue.model import Endpoint
from protocols.wire import artnet, sacn
from protocols.wire.packets import Protocol

_POLL_PERIOD = 2.5
_REVIEW_PERIOD = 0.1


async def listen(
    survey: Survey,
    interfaces: Sequence[Interface],
    universes: Sequence[int],
    seconds: float,
    poll: bool,
    on_ready: Callable[[], None],
) -> None:
    clock = asyncio.get_running_loop().time
    with stop_on_signals() as stopped, ExitStack() as stack:
        scanner = _Scanner(survey, interfaces, stack)
        scanner.join([sacn.DISCOVERY_UNIVERSE, *universes])
        started = next_poll = clock()
        on_ready()
        while not stopped.is_set() and clock() - started < seconds:
            if poll and clock() >= next_poll:
                scanner.poll()
                next_poll = clock() + _POLL_PERIOD
            await asyncio.sleep(_REVIEW_PERIOD)
            scanner.join(sorted(u for u in survey.named if 1 <= u <= sacn.HIGHEST_UNIVERSE))
        survey.seconds = clock() - started
        scanner.finish()


class _Scanner:
    def __init__(self, survey: Survey, interfaces: Sequence[Interface], stack: ExitStack) -> None:
        self._survey, self._interfaces, self._stack = survey, interfaces, stack
        self._loop = asyncio.get_running_loop()
        self._inlets: list[Inlet] = []
        self._joined: set[int] = set()
        self._memberships: list[tuple[Groups, Callable[[int], str], bool]] = []
        self._pollers: list[tuple[Inlet, str]] = []
        addresses = [a for i in interfaces for a in i.addresses if a.network.num_addresses > 2]
        broadcasts = {str(a.network.broadcast_address) for a in addresses if not a.is_loopback}
        for protocol in Protocol:
            inlet = self._open_if_free(protocol, "0.0.0.0")
            if inlet is None:
                for broadcast in (*broadcasts, "255.255.255.255"):
                    self._open(protocol, broadcast, PORTS[protocol])
            if protocol is Protocol.SACN:
                self._add_groups(inlet, sacn.group)
        if has_ipv6():
            self._add_groups(self._open_if_free(Protocol.SACN, "::"), sacn.group_ipv6)
        for address in addresses:
            if inlet := self._open(Protocol.ARTNET, str(address.ip), 0):
                inlet.socket.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
                to = address.ip if address.is_loopback else address.network.broadcast_address
                self._pollers.append((inlet, str(to)))

    def poll(self) -> None:
        for inlet, to in self._pollers:
            try:
                inlet.socket.sendto(artnet.encode_poll(), (to, artnet.PORT))
            except OSError as error:
                self._survey.remark(f"Cannot poll {to}: {error.strerror}. Check the link.")

    def join(self, universes: Sequence[int]) -> None:
        new = [universe for universe in universes if universe not in self._joined]
        room = MOST_UNIVERSES + 1 - len(self._joined)
        if len(new) > room:
            self._survey.remark(f"More than {MOST_UNIVERSES:,} universes: some were not joined.")
        if not (new := new[:room]):
            return
        self._joined.update(new)
        for groups, group_of, shared in self._memberships:
            if shared:
                for universe in set(new) - {sacn.DISCOVERY_UNIVERSE}:
                    self._open(Protocol.SACN, group_of(universe), sacn.PORT)
            groups.follow(map(group_of, self._joined), self._interfaces)

    def finish(self) -> None:
        for inlet in self._inlets:
            self._read(inlet)
        if drops := sum(inlet.kernel_drops() or 0 for inlet in self._inlets):
            self._survey.remark(
                f"The scan could not keep up and lost {drops:,} packets, so rates read low and "
                "gaps may be its own. Scan a capture instead."
            )
        joined = ranges(self._joined - {sacn.DISCOVERY_UNIVERSE})
        self._survey.remark(f"Joined sACN universes {joined}. For others, use --universes.")

    def _add_groups(self, whole_port: Inlet | None, group_of: Callable[[int], str]) -> None:
        discovery = group_of(sacn.DISCOVERY_UNIVERSE)
        if inlet := whole_port or self._open(Protocol.SACN, discovery, sacn.PORT):
            groups = Groups(inlet.socket, ())
            self._stack.callback(groups.close)
            self._memberships.append((groups, group_of, whole_port is None))

    def _open_if_free(self, protocol: Protocol, wildcard: str) -> Inlet | None:
        if _is_free(wildcard, PORTS[protocol]):
            return self._open(protocol, wildcard, PORTS[protocol])
        replies = ", most nodes' replies included," if protocol is Protocol.ARTNET else ""
        self._survey.remark(
            f"Another program here has the {protocol.label} port, so unicast to it{replies} is "
            "left to that program and not listed. To see it, scan a capture."
        )
        return None

    def _open(self, protocol: Protocol, host: str, port: int) -> Inlet | None:
        try:
            inlet = Inlet(protocol, Endpoint(host, port), universes=0)
        except (StartError, OSError) as error:
            cause = error.__cause__ or error
            self._survey.remark(f"Some {protocol.label} cannot be heard: {cause}. Scan a capture.")
            return None
        self._inlets.append(inlet)
        self._stack.callback(inlet.close)
        self._loop.add_reader(inlet.socket, self._read, inlet)
        self._stack.callback(self._loop.remove_reader, inlet.socket)
        return inlet

    def _read(self, inlet: Inlet) -> None:
        batch = inlet.drain()
        for packet, sender in batch.datagrams() if batch else ():
            self._survey.hear(inlet.protocol, packet, sender[0], self._loop.time())


def _is_free(wildcard: str, port: int) -> bool:
    """A socket that does not offer to share can bind only a port that nobody has."""
    family = socket.AF_INET6 if ":" in wildcard else socket.AF_INET
    with suppress(OSError), socket.socket(family, socket.SOCK_DGRAM) as probe:
        if family == socket.AF_INET6:
            probe.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
        probe.bind((wildcard, port))
        return True
    return False
