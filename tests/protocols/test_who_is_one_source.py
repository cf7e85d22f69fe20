"""One console by two routes is one source, and two programs at one address are two."""

import pickle
import random

import pytest

from tests.protocols.bench import BACKUP, CONSOLE, Bench
from tests.support.packets import CID, TERMINATED, artdmx, artsync, ddp, e131

IPV6 = "fe80::1%eth0"
PAGE = 65_537
COLOURS = [(255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)]
PACKETS = {
    "artnet": lambda slots, number: artdmx(0, slots, number),
    "sacn": lambda slots, number: e131(1, slots, number),
    "ddp": lambda slots, _: ddp(0, slots),
}
every_protocol = pytest.mark.parametrize("protocol", PACKETS)


class Stage(Bench):
    def __init__(self, protocol):
        super().__init__([PAGE if protocol == "ddp" else 1], priority_wait=1.5)
        self.protocol = protocol

    def hear(self, slots, number, **origin):
        getattr(self, self.protocol)(PACKETS[self.protocol](slots, number), **origin)

    def colours(self):
        return [tuple(frame[0][:3]) for frame in self.frames]

    def addresses(self):
        report = pickle.loads(pickle.dumps(self.receiver.report()))
        assert len(report.streams.row) == len(report.sources)
        return [source.address for source in report.sources]


@pytest.mark.parametrize("stops", [CONSOLE, IPV6])
@pytest.mark.parametrize("frames_before", [10, 100])
def test_a_console_in_ipv4_and_ipv6_is_one_and_blacks_out_by_either_route(stops, frames_before):
    stage = Stage("sacn")
    for number in range(frames_before + 4):
        lit = number < frames_before
        for address in (CONSOLE, IPV6):
            if lit or address != stops:
                stage.hear([200 * lit] * 3, number, sender=address)
        stage.wait(0.025)
        assert number < 2 or len(stage.addresses()) == 1
    assert stage.colours()[-1] == (0, 0, 0)
    assert stops not in stage.addresses()
    assert (stage.dropped("sacn"), sum(stage.receiver.winners())[0]) == ({}, 1)


@every_protocol
@pytest.mark.parametrize("lag", [0, 2, 8])
def test_a_second_route_that_lags_mixes_no_colours(protocol, lag):
    stage = Stage(protocol)
    for number in range(1, 120):
        stage.hear(COLOURS[number % 4], number)
        if number > lag + 10:
            stage.hear(COLOURS[(number - lag) % 4], number - lag, sender=BACKUP)
        stage.wait(0.025)
    assert set(stage.colours()[14 if protocol == "ddp" else 0 :]) == set(COLOURS)
    assert stage.addresses() == [CONSOLE]


@pytest.mark.parametrize(("fps", "lag"), [(1, 2), (2, 2), (5, 2), (10, 5), (30, 15)])
@pytest.mark.parametrize("joins", [1, 10])
def test_a_route_that_is_some_frames_late_mixes_no_colours_at_any_rate(fps, lag, joins):
    stage = Stage("sacn")
    for number in range(1, 100):
        stage.hear(COLOURS[number % 4], number)
        if number - lag >= joins:
            stage.hear(COLOURS[(number - lag) % 4], number - lag, sender=BACKUP)
        stage.wait(1 / fps)
    assert set(stage.colours()) == set(COLOURS)
    assert stage.addresses() == [CONSOLE]


