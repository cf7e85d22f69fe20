"""Who sends what: a tally of packets that grows with the rig, never with time."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from protocols.receiving.discovery import Directory
from protocols.receiving.sequence import ARTNET_MEMORY, BEHIND, NEXT, SAME, steps
from protocols.wire import artnet, ddp, sacn
from protocols.wire.packets import Dmx, DroppedError, Protocol, Sync

PORTS = {Protocol.ARTNET: artnet.PORT, Protocol.SACN: sacn.PORT, Protocol.DDP: ddp.PORT}
MOST_ROWS = 16_384

_DECODERS = {Protocol.ARTNET: artnet.decode, Protocol.SACN: sacn.decode, Protocol.DDP: ddp.decode}
_SEQUENCE_MEMORY = {Protocol.ARTNET: ARTNET_MEMORY, Protocol.SACN: 2.5}
_Key = TypeVar("_Key")
_Row = TypeVar("_Row")


@dataclass(slots=True)
class Pace:
    count: int = 0
    first: float = float("inf")
    last: float = float("-inf")

    def tick(self, now: float) -> None:
        self.count += 1
        self.first, self.last = min(self.first, now), max(self.last, now)

    @property
    def rate(self) -> float | None:
        span = self.last - self.first
        return round((self.count - 1) / span, 1) if span > 0 else None


class StreamKey(NamedTuple):
    protocol: Protocol
    number: int
    address: str
    cid: bytes
    physical: int
    to: str


@dataclass(slots=True)
class Stream:
    latest: Dmx | None = None
    heard: float = 0.0
    levels: Pace = field(default_factory=Pace)
    slots: int = 0
    dark: bool = True
    slot_priorities: bool = False
    sync_address: int = 0
    missed: int = 0
    out_of_order: int = 0
    step: int = SAME
    """From the last number but one to the last. Gaps mean loss only if it counts by ones."""

    def take(self, protocol: Protocol, dmx: Dmx, now: float) -> None:
        if dmx.start_code == 0 and not dmx.terminated:
            self.levels.tick(now)
            self.slots = max(self.slots, len(dmx.slots))
            self.dark = self.dark and not any(dmx.slots)
            self.sync_address = dmx.sync_address
        self.slot_priorities |= dmx.start_code == sacn.SLOT_PRIORITIES
        last = self.latest
        if last and not last.terminated and now - self.heard < _SEQUENCE_MEMORY[protocol]:
            step = steps(protocol).item(last.sequence, dmx.sequence)
            twice = step == SAME and dmx == last and self.step >= NEXT
            # Levels and priorities may be numbered apart.
            late = step == BEHIND and dmx.start_code == last.start_code and self.step > BEHIND
            if twice or late:
                self.out_of_order += 1
                return
            if self.step == NEXT and dmx.start_code == last.start_code:
                self.missed += max(step, 0)
            self.step = step
        self.latest, self.heard = dmx, now


@dataclass(slots=True)
class DdpSender:
    packets: Pace = field(default_factory=Pace)
    pushes: Pace = field(default_factory=Pace)
    span: range | None = None
    colours: int | None = None
    bits: int | None = None

    def take(self, data: ddp.Data, now: float) -> None:
        self.packets.tick(now)
        if data.push:
            self.pushes.tick(now)
        if data.data:
            new = range(data.offset, data.offset + len(data.data))
            old = self.span or new
            self.span = range(min(old.start, new.start), max(old.stop, new.stop))
            self.colours, self.bits = data.colours, data.bits


class Survey:
    def __init__(self) -> None:
        self.seconds = 0.0
        self.notes: list[str] = []
        self.replies: dict[tuple[object, ...], artnet.PollReply] = {}
        self.streams: dict[StreamKey, Stream] = {}
        self.syncs: dict[tuple[Protocol, str, bytes, int], Pace] = {}
        self.ddp: dict[tuple[str, str], DdpSender] = {}
        self.directory = Directory()
        self.unreadable: dict[tuple[Protocol, str], Counter[str]] = {}
        self.named: set[int] = set()
        """The sACN universes that were announced, or given as a sync address."""

    def remark(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def hear(
        self, protocol: Protocol, packet: bytes, sender: str, now: float, to: str = ""
    ) -> None:
        try:
            message = _DECODERS[protocol](packet)
        except DroppedError as error:
            self._row(self.unreadable, (protocol, sender), Counter())[error.reason.value] += 1
            return
        match message:
            case Dmx():
                key = StreamKey(protocol, message.number, sender, message.cid, message.physical, to)
                stream = self.streams.get(key) or self._row(self.streams, key, Stream())
                stream.take(protocol, message, now)
                if message.sync_address:
                    self.named.add(message.sync_address)
            case Sync():
                source = (protocol, sender, message.cid, message.address)
                self._row(self.syncs, source, Pace()).tick(now)
            case sacn.Discovery():
                self.directory.note(message, sender, now)
                self.named.update(message.universes)
            case artnet.PollReply():
                # Nodes older than bind indexes send several replies that differ only in ports.
                ports = (message.ip, message.bind_index, message.inputs, message.outputs)
                self._row(self.replies, ports, message)
            case ddp.Data():
                self._row(self.ddp, (sender, to), DdpSender()).take(message, now)

    def _row(self, table: dict[_Key, _Row], key: _Key, new: _Row) -> _Row:
        if key in table or len(table) < MOST_ROWS:
            return table.setdefault(key, new)
        self.remark(f"A list is full at {MOST_ROWS:,} entries; later ones are left out.")
        return new
