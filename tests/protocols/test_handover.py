"""A console and its backup: the audience never sees the backup while the console should show."""

import numpy as np
import pytest

from tests.protocols.bench import BACKUP, CONSOLE, Bench
from tests.support.packets import TERMINATED, artdmx, e131

RED, BLUE, GREEN = [255, 0, 0], [0, 0, 255], [0, 255, 0]


class Desk:
    def __init__(self, bench, colour, priority, address, slot_priorities=None):
        self.bench, self.colour, self.priority, self.address = bench, colour, priority, address
        self.slot_priorities = slot_priorities
        self.sequence = 0

    def packet(self, slots, **fields):
        self.sequence = (self.sequence + 1) % 256
        packet = e131(
            1, slots, self.sequence, self.priority, self.address.encode().ljust(16), **fields
        )
        self.bench.sacn(packet, sender=self.address)

    def send(self):
        if self.slot_priorities is not None:
            self.packet(self.slot_priorities, start_code=0xDD)
        self.packet(self.colour)


def desks(**rules):
    bench = Bench(**rules)
    return bench, Desk(bench, RED, 150, CONSOLE), Desk(bench, BLUE, 100, BACKUP)


def run(bench, seconds, *sending):
    for _ in range(round(seconds * 10)):
        for desk in sending:
            desk.send()
        bench.wait(0.1)


def seen(bench):
    """The colours that were shown, in order, each once."""
    colours = [list(frame[0][:3]) for frame in bench.frames]
    return [colour for n, colour in enumerate(colours) if colours[n - 1 : n] != [colour] or not n]


def test_the_backup_takes_over_two_and_a_half_seconds_after_the_console_stops():
    bench, console, backup = desks()
    run(bench, 1, console, backup)
    run(bench, 2.3, backup)
    assert seen(bench) == [RED]
    run(bench, 0.2, backup)
    assert seen(bench) == [RED, BLUE]
    console.send()
    bench.wait(0.031)
    assert seen(bench) == [RED, BLUE, RED]


@pytest.mark.parametrize("later", [0.1, 0.7, 1.4])
def test_a_backup_heard_first_at_the_start_is_not_shown(later):
    bench, console, backup = desks(sampling=1.5)
    run(bench, later, backup)
    run(bench, 2, console, backup)
    assert seen(bench) == [RED]


def test_a_lone_source_shows_when_sampling_ends_even_if_it_sends_nothing_more():
    bench, _, backup = desks(sampling=1.5)
    backup.send()
    bench.wait(1.49)
    assert seen(bench) == []
    bench.wait(0.02)
    assert seen(bench) == [BLUE]


def test_artnet_has_no_priorities_to_wait_for():
    bench = Bench(sampling=1.5)
    bench.artnet(artdmx(0, RED))
    bench.wait()
    assert seen(bench) == [RED]


@pytest.mark.parametrize("backup_lasts", [0, 0.3, 1.0])
def test_a_pulled_cable_leaves_the_consoles_look_and_plugging_it_in_shows_no_backup(backup_lasts):
    bench, console, backup = desks(sampling=1.5)
    run(bench, 2, console, backup)
    run(bench, backup_lasts, backup)
    run(bench, 5)
    assert not bench.receiver.merger.live[0]
    run(bench, 0.9, backup)
    console.colour = GREEN
    run(bench, 0.1, console, backup)
    assert seen(bench) == [RED, GREEN]


def test_a_backup_that_returns_alone_shows_after_the_sampling_time():
    bench, console, backup = desks(sampling=1.5)
    run(bench, 2, console, backup)
    run(bench, 5)
    run(bench, 1.4, backup)
    assert seen(bench) == [RED]
    run(bench, 0.2, backup)
    assert seen(bench) == [RED, BLUE]


def test_a_lone_console_wins_the_moment_it_returns():
    bench, console, _ = desks(sampling=1.5)
    run(bench, 2, console)
    run(bench, 5)
    console.colour = GREEN
    console.send()
    bench.wait(0.031)
    assert seen(bench) == [RED, GREEN]


