import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from protocols.wire import artnet, sacn
from protocols.wire.packets import DroppedError
from tests.protocols.bench import Bench
from tests.support.packets import PREVIEW, artdmx, artsync, ddp, e131, e131_sync
from tests.support.pcap import CAPTURES, datagrams

ARTDMX = artdmx(0, [9, 9, 9, 9], sequence=2)
E131 = e131(1, [9, 9, 9, 9], sequence=2)


def edited(packet, at, new):
    return packet[:at] + new + packet[at + len(new) :]


@pytest.mark.parametrize(
    ("protocol", "packet", "reason"),
    [
        ("artnet", b"", "too_short"),
        ("artnet", ARTDMX[:17], "too_short"),
        ("artnet", b"MadrixN\0" + bytes(20), "bad_header"),
        ("artnet", edited(ARTDMX, 11, b"\x0d"), "bad_version"),
        ("artnet", edited(ARTDMX, 15, b"\x80"), "bad_universe"),
        ("artnet", edited(ARTDMX, 16, b"\0\0"), "bad_length"),
        ("artnet", edited(ARTDMX, 8, b"\x00\x51"), "start_code"),
        ("artnet", artdmx(7, [9, 9]), "unpatched"),
        ("sacn", E131[:100], "too_short"),
        ("sacn", E131[:-1], "bad_length"),
        ("sacn", e131(1, [9] * 513, sequence=2), "bad_length"),
        ("sacn", edited(E131, 4, b"X"), "bad_header"),
        ("sacn", edited(E131, 21, b"\x03"), "bad_header"),
        ("sacn", edited(E131, 118, b"\xa2"), "bad_header"),
        ("sacn", e131(0, [9]), "bad_universe"),
        ("sacn", e131(64000, [9]), "bad_universe"),
        ("sacn", e131(1, [9], sequence=2, priority=201), "bad_priority"),
        ("sacn", e131(1, [9] * 4, sequence=2, options=PREVIEW), "preview"),
        ("sacn", e131(1, [9] * 4, sequence=2, start_code=0x17), "start_code"),
        ("sacn", e131(2, [9]), "unpatched"),
    ],
)
def test_a_bad_packet_from_the_live_console_is_counted_and_changes_nothing(
    protocol, packet, reason
):
    bench = Bench()
    send = getattr(bench, protocol)
    send(artdmx(0, [1, 2, 3, 4], 1) if protocol == "artnet" else e131(1, [1, 2, 3, 4], 1))
    send(packet)
    bench.wait()
    assert bench.dropped(protocol) == {reason: 1}
    assert bench.levels() == [1, 2, 3]


def test_artdmx_takes_the_slots_that_both_its_length_field_and_its_size_vouch_for():
    assert artnet.decode(artdmx(0, [1, 2, 3])).slots == bytes([1, 2, 3])
    assert artnet.decode(artdmx(0, [1, 2]) + b"pad").slots == bytes([1, 2])
    assert artnet.decode(artdmx(0, [1] * 512)[:20]).slots == bytes([1, 1])
    assert len(artnet.decode(artdmx(0, [1] * 600)).slots) == 512


@pytest.mark.parametrize(
    ("at", "length"), [(115, b"\x72\x05"), (38, b"\x70\x01"), (16, b"\xff\xff")]
)
def test_a_wrong_layer_length_is_counted_and_the_slots_are_shown(at, length):
    bench = Bench()
    for number in range(1, 6):
        bench.sacn(edited(e131(1, [number] * 512, number), at, length))
        bench.wait()
    assert bench.levels(count=512) == [5] * 512
    assert (bench.dropped("sacn"), bench.receiver.counts["sacn"].tolerated) == ({}, 5)


def test_a_source_name_cannot_forge_a_log_line():
    assert sacn.decode(e131(1, [], name="Büh\x1b[2Jne\nERROR")).name == "Büh?[2Jne?ERROR"


def test_groups_are_the_two_bytes_of_the_universe():
    assert sacn.group(7999) == "239.255.31.63"


@pytest.mark.parametrize("capture", sorted(path.name for path in CAPTURES.glob("*.pcap")))
def test_nothing_from_a_real_sender_is_malformed_or_missed(capture):
    bench = Bench([1, 2, 3, 4])
    bench.play(datagrams(capture))
    for counts in bench.receiver.counts.values():
        assert not counts.dropped
        assert counts.missed == 0


@pytest.mark.parametrize(("codec", "packet"), [(artnet, ARTDMX), (sacn, E131)])
@given(edits=st.dictionaries(st.integers(0, 129), st.integers(0, 255)), cut=st.integers(0, 200))
def test_a_damaged_packet_is_refused_or_gives_at_most_its_own_bytes(codec, packet, edits, cut):
    damaged = bytes(edits.get(at, byte) for at, byte in enumerate(packet))[:cut]
    try:
        decoded = codec.decode(damaged)
    except DroppedError:
        return
    assert damaged[codec.SLOTS_AT :].startswith(getattr(decoded, "slots", b""))


def real_packets():
    """One of each size from every capture, and the kinds that no capture has."""
    names = sorted(path.name for path in CAPTURES.glob("*.pcap"))
    by_size = {(d.port, len(d.payload)): d.payload for name in names for d in datagrams(name)}
    found = [("artnet" if port == 6454 else "sacn", data) for (port, _), data in by_size.items()]
    return [*found, ("artnet", artsync()), ("sacn", e131_sync(1)), ("ddp", ddp(500, bytes(40)))]


def test_no_run_of_damaged_packets_stops_the_console_from_being_shown():
    dice, packets = random.Random(4), real_packets()
    bench = Bench([1, 2, 3, 65_537, 65_538], pairs=[(0, 1), (511, 512)])
    for _ in range(6000):
        protocol, packet = dice.choice(packets)
        for _ in range(dice.randint(0, 3)):
            packet = edited(packet, dice.randrange(min(len(packet), 128)), dice.randbytes(1))
        getattr(bench, protocol)(packet[: dice.choice([None, None, dice.randrange(700)])])
        bench.wait(dice.choice([0, 0, 0.01, 0.3]))
    bench.wait(20)
    assert not bench.receiver.sources
    bench.sacn(e131(1, [1, 2, 3]))
    bench.wait()
    assert bench.levels() == [1, 2, 3]


@pytest.mark.parametrize("capture", ["ola-e131", "python-sacn"])
def test_discovery_is_read_in_the_standard_form_and_the_draft_one(capture):
    messages = [sacn.decode(datagram.payload) for datagram in datagrams(capture)]
    assert {m.universes for m in messages if isinstance(m, sacn.Discovery)} == {(1, 2, 3)}
