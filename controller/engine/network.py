"""All of the controller's UDP sockets, and what is heard on them besides levels."""

import asyncio
import logging
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing, suppress
from functools import lru_cache
from itertools import count
from typing import Self

from controller.engine.node.responder import Question, Responder
from controller.engine.pipeline import Pipeline
from controller.errors import StartError
from controller.network.groups import Groups
from controller.network.inlet import Inlet, has_ipv6
from controller.network.interfaces import Interface, interfaces, members_of
from controller.patch.plan import Plan
from controller.venue.model import Endpoint, Venue
from protocols.receiving.batch import Sender
from protocols.receiving.discovery import Directory
from protocols.wire import sacn
from protocols.wire.packets import Protocol

log = logging.getLogger(__name__)

_INTERFACE_POLL = 2.0
_GROUPS_A_POLL = 512
"""The system is slow to list its groups, so with more than these it is asked less often."""
_ANY = "0.0.0.0"


class Network:
    def __init__(self, pipeline: Pipeline) -> None:
        self.inlets: dict[Protocol, Inlet] = {}
        self.directory = Directory()
        self.responder = Responder(pipeline)
        self._pipeline = pipeline
        self._memberships: dict[Inlet, Groups] = {}
        self._present: list[Interface] = []
        self._sync_addresses: set[int] = set()
        self._follower: asyncio.Task[None] | None = None

    @property
    def every_inlet(self) -> list[Inlet]:
        """Those for IPv6 too."""
        return [each for inlet in self.inlets.values() for each in (inlet, inlet.twin) if each]

    @property
    def groups(self) -> Groups | None:
        """Those of IPv4."""
        inlet = self.inlets.get(Protocol.SACN)
        return self._memberships.get(inlet) if inlet else None

    async def __aenter__(self) -> Self:
        with suppress(OSError):
            self._present = interfaces(ipv6=True)
        self.responder.follow(self._present)
        self.change(self.open_inlets(self._pipeline.venue, self._pipeline.plan))
        self._follower = asyncio.create_task(self._follow_interfaces())
        return self

    async def __aexit__(self, *_: object) -> None:
        if self._follower:
            self._follower.cancel()
        self.change({})

    def open_inlets(self, venue: Venue, plan: Plan) -> dict[Protocol, Inlet]:
        """Those that a venue needs, for `change`. Raises `StartError`, and then changes nothing."""
        inlets = {}
        with ExitStack() as opened:
            for protocol, listener in venue.listeners.items():
                inlet = self.inlets.get(protocol)
                if listener.enabled and inlet and inlet.listen == listener.listen:
                    inlets[protocol] = inlet
                elif listener.enabled:
                    inlet = Inlet(protocol, listener.listen, _rows(protocol, plan))
                    inlets[protocol] = opened.enter_context(closing(inlet))
                    log.info("listening for %s on %s:%d", protocol.label, *inlet.address)
            opened.pop_all()
        return inlets

    def change(self, inlets: dict[Protocol, Inlet]) -> None:
        """Serve the show's present venue through these, and close the others."""
        before, self.inlets = self.inlets, inlets
        if inlet := inlets.get(Protocol.SACN):
            self._set_up_ipv6(inlet)
        for inlet in self.every_inlet:
            inlet.make_room(_rows(inlet.protocol, self._pipeline.plan))
        self._set_up_groups()
        self.responder.change(inlets)
        for inlet in set(before.values()) - set(inlets.values()):
            inlet.close()

    def answer(self, messages: Iterable[tuple[object, Sender]], now: float) -> None:
        """Deal with what the receiver passed on. Replies go later, between frames."""
        consoles = {source.address for source in self._pipeline.receiver.sources.values()}
        for message, sender in messages:
            if isinstance(message, sacn.Discovery):
                self.directory.note(message, sender[0], now)
            elif isinstance(message, Question):
                # So that a flood of polls cannot silence a console that sends only while answered.
                self.responder.hear(message, sender, sender[0] in consoles, now)

    def review(self, now: float) -> None:
        """Keep up with the sources: to be called several times a second."""
        self.directory.expire(now)
        self.responder.review(now)
        if (named := self._pipeline.receiver.sync_addresses()) != self._sync_addresses:
            self._sync_addresses = set(named)
            self._join_groups()

    def _set_up_ipv6(self, inlet: Inlet) -> None:
        wanted = self._pipeline.venue.sacn.ipv6 and inlet.address.host == _ANY and has_ipv6()
        if inlet.twin and not wanted:
            inlet.twin.close()
            inlet.twin = None
        elif wanted and not inlet.twin:
            listen = Endpoint("::", inlet.address.port)
            try:
                inlet.twin = Inlet(Protocol.SACN, listen, len(self._pipeline.plan.universes))
            except StartError as error:
                log.warning("%s Until then, sACN comes by IPv4 only.", error)
            else:
                log.info("listening for sACN on [::]:%d", listen.port)

    def _set_up_groups(self) -> None:
        settings, inlet = self._pipeline.venue.sacn, self.inlets.get(Protocol.SACN)
        readers = [each for each in (inlet, inlet.twin) if each] if inlet else []
        if not settings.multicast:
            readers = []
        elif inlet and inlet.address.host != _ANY:
            readers = []
            log.warning(
                "sACN listens on %s, where only unicast arrives. For multicast, remove "
                "`listen` and set `interfaces`; to silence this, set multicast = false.",
                inlet.address.host,
            )
        before, self._memberships = self._memberships, {}
        for reader in readers:
            groups = before.pop(reader, None) or Groups(reader.socket, settings.interfaces)
            groups.chosen, self._memberships[reader] = settings.interfaces, groups
        self._join_groups()
        for groups in before.values():
            groups.close()

    def _join_groups(self) -> None:
        universes = (*self._pipeline.plan.universes, *self._sync_addresses, sacn.DISCOVERY_UNIVERSE)
        for reader, groups in self._memberships.items():
            groups.follow(_groups_for(_group_of(reader), universes), self._present)

    async def _follow_interfaces(self) -> None:
        for poll in count():
            await asyncio.sleep(_INTERFACE_POLL)
            with suppress(OSError):
                self._present = await asyncio.to_thread(interfaces, ipv6=True)
                self.responder.follow(self._present)
                if not poll % (1 + len(self._pipeline.plan.universes) // _GROUPS_A_POLL):
                    await self._forget_lapsed_groups()
            self._join_groups()

    async def _forget_lapsed_groups(self) -> None:
        """Every interface is in the discovery group, so that one stands for all."""
        watched = {r: _group_of(r)(sacn.DISCOVERY_UNIVERSE) for r in self._memberships}
        generation = self._pipeline.generation
        members = await asyncio.to_thread(lambda: {g: members_of(g) for g in watched.values()})
        # A reload may have joined groups since they were read.
        if generation == self._pipeline.generation:
            for reader, group in watched.items():
                self._memberships[reader].forget_lapsed(group, members[group])


def _group_of(reader: Inlet) -> Callable[[int], str]:
    return sacn.group if reader.address.host == _ANY else sacn.group_ipv6


@lru_cache(maxsize=2)
def _groups_for(group_of: Callable[[int], str], universes: tuple[int, ...]) -> frozenset[str]:
    return frozenset(map(group_of, universes))


def _rows(protocol: Protocol, plan: Plan) -> int:
    return len(plan.pages if protocol is Protocol.DDP else plan.universes)
