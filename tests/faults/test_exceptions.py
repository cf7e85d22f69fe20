"""A bug in one part stops no other, fills no log, and shows in /healthz only if frames stop."""

import itertools
import time

import pytest

from protocols.receiving import receiver
from protocols.wire.packets import Protocol
from tests.controller.inside import http_status, serve
from tests.outputs.fake_usb import FakeBoard, FakeBus
from tests.support.network import THIS_HOST
from tests.support.packets import artdmx
from tests.support.venues import chain, loopback_venue, ws2816_wire
from tests.support.waiting import wait_for_value, wait_until

VENUE = loopback_venue([chain("bar", "wall", 1, 1, universe=1)])
LONGER_THAN_HEALTH_WAITS = 2.3


class Bug:
    """Takes the place of a function. No two of its messages are alike."""

    def __init__(self):
        self.calls = 0

    def __call__(self, *_, **__):
        self.calls += 1
        raise RuntimeError(f"planted bug {self.calls}")


@pytest.fixture
def follows(make_console):
    """Checks that the chain "bar" shows a look that it has not been sent before."""
    looks, consoles = itertools.count(1), {}

    def check(service):
        if not consoles:
            consoles["sacn"] = make_console("sacn", {}, service.addresses["sacn"])
        slots = next(looks).to_bytes(3)
        consoles["sacn"].levels = {1: slots}
        consoles["sacn"].send_until(lambda: service.pipeline.wire("bar"), ws2816_wire(slots, 1))

    return check


def tracebacks(caplog):
    return sum(bool(record.exc_info) for record in caplog.records)


@pytest.mark.parametrize("step", ["open_device", "bulk_write", "ctrl_transfer"])
def test_a_bug_in_a_driver_takes_down_its_board_alone(monkeypatch, follows, caplog, step):
    monkeypatch.setattr("outputs.backoff.RETRY_SECONDS", (0.001,))
    monkeypatch.setattr("outputs.writer.POLL_SECONDS", 0.01)
    bus, bug = FakeBus.install(monkeypatch), Bug()
    roof = bus.plug(FakeBoard("A1"))
    boards = [
        {"name": "wall", "driver": "virtual"},
        {"name": "roof", "driver": "usb", "serial": "A1"},
    ]
    chains = [chain("bar", "wall", 1, 1, universe=1), chain("eaves", "roof", 1, 1, universe=1)]

    def scenario(service):
        with monkeypatch.context() as planted:
            planted.setattr(bus, step, bug)
            roof.faults.append("stall")
            wait_until(lambda: follows(service) or bug.calls > 100, "many failures")
            assert "planted bug" in service.pipeline.rig.writers["roof"].stats.problem
            assert http_status(service, "/healthz") == http_status(service, "/metrics") == 200
        wait_for_value(lambda: roof.device.picture(1), service.pipeline.wire("bar"))

    serve(loopback_venue(chains, board=boards), scenario)
    assert 0 < tracebacks(caplog) <= 10
    assert not bus.handles


def test_a_bug_in_the_web_server_costs_only_its_own_route(monkeypatch, follows):
    def scenario(service):
        with monkeypatch.context() as planted:
            planted.setattr("controller.manager.web.metrics.make_registry", Bug())
            for _ in range(10):
                assert http_status(service, "/metrics") == 500
                follows(service)
            assert http_status(service, "/healthz") == http_status(service, "/") == 200
        assert http_status(service, "/metrics") == 200

    serve(VENUE, scenario)


def test_bugs_beside_the_show_leave_it_running_and_healthy(monkeypatch, follows, caplog, cleanup):
    """Among them, one that a stranger's packets set off."""
    bug = Bug()
    monkeypatch.setattr("controller.engine.source_log.SourceLog.review", bug)
    monkeypatch.setattr("controller.engine.network.Network.review", bug)
    monkeypatch.setitem(receiver._DECODERS, Protocol.ARTNET, bug)
    stranger = cleanup.enter_context(THIS_HOST.udp_socket())

    def scenario(service):
        end = time.monotonic() + LONGER_THAN_HEALTH_WAITS
        while time.monotonic() < end or bug.calls < 50:
            stranger.sendto(artdmx(0, b"ab"), service.addresses["artnet"])
            follows(service)
        assert http_status(service, "/healthz") == 200

    serve(VENUE, scenario)
    assert 0 < tracebacks(caplog) <= 4


@pytest.mark.parametrize(
    "step", ["protocols.receiving.receiver.Receiver.receive", "outputs.rig.Rig.submit"]
)
def test_a_bug_that_freezes_the_leds_is_not_called_healthy(
    monkeypatch, follows, make_console, caplog, step
):
    def scenario(service):
        console = make_console("artnet", {1: bytes(2)}, service.addresses["artnet"])
        with monkeypatch.context() as planted:
            planted.setattr(step, Bug())
            console.send_until(lambda: http_status(service, "/healthz"), 503)
        follows(service)
        wait_for_value(lambda: http_status(service, "/healthz"), 200)

    serve(VENUE, scenario)
    assert 0 < tracebacks(caplog) <= 2
