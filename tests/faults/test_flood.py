"""Damaged packets and new sources in their thousands, beside a real console."""

import logging
import time
from ipaddress import IPv4Network

from controller.engine.source_log import SourceLog
from protocols.wire.packets import Protocol, Reason
from tests.protocols.bench import CONSOLE, Bench
from tests.support.footprint import footprint, unread_bytes
from tests.support.junk import damaged_packets, newcomer
from tests.support.packets import SACN_PORT, e131
from tests.support.venues import chain, venue, ws2816_wire
from tests.support.waiting import wait_for_value, wait_until

DAMAGED, SOURCES, ROUNDS = 1_000_000, 20_000, 500
OURS = 0x0303
"""No one damaged byte turns universe 2 into this one."""
LINES_A_MINUTE = 80
STRANGER = "10.0.0.66"


def test_a_million_damaged_packets_and_twenty_thousand_sources(
    network, cleanup, run_pixelgate, make_console
):
    desk, stage = network.pair()
    chains = [
        chain("bar", "wall", 1, 1, OURS),
        chain("roof", "wall", 2, 32, ddp_offset=0),
        chain("dots", "wall", 3, 32, 1, universe_size=3),
    ]
    pixelgate, started = run_pixelgate(venue(chains), stage), time.monotonic()
    console, udp = make_console("sacn", {}, host=desk), cleanup.enter_context(desk.udp_socket())
    junk = [(data, (stage.address, port)) for data, port in damaged_packets(50_000, universe=2)]
    universes = [OURS, *range(1, 33), 5000, 5001]
    damaged, sources, sent = DAMAGED // ROUNDS, SOURCES // ROUNDS, 0

    console.levels = {OURS: b"abc"}
    console.light(pixelgate, {"bar": ws2816_wire(b"abc", 1)})
    for turn in range(ROUNDS):
        if turn == ROUNDS // 5:
            before = footprint(pixelgate)
        start = turn * damaged % len(junk)
        packets = junk[start : start + damaged] + [
            (packet, (stage.address, SACN_PORT))
            for number in range(turn * sources, (turn + 1) * sources)
            for packet in newcomer(number, universes[number % len(universes)])
        ]
        for data, address in packets:
            udp.sendto(data, address)
        sent += len(packets)
        # Each round fits the receive buffers, so the controller has to deal with every packet.
        console.levels = {OURS: (turn + 1).to_bytes(3)}
        console.send_frame()
        wait_until(lambda: not unread_bytes(pixelgate.pid), "the round to be read", poll=0.004)
        if turn % 10 == 9:
            pixelgate.wait_for_wires({"bar": ws2816_wire(console.levels[OURS], 1)})

    wait_for_value(lambda: pixelgate.metric("pixelgate_packets_total"), sent + console.packets_sent)
    after = footprint(pixelgate)
    assert pixelgate.metric("pixelgate_packets_dropped_total") > 0.8 * DAMAGED
    assert pixelgate.metric("pixelgate_packets_dropped_total", reason="source_limit") > 0
    assert after.megabytes < before.megabytes + 8
    assert after.series == before.series
    assert after.descriptors <= before.descriptors + 16, "sync groups take a few"
    assert after.log_lines < LINES_A_MINUTE * (1 + (time.monotonic() - started) / 60)
    assert "Traceback" not in pixelgate.log
    assert pixelgate.get("/healthz")


def flood(bench, seconds, universe=1):
    for _ in range(round(seconds * 10)):
        numbers = range(round(bench.now * 200), round(bench.now * 200) + 20)
        bench.sacn(*(newcomer(number, universe)[0] for number in numbers), sender=STRANGER)
        bench.wait(0.1)


def test_a_console_that_restarts_in_a_flood_gets_in_once_it_ends():
    bench = Bench()
    flood(bench, 5)
    for sequence in range(40):
        bench.sacn(e131(1, b"abc", sequence))
        bench.wait(0.1)
    assert bytes(bench.levels()) == b"abc"


def test_with_an_allow_list_it_gets_in_at_once():
    bench = Bench(allow={Protocol.SACN: [IPv4Network(CONSOLE)]})
    flood(bench, 5)
    bench.sacn(e131(1, b"abc"))
    bench.wait()
    assert bytes(bench.levels()) == b"abc"


def test_a_flood_of_unpatched_universes_does_not_hide_a_console_that_is_set_wrongly():
    bench = Bench()
    for first in (1000, 2000):
        bench.sacn(*(e131(first + number, b"x") for number in range(600)), sender=STRANGER)
        bench.sacn(*(e131(universe, b"abc") for universe in (2, 3, 4)))
    strays = list(bench.receiver.strays)
    assert len(strays) == 512
    found = {(each.number, each.reason) for each in strays if each.address == CONSOLE}
    assert found == {(universe, Reason.UNPATCHED) for universe in (2, 3, 4)}
    bench.wait(11)
    assert not list(bench.receiver.strays)


def test_a_flood_of_sources_does_not_keep_the_consoles_loss_out_of_the_log(caplog):
    caplog.set_level(logging.INFO)
    bench, journal = Bench([1, 2]), SourceLog()
    for tick in range(60):
        if tick < 40:
            bench.sacn(e131(1, b"abc", tick, name="Desk"))
        flood(bench, 0.5, universe=2)
        journal.review(bench.receiver.sources.values(), bench.now)
    assert caplog.messages[20:] == ['sACN source "Desk" at 10.0.0.1 stopped sending universe 1']
