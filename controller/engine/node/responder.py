"""Decides who is answered, and tells those who wish it when something changes."""

import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from ipaddress import IPv4Address, IPv4Network

from controller.engine.node.artnet import ArtNetNode
from controller.engine.node.callers import Callers
from controller.engine.node.ddp import DdpDisplay
from controller.engine.node.outbox import MOST_ASKERS, Asker
from controller.engine.node.replier import Replier
from controller.engine.pipeline import Pipeline
from controller.network.arrivals import Arrival
from controller.network.inlet import Inlet
from controller.network.interfaces import Interface
from controller.network.outsider import Outsider
from protocols.receiving.batch import Sender
from protocols.wire import artnet, ddp
from protocols.wire.artnet_reply import Host
from protocols.wire.packets import Protocol

log = logging.getLogger(__name__)

Question = artnet.Poll | artnet.Address | ddp.Query

_PRIVATE = [IPv4Network(text) for text in ("10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16")]
_LOOPBACK = IPv4Network("127.0.0.0/8")
_MOST_OUTSIDERS = 8


class Responder:
    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline = pipeline
        self._node: ArtNetNode | None = None
        self._repliers: dict[Protocol, Replier] = {}
        self._attached = [_LOOPBACK]
        self._hosts: dict[str, Host] = {}
        self._watchers: Callers[Asker, artnet.Poll] = Callers(MOST_ASKERS)
        self._outsiders: Callers[str, Outsider] = Callers(_MOST_OUTSIDERS)

    @property
    def outsiders(self) -> list[Outsider]:
        return list(self._outsiders.current().values())

    def change(self, inlets: Mapping[Protocol, Inlet]) -> None:
        """Answer for the show's present venue, through these."""
        for replier in self._repliers.values():
            replier.close()
        warned_of = self._node.first_unlisted() if self._node else None
        self._node, self._repliers = None, {}
        if inlet := inlets.get(Protocol.DDP):
            display = DdpDisplay(self._pipeline.venue)
            self._repliers[Protocol.DDP] = Replier(inlet, lambda number, _: display.reply(number))
        if inlet := inlets.get(Protocol.ARTNET):
            self._node = node = ArtNetNode(self._pipeline)
            self._repliers[Protocol.ARTNET] = Replier(
                inlet, lambda number, ip: node.reply(number, self._host(ip))
            )
            self._tell_watchers(node, None)
            if (unlisted := node.first_unlisted()) not in (None, warned_of):
                log.warning(
                    "Art-Net has too few bind indexes for this patch, so some consoles will not "
                    "list Port-Addresses from %d on. Enter those on the console by hand, or use "
                    "sACN.",
                    unlisted,
                )
        self._note_arrivals_if_needed()

    def follow(self, present: Sequence[Interface]) -> None:
        """Keep up with this computer's addresses."""
        own = [(interface, address) for interface in present for address in interface.addresses]
        self._attached = [_LOOPBACK, *(address.network for _, address in own)]
        hosts = (Host(a.ip, interface.mac, a.ip in interface.leased) for interface, a in own)
        self._hosts = {str(host.ip): host for host in hosts}

    def hear(self, question: Question, sender: Sender, favoured: bool, now: float) -> None:
        """Replies go later, between frames."""
        protocol = Protocol.DDP if isinstance(question, ddp.Query) else Protocol.ARTNET
        replier, (address, port, *told) = self._repliers[protocol], sender
        arrival: Arrival = told[0] if told else Arrival()
        ip = IPv4Address(address)
        welcome = self._is_welcome(protocol, ip)
        if not (ip.is_unspecified or any(ip in network for network in self._attached)):
            outsider = Outsider(protocol, address, *arrival[1:], refused=not welcome)
            self._outsiders.note(address, outsider, now)
        if not welcome:
            return
        with suppress(OSError):  # There is no route to it.
            asker = Asker(address, port, arrival.asked or replier.inlet.address_towards(address))
            if isinstance(question, ddp.Query):
                replier.owe(asker, [question.id], favoured)
            elif self._node:
                self._hear_artnet(self._node, question, asker, favoured, now)

    def review(self, now: float) -> None:
        """To be called several times a second."""
        self._note_arrivals_if_needed()
        self._outsiders.expire(now)
        self._watchers.expire(now)
        if self._node and self._watchers.current() and (changed := self._node.changes()):
            self._tell_watchers(self._node, changed)

    def _host(self, ip: str) -> Host:
        return self._hosts.get(ip) or Host(IPv4Address(ip))

    def _note_arrivals_if_needed(self) -> None:
        """With one address there is no doubt which was asked, so then no levels pay for it."""
        several = len(self._hosts.keys() - {"127.0.0.1"}) > 1
        flowing = {source.protocol for source in self._pipeline.receiver.sources.values()}
        for protocol, replier in self._repliers.items():
            replier.inlet.note_arrivals(several or protocol not in flowing)

    def _is_welcome(self, protocol: Protocol, ip: IPv4Address) -> bool:
        """Replies are larger than questions, so none goes to a stranger on the internet."""
        allowed = self._pipeline.venue.listeners[protocol].allow
        return any(ip in network for network in (*self._attached, *_PRIVATE, *allowed))

    def _hear_artnet(
        self,
        node: ArtNetNode,
        question: artnet.Poll | artnet.Address,
        asker: Asker,
        favoured: bool,
        now: float,
    ) -> None:
        if isinstance(question, artnet.Address):
            self._owe_artnet(asker, node.obey(question), favoured)
            return
        if not question.on_change:
            self._watchers.forget(asker)
        else:
            if not self._watchers.current():
                node.changes()  # Those made while nobody watched are no news.
            self._watchers.note(asker, question, now, favoured)
        self._owe_artnet(asker, node.poll(question), favoured)

    def _tell_watchers(self, node: ArtNetNode, changed: Sequence[int] | None) -> None:
        """None if everything has changed."""
        consoles = {source.address for source in self._pipeline.receiver.sources.values()}
        for asker, poll in self._watchers.current().items():
            wanted = node.poll(poll)
            replies = wanted if changed is None else [each for each in changed if each in wanted]
            self._owe_artnet(asker, replies, asker.address in consoles)

    def _owe_artnet(self, asker: Asker, replies: Sequence[int], favoured: bool) -> None:
        # The standard says port 6454, but some tools listen only where they sent from.
        replier = self._repliers[Protocol.ARTNET]
        if replier.inlet.address.port == artnet.PORT != asker.port:
            replier.owe(asker._replace(port=artnet.PORT), replies, favoured)
        replier.owe(asker, replies, favoured)
