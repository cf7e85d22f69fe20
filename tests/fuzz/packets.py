"""Packets from several senders through the receiver, in batches, as its clock moves."""

import struct

from protocols.receiving.pairs import Pairs
from protocols.receiving.receiver import Receiver
from protocols.receiving.rules import Rules
from protocols.wire.ddp import FIRST_PAGE
from protocols.wire.packets import Protocol
from tests.support.packets import artdmx, artsync, ddp, e131, e131_sync
from tests.support.polls import artaddress, artpoll

PROTOCOLS = (Protocol.ARTNET, Protocol.SACN, Protocol.DDP)
PATCHES = ((1, 2, 3, FIRST_PAGE, FIRST_PAGE + 1), (2, 3, 4, FIRST_PAGE), (1,), ())
PAUSES = (0, 0.0005, 0.003, 0.023, 0.04, 1, 2.6, 11)
JOIN, REPATCH, CANCEL = 0x80, 0x40, 0x20
STEP = struct.Struct("BBBB")
"""Before each packet: its protocol, its sender, the pause and what else happens, its length."""


def run(data, _folder):
    """The first byte chooses the rules."""
    choice, at, now, batch = int.from_bytes(data[:1]), 1, 0.0, []
    rules = Rules(choice & 1, bool(choice & 2), 1.5 * bool(choice & 4), bool(choice & 8))
    receiver = Receiver(PATCHES[0], rules)
    sent = dict.fromkeys(PROTOCOLS, 0)
    while at + STEP.size <= len(data):
        kind, sender, action, length = STEP.unpack_from(data, at)
        at += STEP.size
        # The longest packets are over 255 bytes, and end in levels, which may as well be zeros.
        packet = data[at : at + length] + bytes(512 if kind & 0x80 else 0)
        batch.append((packet, (f"10.0.0.{sender % 16}", 1 + sender // 64)))
        at += length
        if action & JOIN:
            continue
        protocol = PROTOCOLS[kind % 0x80 % 3]
        receiver.receive(protocol, batch, now)
        sent[protocol] += len(batch)
        batch = []
        if action & REPATCH:
            patch = PATCHES[sender // 16 % 4]
            receiver.repatch(patch, rules, Pairs(len(patch)), now)
        if action & CANCEL:
            receiver.cancel_merge(2)
        receiver.update(now)
        now += PAUSES[action % 8]
        _settle(receiver, now)
    _settle(receiver, now + 60)
    assert not receiver._state.second_routes.comparisons, "a comparison is kept"
    assert not receiver.sources, "a silent source is kept"
    assert not receiver.merger.live.any(), "a universe is live without a source"
    for protocol, counts in receiver.counts.items():
        assert sum(counts.dropped.values()) <= counts.packets == sent[protocol]
    return receiver.merger.fed.any()


def _settle(receiver, now):
    receiver.update(now)
    receiver.expire(now)
    receiver.update(now)
    deadline = receiver.deadline()
    assert deadline is None or deadline > now, "the frame loop would spin"
    receiver.report()
    for source in receiver.sources.values():
        for stream in source.streams.values():
            receiver.view(stream)


def _step(kind, packet, sender=1, action=3):
    if len(packet) > 512:
        kind, packet = kind | 0x80, packet[:-512]
    return STEP.pack(kind, sender, action, len(packet)) + packet


def seeds(_folder):
    def frames(kind, make, last=None, sender=1):
        steps = b""
        for sequence in (1, 2, 3):
            steps += _step(kind, make(1, sequence), sender, JOIN)
            steps += _step(kind, make(2, sequence), sender, 1 if last else 3)
            steps += _step(kind, last(sequence), sender) if last else b""
        return steps

    artnet = frames(0, lambda u, s: artdmx(u, b"abcd", s))
    sacn = frames(1, lambda u, s: e131(u, bytes(512), s), sender=2)
    pixels = frames(2, lambda u, _: ddp(510 * (u - 1), b"abcdef", push=u == 2))
    for steps in (
        artnet + _step(0, artpoll()) + _step(0, artaddress(1), action=CANCEL) + artnet,
        frames(0, lambda u, s: artdmx(u, bytes(512), s), lambda _: artsync()),
        frames(1, lambda u, s: e131(u, b"ab", s, sync_address=7), lambda s: e131_sync(7, s)),
        sacn + frames(1, lambda u, s: e131(u, b"xy", s, start_code=0xDD * (s == 2))),
        sacn + artnet + _step(1, e131(1, b"", 4, options=0x40), 2),
        artnet + _step(2, ddp(0, b"", flags=2, device=251), 17, REPATCH) + pixels + artnet,
        pixels,
        (sacn + frames(1, lambda u, s: e131(u, bytes(512), s), sender=3)) * 2,
        (artnet + frames(0, lambda u, s: artdmx(u, b"ef", s), sender=65)) * 2,
        pixels + frames(2, lambda u, _: ddp(510 * (u - 1), b"gh"), sender=65) + pixels,
    ):
        yield from (bytes([choice]) + steps for choice in (0, 14))