def test_termination_does_not_uncover_a_backup_that_is_already_gone():
    bench, console, backup = desks()
    run(bench, 1, console, backup)
    run(bench, 0.5, console)
    run(bench, 2.2)
    console.packet([], options=TERMINATED)
    assert seen(bench) == [RED]


def test_time_outs_are_settable():
    bench, console, backup = desks(timeouts={"sacn": 0.5})
    run(bench, 1, console, backup)
    run(bench, 0.6, backup)
    assert seen(bench) == [RED, BLUE]


def test_slot_priorities_are_never_levels():
    bench, console, _ = desks()
    console.packet([0, 0, 0])
    console.packet([100] * 512, start_code=0xDD)
    bench.wait()
    assert seen(bench) == [[0, 0, 0]]


def test_a_source_takes_only_the_slots_that_its_priorities_claim():
    bench, console, backup = desks()
    console.colour, console.slot_priorities = [9, 9, 9], [200, 50]
    backup.colour = [100, 100, 100]
    run(bench, 1, backup, console)
    assert bench.levels() == [9, 100, 100]
    console.slot_priorities = None
    run(bench, 2.3, backup, console)
    assert bench.levels() == [9, 100, 100]
    run(bench, 0.5, backup, console)
    assert bench.levels() == [9, 9, 9]


def test_a_source_that_vanishes_does_not_take_every_slot_on_its_way_out():
    bench, console, backup = desks()
    console.slot_priorities = [0, 0, 0]
    run(bench, 1, console, backup)
    console.slot_priorities = None
    run(bench, 0.8, console, backup)
    run(bench, 4, backup)
    assert seen(bench) == [BLUE]


def test_slot_priorities_alone_keep_no_source_alive():
    bench, console, _ = desks()
    console.send()
    for _ in range(30):
        console.packet([100] * 3, start_code=0xDD)
        bench.wait(0.1)
    assert not bench.receiver.merger.live[0]


def test_a_backups_frames_do_not_come_between_the_consoles():
    bench, console, backup = desks()
    run(bench, 1, console, backup)
    assert len(bench.frames) == 10
    run(bench, 1, backup)
    assert len(bench.frames) == 10


def test_a_backup_by_slot_priorities_is_not_shown_when_the_cable_is_plugged_in_again():
    bench, console, backup = desks(sampling=1.5)
    console.priority, console.slot_priorities, backup.slot_priorities = 100, [150] * 3, [50] * 3
    run(bench, 2, console, backup)
    run(bench, 5)
    run(bench, 0.9, backup)
    run(bench, 1, console, backup)
    assert seen(bench) == [RED]


def test_the_backup_takes_over_all_the_universes_of_a_paced_console_at_once():
    bench = Bench([1, 2])
    for universe in (1, 2):
        bench.sacn(e131(universe, [1], priority=150))
        bench.wait(0.01)
    for number in range(26):
        bench.sacn(e131(1, [9], number), e131(2, [9], number), sender=BACKUP)
        bench.wait(0.085 if number == 0 else 0.1)
    assert list(dict.fromkeys(bench.shown())) == [(1, 1), (9, 9)]


def test_a_console_that_hands_over_to_its_successor_uncovers_no_backup():
    bench = Bench()
    for number in range(1, 4):
        bench.sacn(e131(1, [1], number, 150), sender=CONSOLE)
        bench.sacn(e131(1, [9], number, 100), sender=BACKUP)
        bench.wait()
    bench.sacn(e131(1, [2], 1, 150), sender="10.0.0.3")
    bench.wait(0.005)
    bench.sacn(e131(1, [], 4, 150, options=TERMINATED), sender=CONSOLE)
    bench.wait()
    assert list(dict.fromkeys(bench.shown())) == [(1,), (2,)]


