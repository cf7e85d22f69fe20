import logging

from controller.engine.source_log import SourceLog
from tests.protocols.bench import Bench
from tests.support.packets import e131


def test_changes_are_logged_and_packets_are_not(caplog):
    caplog.set_level(logging.INFO)
    bench, journal = Bench([1, 2, 3, 7]), SourceLog()
    for number in range(100):
        bench.sacn(*(e131(u, [0], number, name="Desk") for u in (1, 2, 3, 7)[: 3 if number else 4]))
        bench.wait(0.1)
        journal.review(bench.receiver.sources.values(), bench.now)
    assert caplog.messages == [
        'sACN source "Desk" at 10.0.0.1 is sending universes 1-3, 7',
        'sACN source "Desk" at 10.0.0.1 stopped sending universe 7',
    ]


def test_a_flood_of_sources_cannot_fill_the_log(caplog):
    caplog.set_level(logging.INFO)
    bench, journal = Bench(range(1, 201)), SourceLog()
    bench.sacn(*(e131(u, [0], cid=u.to_bytes(16)) for u in range(1, 201)))
    journal.review(bench.receiver.sources.values(), 0)
    journal.review(bench.receiver.sources.values(), 61)
    assert len(caplog.messages) == 21
    assert caplog.messages[-1] == "180 more changes of source were not logged"
