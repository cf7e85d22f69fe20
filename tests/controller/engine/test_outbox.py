from collections import Counter

from controller.engine.node.outbox import TICK, Asker, Outbox
from protocols.wire.artnet_reply import bind


def asker(address, port=6454):
    return Asker(address, port, "10.0.0.2")


DESK = asker("10.0.0.1")


def run(outbox, seconds, each_tick=lambda now: None):
    ticks = []
    for tick in range(round(seconds / TICK)):
        each_tick(tick * TICK)
        ticks.append(outbox.take(tick * TICK))
    assert max(map(len, ticks)) <= 24
    return [reply for tick in ticks for reply in tick]


def test_a_long_answer_goes_in_order_a_few_at_a_time():
    outbox = Outbox()
    outbox.ask(DESK, range(255), 0)
    assert outbox.take(0) == [(DESK, number) for number in range(8)]
    assert run(outbox, 1) == [(DESK, number) for number in range(8, 255)]
    assert not outbox.owes


def test_three_pollers_hear_of_4096_universes_on_two_ports_each_in_2_seconds():
    outbox, replies = Outbox(), range(len(bind(range(4096))))
    for host in range(3):
        for port in (6454, 50_000):
            outbox.ask(asker(f"10.0.1.{host}", port), replies, 0)
    assert len(run(outbox, 2)) == 6 * len(replies)


def test_asking_without_pause_gets_three_answers_and_then_one_a_second():
    outbox = Outbox()
    sent = run(outbox, 10, lambda now: outbox.ask(DESK, range(4), now))
    assert [number for _, number in sent] == [0, 1, 2, 3] * (3 + 9)


def test_targeted_polls_in_quick_succession_are_all_answered():
    outbox = Outbox()
    sent = run(outbox, 3, lambda now: now < 1 and outbox.ask(DESK, [round(now / TICK)], now))
    assert [number for _, number in sent] == list(range(200))


def test_a_short_answer_does_not_wait_for_long_ones():
    outbox = Outbox()
    for host in range(15):
        outbox.ask(asker(f"10.0.1.{host}"), range(255), 0)
    outbox.ask(DESK, [0], 0)
    assert (DESK, 0) in outbox.take(0) + outbox.take(0.01)


def test_a_crowd_is_turned_away_but_not_the_console_and_not_for_ever():
    outbox = Outbox()
    for number in range(1000):
        outbox.ask(asker(f"10.1.{number // 250}.1", number), [0], 0)
        outbox.ask(asker(f"10.2.{number // 250}.{number % 250}", 6454), [0], 0)
    outbox.ask(DESK, [0], 0, favoured=True)
    answered = Counter(each.address for each, _ in run(outbox, 1))
    assert (answered.total(), max(answered.values()), answered[DESK[0]]) == (33, 8, 1)

    outbox.ask(asker("10.0.0.9"), [0], 5)
    assert outbox.take(5) == [(asker("10.0.0.9"), 0)]