def test_a_universe_is_not_lost_between_a_console_and_its_successor():
    bench = Bench()
    bench.sacn(e131(1, [1], 1), sender=CONSOLE)
    bench.wait()
    bench.sacn(e131(1, [2], 1), sender=BACKUP)
    bench.sacn(e131(1, [], 2, options=TERMINATED), sender=CONSOLE)
    assert bench.receiver.merger.live[0]


@pytest.mark.parametrize("priority", [100, 200])
@pytest.mark.parametrize("priorities_after", [0, 0.1, 0.9, 1.4])
def test_plugging_in_a_running_backup_that_drives_no_slot_shows_nothing(priorities_after, priority):
    bench, console, backup = desks(priority_wait=1.5)
    console.priority, backup.priority = 100, priority
    run(bench, 1, console)
    run(bench, priorities_after, console, backup)
    backup.slot_priorities = [0, 0, 0]
    run(bench, 3, console, backup)
    assert seen(bench) == [RED]


def test_a_newcomer_that_sends_no_priorities_takes_over_after_one_and_a_half_seconds():
    bench, console, backup = desks(priority_wait=1.5)
    run(bench, 0.1, backup)
    run(bench, 1.4, backup, console)
    assert seen(bench) == [BLUE]
    run(bench, 0.2, backup, console)
    assert seen(bench) == [BLUE, RED]


def test_a_newcomer_shows_as_soon_as_its_priorities_come():
    bench, console, backup = desks(priority_wait=1.5)
    run(bench, 0.1, backup)
    run(bench, 0.3, backup, console)
    console.slot_priorities = [200, 0, 0]
    run(bench, 0.1, backup, console)
    assert seen(bench) == [BLUE, [255, 0, 255]]


def test_a_console_known_to_send_no_priorities_does_not_wait_when_its_cable_is_back():
    bench, console, backup = desks(priority_wait=1.5)
    run(bench, 2, console, backup)
    run(bench, 3, backup)
    run(bench, 0.1, backup, console)
    assert seen(bench) == [RED, BLUE, RED]


def test_a_newcomer_stops_waiting_when_the_console_leaves():
    bench, console, backup = desks(priority_wait=1.5)
    successor = Desk(bench, GREEN, 150, "10.0.0.3")
    run(bench, 2, console, backup)
    run(bench, 0.2, console, backup, successor)
    console.packet([], options=TERMINATED)
    assert seen(bench) == [RED, GREEN]


def test_slots_that_nobody_drives_hold_their_levels_and_are_known():
    bench, console, _ = desks()
    merger, row = bench.receiver.merger, np.array([0])
    console.colour = [1, 2, 3]
    run(bench, 0.1, console)
    assert merger.driven(row).all()
    console.colour, console.slot_priorities = [7, 8, 9], [100, 0, 100]
    run(bench, 0.1, console)
    assert (bench.levels(), merger.driven(row).nonzero()[1].tolist()) == ([7, 2, 9], [0, 2])
    console.colour, console.slot_priorities = [0, 0, 0], [0, 0, 0]
    run(bench, 0.1, console)
    assert (bench.levels(), merger.live[0], merger.driven(row).any()) == ([7, 2, 9], False, False)


@pytest.mark.parametrize("apart", [2, 5, 9])
def test_two_merged_artnet_consoles_that_fail_one_after_the_other_leave_their_look(apart):
    bench = Bench()
    for tick in range(apart * 10 + 1):
        if tick == 0:
            bench.artnet(artdmx(0, RED))
        bench.artnet(artdmx(0, BLUE), sender=BACKUP)
        bench.wait(0.1)
    run(bench, 11)
    assert (seen(bench)[-1], bench.receiver.merger.live[0]) == ([255, 0, 255], False)


@pytest.mark.parametrize("period", [0.1, 4])
def test_an_artnet_console_that_outlives_the_other_gets_the_universe(period):
    bench = Bench()
    bench.artnet(artdmx(0, RED))
    while bench.now < 10 + period:
        bench.artnet(artdmx(0, BLUE), sender=BACKUP)
        run(bench, period)
    assert bench.levels() == BLUE
