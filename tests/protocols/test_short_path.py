import random

import pytest

from protocols.wire import artnet, sacn
from protocols.wire.packets import Protocol
from tests.protocols.bench import BACKUP, CONSOLE, Bench
from tests.support.packets import TERMINATED, artdmx, artsync, e131, e131_sync

UNIVERSES = [1, 2, 3, 4, 5, 6]


def traffic(dice, protocol):
    """Two consoles, on a network that loses, repeats and reorders, with some odd packets."""
    settings = {(CONSOLE, 5000): {}, dice.choice([(BACKUP, 5000), (CONSOLE, 5001)]): {}}
    first = dice.choice([0, 230])
    for frame in range(first, first + 60):
        for sender in dice.sample(list(settings), dice.choice([1, 2, 2])):
            fields, number = settings[sender], frame % 256
            if dice.random() < 0.1:
                fields.update(priority=dice.choice([100, 120]), sync_address=dice.choice([0, 9]))
            for universe in dice.sample([*UNIVERSES, 7], dice.choice([7, 7, 7, 3])):
                slots = dice.randbytes(2 if dice.random() < 0.03 else 3 + universe % 2)
                odd = dice.choice([{"options": TERMINATED}, {"start_code": 0xDD}, *[{}] * 100])
                if protocol == "sacn":
                    packet = e131(universe, slots, number, **fields, **odd)
                else:
                    packet = artdmx(universe - 1, slots, number)
                yield from [(packet, sender)] * dice.choice([0, 2, *[1] * 30])
            if fields.get("sync_address") and dice.random() < 0.9:
                yield e131_sync(9, number) if protocol == "sacn" else artsync(), sender


@pytest.mark.parametrize("protocol", ["artnet", "sacn"])
@pytest.mark.parametrize("seed", range(25))
def test_the_short_path_gives_what_decoding_every_packet_gives(seed, protocol):
    dice = random.Random(seed)
    short, long = Bench(UNIVERSES), Bench(UNIVERSES)
    long.receiver._short_paths.clear()
    datagrams = list(traffic(dice, protocol))
    while datagrams:
        count, pause = dice.randint(1, 30), dice.choice([0.0005, 0.002, 0.02, 0.02, 0.4, 1.2])
        for bench in (short, long):
            bench.receiver.receive(Protocol(protocol), datagrams[:count], bench.now)
            bench.wait(pause)
        del datagrams[:count]
        assert short.frames == long.frames
    assert short.receiver.counts == long.receiver.counts
    assert len(short.frames) > 20


@pytest.mark.parametrize("protocol", ["artnet", "sacn"])
def test_a_steady_console_is_decoded_once_even_through_loss_and_the_wrap(protocol, monkeypatch):
    codec, decoded = {"artnet": artnet, "sacn": sacn}[protocol], []
    spy = {protocol: lambda packet: decoded.append(packet) or codec.decode(packet)}
    monkeypatch.setattr("protocols.receiving.receiver._DECODERS", spy)
    bench = Bench(UNIVERSES)
    for number in (250, 251, 254, 255, 1, 2):
        build = {"artnet": lambda u, n: artdmx(u - 1, [n], n), "sacn": lambda u, n: e131(u, [n], n)}
        getattr(bench, protocol)(*(build[protocol](u, number) for u in [*UNIVERSES, 7]))
        bench.wait(0.04)
    assert len(decoded) == 7
    assert bench.shown()[-1] == (2,) * 6
    assert bench.dropped(protocol) == {"unpatched": 6}
