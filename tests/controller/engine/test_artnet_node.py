from pathlib import Path

import pytest

from controller.engine.node.artnet import ArtNetNode
from controller.engine.pipeline import Pipeline
from controller.patch.plan import compile_plan
from controller.venue.load import parse_venue
from outputs.rig import Rig
from protocols.wire import artnet
from protocols.wire.packets import Protocol
from tests.outputs.fake_usb import FakeBoard, FakeBus
from tests.support import polls
from tests.support.packets import artdmx, e131
from tests.support.polls import Reply, artaddress, artpoll
from tests.support.venues import chain, full_ports, loopback_venue
from tests.support.waiting import wait_for_value


class Desk:
    def __init__(self, chains, **tables):
        venue = parse_venue(loopback_venue(chains, **tables), Path("venue.toml"))
        self.now = 0.0
        self.pipeline = Pipeline(compile_plan(venue), Rig(venue.boards))
        self.node = ArtNetNode(self.pipeline, "10.0.0.2", lambda: self.now)

    def ask(self, packet):
        message = artnet.decode(packet)
        deal = self.node.poll if isinstance(message, artnet.Poll) else self.node.obey
        return [Reply(self.node.reply(number, "10.0.0.1")) for number in deal(message)]

    def send(self, protocol, packet, address):
        self.pipeline.receiver.receive(protocol, [(packet, (address, 1))], self.now)
        self.now += 0.1
        self.pipeline.advance(self.now)


def one_pixel_on(*universes):
    return [chain(f"c{n}", f"b{n // 8}", n % 8 + 1, 1, u) for n, u in enumerate(universes)]


def advertised(replies):
    return [address for reply in replies for address in reply.addresses]


@pytest.mark.parametrize("length", [12, 13, 14, 18, 22, 40])
def test_a_poll_of_any_revisions_length_is_answered(length):
    poll = bytes.fromhex("41 72 74 2d 4e 65 74 00 00 20 00 0e 10 00").ljust(length, b"\0")
    assert advertised(Desk(one_pixel_on(1)).ask(poll[:length])) == [0]


@pytest.mark.parametrize("first", [0, 8, 250, 0x7FF0])
def test_16_addresses_get_a_reply_each_across_subnets_and_nets(first):
    replies = Desk(full_ports(16), artnet={"first_address": first}).ask(artpoll())
    assert [reply.bind_index for reply in replies] == list(range(1, 17))
    for address, (packet,) in enumerate(replies, first):
        assert packet[18:20] == bytes([address >> 8, address >> 4 & 15])
        assert packet[172:194] == b"\0\1\x80" + bytes(15) + bytes([address & 255, 0, 0, 0])


def test_the_reply_says_who_we_are():
    desk = Desk(one_pixel_on(1), artnet={"name": "Seventeen letters"})
    ((packet,),) = desk.ask(artpoll())
    assert len(packet) == 239
    assert packet[:16] == b"Art-Net\0\x00\x21\x0a\0\0\x02\x36\x19"
    assert packet[23:44] == b"\xd0\xf0\x7fSeventeen letters\0"
    assert packet[108:172].rstrip(b"\0") == b"#0001 [0001] 0 of 1 boards up"
    assert packet[207:213] == b"\x0a\0\0\x02\x01\x08"


@pytest.mark.parametrize(
    ("universes", "indexes"),
    [
        (255, range(1, 256)),
        (256, range(1, 65)),
        (1020, range(1, 256)),
        (1030, [*range(1, 256), 255, 255, 255]),
    ],
)
def test_a_large_patch_is_advertised_whole(universes, indexes, caplog):
    replies = Desk(full_ports(universes)).ask(artpoll())
    assert advertised(replies) == list(range(universes))
    assert [reply.bind_index for reply in replies] == list(indexes)
    assert ("Port-Addresses from 1016 on" in caplog.text) == (universes > 1020)


def test_universes_beyond_artnet_are_left_out_but_the_node_is_still_found():
    assert advertised(Desk(one_pixel_on(32768, 32769)).ask(artpoll())) == [0x7FFF]
    assert [reply.addresses for reply in Desk(one_pixel_on(40000)).ask(artpoll())] == [[]]


@pytest.mark.parametrize(
    ("bottom", "top", "answered"),
    [(0, 0x7FFF, {4: 1, 9: 2, 299: 3}), (9, 9, {9: 2}), (5, 299, {9: 2, 299: 3})]
    + [(bottom, top, {}) for bottom, top in [(0, 3), (10, 298), (300, 400), (299, 4)]],
)
def test_a_targeted_poll_is_answered_for_its_range_alone(bottom, top, answered):
    replies = Desk(one_pixel_on(5, 10, 300)).ask(artpoll(bottom, top))
    assert {reply.addresses[0]: reply.bind_index for reply in replies} == answered


def test_good_output_follows_the_sources_and_a_cancelled_merge():
    desk = Desk(one_pixel_on(1, 2, 3))

    def states():
        return [reply.good_output for reply in desk.ask(artpoll())]

    assert states() == [0, 0, 0]
    desk.send(Protocol.SACN, e131(3, [1]), "10.0.0.1")
    for address in ("10.0.0.1", "10.0.0.3"):
        desk.send(Protocol.ARTNET, artdmx(0, [1, 1]), address)
        desk.send(Protocol.ARTNET, artdmx(1, [1, 1]), address)
    assert states() == [0x88, 0x88, 0x81]

    assert advertised(desk.ask(artaddress(polls.CANCEL_MERGE, bind_index=2))) == [1]
    for address in (0, 1):
        desk.send(Protocol.ARTNET, artdmx(address, [1, 1]), "10.0.0.3")
    assert states() == [0x88, 0x80, 0x81]

    desk.pipeline.receiver.expire(60)
    desk.pipeline.advance(60)
    assert states() == [0, 0, 0]


def test_an_order_that_we_do_not_obey_is_answered_and_one_for_no_port_is_not():
    desk = Desk(one_pixel_on(1, 2))
    assert advertised(desk.ask(artaddress(0x90, bind_index=0))) == [0]
    assert desk.ask(artaddress(polls.LED_LOCATE, bind_index=3)) == []
    assert desk.ask(artpoll())[0].indicators == "normal"


def test_locate_ends_by_itself():
    desk = Desk(one_pixel_on(1))
    desk.ask(artaddress(polls.LED_LOCATE))
    desk.now = 601
    assert desk.ask(artpoll())[0].indicators == "normal"


def test_locate_blinks_the_status_led_of_an_emulated_board_and_no_pixel(monkeypatch, cleanup):
    board = FakeBus.install(monkeypatch).plug(FakeBoard("A1"))
    desk = Desk(one_pixel_on(1), board=[{"name": "b0", "driver": "usb", "serial": "A1"}])
    desk.pipeline.rig.start()
    cleanup.callback(desk.pipeline.rig.stop)

    def blinking():
        return bool(board.device.ask(2, 0)[0] & 4)  # STATUS, in docs/usb-protocol.md

    for command, state in [
        (polls.LED_LOCATE, "locate"),
        (polls.LED_MUTE, "mute"),
        (polls.LED_LOCATE, "locate"),
        (polls.LED_NORMAL, "normal"),
    ]:
        assert [reply.indicators for reply in desk.ask(artaddress(command))] == [state]
        wait_for_value(blinking, state == "locate")
    assert desk.pipeline.rig.writers["b0"].stats.frames == 0
