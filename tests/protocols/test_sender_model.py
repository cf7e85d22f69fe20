"""Any working sender is followed: see `senders` for the habits that are mixed."""

import pytest

from protocols.wire.packets import Protocol
from tests.protocols.bench import Bench
from tests.protocols.senders import FRAMES, UPSET, Sender

FEW = 6
"""Frames in which a wrong guess must have corrected itself, at the start and after an upset."""
READ_EVERY = 0.001


def receive(sender, packets, short_path=True):
    """Packets are read in batches, as from a socket."""
    bench = Bench(range(1, sender.universes + 1), priority_wait=1.5)
    if not short_path:
        bench.receiver._short_paths.clear()
    protocol, batches = Protocol(sender.protocol.split()[0]), {}
    for time, data, origin in packets:
        batches.setdefault(-(-time // READ_EVERY) * READ_EVERY, []).append((data, origin))
    for time, batch in batches.items():
        bench.wait(time - bench.now)
        bench.receiver.receive(protocol, batch, bench.now)
    bench.wait(0.2)
    return bench, bench.receiver.counts[protocol]


def check(seed):
    sender = Sender.draw(seed)
    sent, packets = sender.play()
    bench, counts = receive(sender, packets)
    shown = [tuple(universe[:2] for universe in frame) for frame in bench.frames]
    unsure = {*range(1, 1 + FEW), *(range(UPSET - 1, UPSET + FEW) if sender.upset else ())}
    sure = [frame for number, frame in enumerate(sent, 1) if number not in unsure]

    judged = [frame for frame in shown if max(frame)[0] not in unsure]
    assert [frame for frame in judged if frame not in sent] == [], "a frame that was never sent"
    assert list(dict.fromkeys(judged)) == sure, "a working sender was shut out"
    assert len(shown) <= FRAMES + 2 * FEW, "frames were shown piecemeal, or twice"
    assert counts.missed <= counts.late, "loss was claimed where there was none"
    assert len({source.address for source in bench.receiver.sources.values()}) == 1
    assert len(bench.receiver.report().streams.row) == sender.universes
    return sender, packets, bench, counts


@pytest.mark.parametrize("seed", range(150))
def test_only_sent_frames_are_shown_none_is_shut_out_and_no_loss_is_claimed(seed):
    check(seed)


@pytest.mark.parametrize("seed", range(150, 190))
def test_the_short_path_follows_any_sender_as_the_long_one_does(seed):
    sender, packets, short, counts = check(seed)
    long, long_counts = receive(sender, packets, short_path=False)
    assert short.frames == long.frames
    assert counts == long_counts
