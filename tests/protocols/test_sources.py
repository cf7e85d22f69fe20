from ipaddress import ip_network

import pytest

from tests.protocols.bench import BACKUP, CONSOLE, Bench
from tests.support.packets import TERMINATED, artdmx, e131

OTHER = bytes(16)


def test_first_address_says_which_port_address_is_universe_one():
    bench = Bench([1, 2], first_address=16)
    bench.artnet(artdmx(0, [9]), artdmx(16, [1]), artdmx(17, [2]))
    bench.wait()
    assert bench.shown() == [(1, 2)]


def test_a_short_packet_leaves_the_other_slots_as_they_were():
    bench = Bench()
    bench.sacn(e131(1, [1, 2], 1))
    bench.wait()
    assert bench.levels() == [1, 2, 0]
    bench.sacn(e131(1, [7], 2))
    assert bench.levels() == [7, 2, 0]


def test_equal_priorities_merge_highest_takes_precedence():
    bench = Bench()
    bench.sacn(e131(1, [200, 0, 0]))
    bench.artnet(artdmx(0, [10, 0, 50]))
    bench.wait()
    assert bench.levels() == [200, 0, 50]


def test_the_backup_shows_as_soon_as_the_console_terminates():
    bench = Bench()
    bench.sacn(e131(1, [255, 0, 0], 1, priority=150), e131(1, [0, 0, 255], 1, cid=OTHER))
    bench.wait()
    assert bench.levels() == [255, 0, 0]
    bench.sacn(e131(1, [9, 9, 9], 2, priority=150, options=TERMINATED))
    assert bench.levels() == [0, 0, 255]


def test_the_last_look_holds_when_termination_is_read_together_with_it():
    bench = Bench()
    bench.sacn(e131(1, [1, 2, 3], 1), e131(1, [], 2, options=TERMINATED))
    assert bench.levels() == [1, 2, 3]
    assert not bench.receiver.sources


@pytest.mark.parametrize(
    ("protocol", "packet", "timeout"), [("sacn", e131(1, [5]), 2.5), ("artnet", artdmx(0, [5]), 10)]
)
def test_a_silent_source_is_lost_and_its_look_holds(protocol, packet, timeout):
    bench = Bench()
    getattr(bench, protocol)(packet)
    bench.wait(timeout - 0.01)
    assert bench.receiver.merger.live[0]
    bench.wait(0.02)
    assert not bench.receiver.merger.live[0]
    assert bench.levels() == [5, 0, 0]


def test_a_new_source_starts_from_zero_not_from_the_one_before():
    bench = Bench()
    bench.sacn(e131(1, [1, 2, 3]))
    bench.wait(3)
    bench.sacn(e131(1, [7]), sender=BACKUP)
    bench.wait()
    assert bench.levels() == [7, 0, 0]


def test_a_flood_of_sources_is_capped_and_the_console_stays():
    bench = Bench()
    bench.sacn(e131(1, [1], 1))
    bench.sacn(*(e131(1, [0], cid=n.to_bytes(16)) for n in range(500)))
    bench.sacn(e131(1, [2], 2))
    bench.wait()
    assert len(bench.receiver.sources) == 8
    assert bench.levels() == [2, 0, 0]


def test_coarse_and_fine_merge_as_one_value():
    bench = Bench(pairs=[(0, 1)])
    bench.sacn(e131(1, [0x12, 0x00, 0x12, 0x00]), e131(1, [0x11, 0xFF, 0x11, 0xFF], cid=OTHER))
    bench.wait()
    assert bench.levels(count=4) == [0x12, 0x00, 0x12, 0xFF]


def test_under_ltp_the_latest_change_wins_and_a_repeat_takes_nothing_back():
    bench = Bench(ltp=True)
    for sender, slots in [(CONSOLE, [200, 200]), (BACKUP, [10, 0]), (CONSOLE, [200, 200])]:
        bench.artnet(artdmx(0, slots), sender=sender)
        bench.wait()
    assert bench.levels() == [10, 200, 0]


def test_two_installations_with_one_cid_are_two_sources():
    bench = Bench()
    bench.sacn(e131(1, [200, 0, 0], 50))
    bench.sacn(e131(1, [0, 0, 50], 45), sender=BACKUP)
    bench.wait(0.3)
    assert (bench.levels(), len(bench.receiver.sources)) == ([200, 0, 50], 2)


@pytest.mark.parametrize(
    ("protocol", "packet"), [("sacn", e131(1, [5])), ("artnet", artdmx(0, [5]))]
)
def test_only_allowed_senders_drive_the_leds(protocol, packet):
    bench = Bench(allow={protocol: [ip_network("10.0.0.0/31"), ip_network("fe80::/64")]})
    for sender in (BACKUP, "fd00::1", CONSOLE, "fe80::1%eth0"):
        getattr(bench, protocol)(packet, sender=sender)
    assert [source.address for source in bench.receiver.sources.values()] == [
        CONSOLE,
        "fe80::1%eth0",
    ]
    assert bench.dropped(protocol) == {"not_allowed": 2}


def test_cancel_merge_gives_the_universe_to_the_next_sender_until_it_is_lost():
    bench = Bench()

    def send(sender, slots):
        bench.artnet(artdmx(0, slots), sender=sender)
        bench.wait()
        return bench.levels()

    send(CONSOLE, [9, 0])
    assert send(BACKUP, [0, 5]) == [9, 5, 0]
    bench.receiver.cancel_merge(1)
    assert send(BACKUP, [0, 5]) == send(CONSOLE, [9, 0]) == [0, 5, 0]
    bench.wait(10)
    assert send(CONSOLE, [9, 0]) == [9, 0, 0]


def test_cancel_merge_does_nothing_while_one_console_sends():
    bench = Bench()
    bench.artnet(artdmx(0, [9, 0]))
    bench.receiver.cancel_merge(1)
    bench.artnet(artdmx(0, [9, 0], 1))
    bench.artnet(artdmx(0, [0, 5]), sender=BACKUP)
    bench.wait()
    assert bench.levels() == [9, 5, 0]


def test_a_higher_priority_wins_a_place_among_eight_and_the_lowest_gives_it_up():
    bench = Bench()
    for cid, priority in enumerate([10, 10, 10, 5, 10, 10, 10, 10, 200, 10]):
        bench.sacn(e131(1, [cid], priority=priority, cid=cid.to_bytes(16)))
    bench.wait()
    kept = {source.cid[-1] for source in bench.receiver.sources.values()}
    assert (bench.levels(), kept) == ([8, 0, 0], {0, 1, 2, 4, 5, 6, 7, 8})


def test_only_sources_that_reach_the_levels_are_merging():
    bench, merging = Bench(), []
    for cid, priority in enumerate([100, 50, 100]):
        bench.sacn(e131(1, [cid], priority=priority, cid=cid.to_bytes(16)))
        bench.wait()
        merging.append(sum(bench.receiver.winners())[0] > 1)
    assert merging == [False, False, True]


@pytest.mark.parametrize("interval", [1, 2, 4])
def test_a_console_that_repeats_itself_slowly_is_never_lost(interval):
    bench = Bench()
    for _ in range(5):
        bench.artnet(artdmx(0, [5]))
        bench.wait(interval)
        assert bench.receiver.merger.live[0]