def test_four_routes_are_one_source_until_the_last_stops():
    stage, addresses = Stage("sacn"), [CONSOLE, IPV6, BACKUP, "fe80::2%eth1"]
    for number in range(80):
        for address in addresses[number // 20 :]:
            stage.hear([number, 255 - number, 0], number, sender=address)
        stage.wait(0.025)
        assert number < 2 or len(stage.addresses()) == 1
    assert all(red + green == 255 for red, green, _ in stage.colours())
    assert len(set(stage.colours())) >= 70


def test_a_route_that_has_stopped_is_not_uncovered_when_the_console_terminates():
    stage = Stage("sacn")
    for number in range(40):
        for address in (CONSOLE, IPV6) if number < 20 else (CONSOLE,):
            stage.hear([number] * 3, number, sender=address)
        stage.wait(0.025)
    stage.sacn(e131(1, [], 40, options=TERMINATED))
    assert (stage.colours()[-1], stage.addresses()) == ((39, 39, 39), [])


@every_protocol
@pytest.mark.parametrize("dark_frames", [0, 80])
def test_two_programs_with_one_cid_and_the_same_numbers_are_two_sources(protocol, dark_frames):
    stage = Stage(protocol)
    for number in range(1, dark_frames + 80):
        lit = number > dark_frames
        stage.hear([200 * lit, 0, 0], number)
        stage.hear([0, 0, 50 * lit], number, sender=BACKUP)
        stage.wait(0.025)
    assert set(stage.colours()[-20:]) == {(200, 0, 50)}
    assert stage.addresses() == [CONSOLE, BACKUP]


def test_routes_that_were_taken_for_two_during_a_hold_up_become_one_again():
    stage = Stage("sacn")
    for number in range(40, 250):
        lag = 35 if 80 < number < 130 else 0
        stage.hear([number] * 3, number)
        stage.hear([number - lag] * 3, number - lag, sender=BACKUP)
        stage.wait(0.025)
        assert number != 129 or len(stage.addresses()) == 2
    assert stage.addresses() == [CONSOLE]


def test_artsync_is_obeyed_from_a_console_with_two_routes():
    stage = Stage("artnet")
    for number in range(1, 30):
        for address in (CONSOLE, BACKUP):
            stage.artnet(artsync(), artdmx(0, [number], number), sender=address)
        stage.wait(0.05)
    assert stage.levels()[0] == 28


@every_protocol
@pytest.mark.parametrize(
    "numbers", [lambda _: (0, 0), lambda n: (n, n), lambda n: (n + 5, n), lambda n: (n, n + 99)]
)
@pytest.mark.parametrize("head_start", [0, 10])
def test_two_ports_of_one_address_merge_steadily(protocol, numbers, head_start):
    stage = Stage(protocol)
    for frame in range(1, 60):
        if frame == head_start + 6:
            stage.frames.clear()
        first, second = numbers(frame)
        stage.hear([200, 0, 0], first, port=5001)
        stage.wait(0.012)
        if frame > head_start:
            stage.hear([0, 0, 50], second, port=5002)
        stage.wait(0.013)
    assert set(stage.colours()) == {(200, 0, 50)}
    assert stage.addresses() == [CONSOLE, CONSOLE]
    assert stage.receiver.counts[protocol].missed == 0


@every_protocol
def test_a_new_port_for_each_packet_stays_one_source(protocol):
    stage = Stage(protocol)
    for number in range(1, 101):
        stage.hear(COLOURS[number % 4], number, port=5000 + number % 37)
        stage.wait(0.031)
    assert stage.colours() == [COLOURS[number % 4] for number in range(1, 101)]
    assert stage.addresses() == [CONSOLE]


def test_the_program_that_stays_is_followed_to_a_new_port_once_the_other_has_gone():
    stage = Stage("sacn")
    for number in range(200):
        stage.hear([200, 0, 0], number, port=5001)
        if 10 < number < 30:
            stage.hear([0, 0, 50], number, port=5002)
        stage.wait(0.025)
    stage.hear([0, 9, 0], 0, port=5003)
    assert stage.levels() == [0, 9, 0]


def test_a_backup_on_the_consoles_own_computer_never_shows():
    stage = Stage("sacn")
    for number in range(100):
        stage.hear([10, 10, 10], number)
        if number > 10:
            stage.sacn(e131(1, [255] * 3, number + 50, priority=50), port=5002)
        stage.wait(0.025)
    assert set(stage.colours()) == {(10, 10, 10)}


def test_a_reload_keeps_two_routes_as_one():
    bench = Bench([1, 2])
    for number in range(40):
        if number == 20:
            bench.repatch([2, 3])
        for address in (CONSOLE, IPV6) if number < 30 else (IPV6,):
            bench.sacn(*(e131(u, [99 - number], number) for u in (1, 2)), sender=address)
        bench.wait(0.025)
        assert number < 2 or len(bench.receiver.sources) == 1
    assert bench.levels(2)[0] == 60


@pytest.mark.parametrize("seed", range(12))
def test_after_any_mix_of_addresses_ports_and_cids_nothing_is_left_behind(seed):
    dice, bench = random.Random(seed), Bench([1, 2, 3, PAGE, PAGE + 1], priority_wait=0.2)
    for step in range(500):
        universe, slots, number = dice.randint(1, 3), [step // 9 % 3] * 4, step // 6 % 256
        fields = dice.choice(
            [{"options": TERMINATED}, {"start_code": 0xDD}, {"priority": step % 200}, *[{}] * 9]
        )
        protocol, packet = dice.choice(
            [
                (
                    "sacn",
                    e131(universe, slots, number, cid=dice.choice([CID, bytes(16)]), **fields),
                ),
                ("artnet", dice.choice([artsync(), *[artdmx(universe - 1, slots, number)] * 9])),
                ("ddp", ddp(dice.choice([0, 510]), slots, push=dice.random() < 0.1)),
            ][seed % 4 : seed % 4 + 1]
            or [("sacn", e131(universe, slots, number)), ("artnet", artdmx(0, slots, number))]
        )
        origin = {"sender": f"10.0.0.{dice.randint(1, 3)}", "port": dice.randint(1, 3)}
        getattr(bench, protocol)(packet, **origin)
        bench.wait(dice.choice([0.001] * 60 + [0.03] * 8 + [1.3]))
        if step % 97 == 0:
            bench.repatch(dice.choice([[1, 2, 3, PAGE, PAGE + 1], [2, 3, PAGE + 1]]))
            bench.receiver.cancel_merge(2)
        report = bench.receiver.report()
        assert set(report.streams.source.tolist()) == {source.number for source in report.sources}
    bench.wait(11)
    assert not bench.receiver.sources
    assert not bench.receiver.merger.live.any()
    assert bench.receiver.deadline() is None
