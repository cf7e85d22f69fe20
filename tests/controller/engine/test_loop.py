import pytest

from protocols.wire.packets import Protocol
from tests.controller.simulation import Simulation, sparse_chain
from tests.support.packets import artdmx, e131

PERIOD = 1 / 44


def frames(build, universes, spacing, count=40, lost=()):
    return [
        (n * PERIOD + u * spacing, build(u, n))
        for n in range(1, count + 1)
        for u in range(universes)
        if (n, u) not in lost
    ]


def unnumbered(u, n):
    return artdmx(u, [n] * 3, 0)


def numbered(u, n):
    return artdmx(u, [n] * 3, n)


PACES = [(64, 0.00028), (64, 0.00032), (64, PERIOD / 64), (16, PERIOD / 16)]


@pytest.mark.parametrize(("universes", "spacing"), PACES)
def test_a_paced_console_without_sequence_numbers_never_tears(monkeypatch, universes, spacing):
    packets = frames(unnumbered, universes, spacing)
    show = Simulation(monkeypatch, Protocol.ARTNET, packets, sparse_chain(universes)).run(1.5)
    assert show.looks() == [[n] for n in range(1, 41)]


@pytest.mark.parametrize(("universes", "spacing"), PACES)
def test_a_lost_packet_of_a_paced_console_spoils_one_frame(monkeypatch, universes, spacing):
    packets = frames(numbered, universes, spacing, lost=[(15, 8)])
    show = Simulation(monkeypatch, Protocol.ARTNET, packets, sparse_chain(universes)).run(1.5)
    assert [look for look in show.looks() if len(look) > 1] == [[14, 15]]


def test_a_slow_reload_in_mid_burst_tears_nothing(monkeypatch):
    show = Simulation(
        monkeypatch, Protocol.ARTNET, frames(numbered, 8, 0.0005, 20), sparse_chain(8)
    )
    show.run(10 * PERIOD + 0.0001)
    change = show.change

    def slowly(specs):
        show.now += 0.018
        return change(specs)

    show.change = slowly
    show.reload(sparse_chain(8))
    assert [look for look in show.run(1).looks() if len(look) > 1] == []


def test_patching_another_of_the_consoles_universes_costs_the_others_no_frame(monkeypatch):
    show = Simulation(
        monkeypatch, Protocol.ARTNET, frames(numbered, 3, 0.000006, 20), sparse_chain(2)
    )
    show.run(10.5 * PERIOD)
    show.reload(sparse_chain(2), sparse_chain(1, first=3) + '; board = "bar"')
    assert [look for look in show.run(1).looks() if look > [5]] == [[n] for n in range(6, 21)]


def test_a_stall_of_our_own_loses_no_source(monkeypatch):
    """The packets wait in the socket, and two reads do not reach them all."""
    monkeypatch.setattr("tests.controller.simulation.BATCH", 4)
    monkeypatch.setattr("controller.engine.loop.BATCH", 4)
    packets = [(t, e131(u + 1, [9] * 3, n)) for n, t in enumerate([0.01, 1.0]) for u in range(12)]
    show = Simulation(monkeypatch, Protocol.SACN, packets, sparse_chain(12) + '; on_loss = "black"')
    show.run(0.5).now = 3.0
    assert [look for look in show.run(3.5).looks() if look != [9]] == []
