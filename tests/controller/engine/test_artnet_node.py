import asyncio
from ipaddress import IPv4Address
from pathlib import Path
from unittest.mock import Mock

import pytest

from controller.engine.node.artnet import ArtNetNode
from controller.engine.node.responder import Responder
from controller.engine.pipeline import Pipeline
from controller.patch.plan import compile_plan
from controller.venue.load import parse_venue
from outputs.rig import Rig
from protocols.wire import artnet
from protocols.wire.artnet_reply import Host
from protocols.wire.packets import Protocol
from tests.outputs.fake_usb import FakeBoard, FakeBus
from tests.support import polls
from tests.support.packets import artdmx, e131
from tests.support.polls import Reply, artaddress, artpoll, found_by_bind_index, found_by_xlights
from tests.support.venues import chain, full_ports, loopback_venue
from tests.support.waiting import wait_for_value

US = Host(IPv4Address("10.0.0.2"), bytes.fromhex("b827eb010203"))


class Desk:
    def __init__(self, chains, **tables):
        venue = parse_venue(loopback_venue(chains, **tables), Path("venue.toml"))
        self.now = 0.0
        self.pipeline = Pipeline(compile_plan(venue), Rig(venue.boards))
        self.node = ArtNetNode(self.pipeline, lambda: self.now)

    def ask(self, packet):
        message = artnet.decode(packet)
        deal = self.node.poll if isinstance(message, artnet.Poll) else self.node.obey
        return [Reply(self.node.reply(number, US)) for number in deal(message)]

    def news(self):
        replies = [Reply(self.node.reply(number, US)) for number in self.node.changes()]
        return [(reply.addresses, reply.good_output) for reply in replies]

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
    assert packet[20:22] == b"\x00\xff"
    assert packet[200:218] == bytes.fromhex("00 b827eb010203 0a000002 01 0d b0000000 00")


@pytest.mark.parametrize(
    ("keys", "bits"),
    [
        ({}, 0),
        ({"on_loss": "black"}, 1),
        ({"on_loss": "fade"}, 1),
        ({"on_loss": "colour", "loss_colour": [0, 0, 0]}, 1),
        ({"on_loss": "colour", "loss_colour": [255, 255, 255]}, 2),
        ({"on_loss": "colour", "loss_colour": [255, 160, 60]}, 3),
        ({"on_loss": "show", "loss_show": "evening"}, 3),
    ],
)
def test_each_universe_says_what_it_does_when_the_console_goes(keys, bits):
    desk = Desk([chain("bar", "wall", 1, 1, 1, **keys), chain("door", "wall", 2, 1, 2)])
    assert [packet[217] for (packet,) in desk.ask(artpoll())] == [bits << 6, 0]


def test_chains_that_share_a_universe_and_differ_on_loss_make_a_scene():
    desk = Desk([chain("bar", "wall", 1, 1, 1, on_loss="black"), chain("door", "wall", 2, 1, 1)])
    assert [packet[217] for (packet,) in desk.ask(artpoll())] == [0xC0]


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("universes", [255, 256, 300, 512, 1012])
def test_a_large_patch_is_listed_whole_by_bind_index_and_xlights_finds_255(universes, first):
    desk = Desk(full_ports(universes), artnet={"first_address": first})
    replies = desk.ask(artpoll())
    assert found_by_bind_index(replies) == list(range(first, first + universes))
    assert found_by_xlights(replies)[:255] == list(range(first, first + 255))
    assert desk.node.first_unlisted() is None


def test_one_universe_too_many_repeats_no_address_and_no_index():
    replies = Desk(full_ports(256)).ask(artpoll())
    assert advertised(replies) == list(range(256))
    assert [reply.bind_index for reply in replies] == list(range(1, 256))


def test_a_patch_beyond_the_bind_indexes_is_advertised_whole():
    replies = Desk(full_ports(1030)).ask(artpoll())
    assert set(advertised(replies)) == set(range(1030))
    assert found_by_bind_index(replies)[:1016] == list(range(1016))
    assert found_by_xlights(replies) == list(range(255))


def test_too_few_bind_indexes_are_warned_of_once_however_often_the_file_is_reloaded(caplog):
    async def reload():
        responder = Responder(Desk(full_ports(1030)).pipeline)
        for _ in range(3):
            responder.change({Protocol.ARTNET: Mock()})

    asyncio.run(reload())
    assert caplog.text.count("Port-Addresses from 1016 on") == 1


def test_a_targeted_poll_finds_any_address_of_a_large_patch():
    desk = Desk(full_ports(600))
    for address in range(600):
        (reply,) = desk.ask(artpoll(address, address))
        assert address in reply.addresses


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


@pytest.mark.parametrize(
    ("priority", "by_slot", "state"),
    [(50, None, 0x80), (100, None, 0x88), (150, None, 0x81), (100, 0, 0x80), (50, 200, 0x88)],
)
def test_only_an_sacn_console_that_shares_the_output_counts_as_merging(priority, by_slot, state):
    desk = Desk(one_pixel_on(1), sacn={"sampling_s": 0})
    for turn in range(20):
        desk.send(Protocol.ARTNET, artdmx(0, [1, 1]), "10.0.0.1")
        if by_slot is not None:
            packet = e131(1, [by_slot], 2 * turn, priority=priority, start_code=0xDD)
            desk.send(Protocol.SACN, packet, "10.0.0.3")
        desk.send(Protocol.SACN, e131(1, [2], 2 * turn + 1, priority=priority), "10.0.0.3")
    assert desk.ask(artpoll())[0].good_output == state


def test_an_outranked_sacn_backup_is_no_merge():
    desk = Desk(one_pixel_on(1))
    desk.send(Protocol.SACN, e131(1, [1]), "10.0.0.1")
    desk.send(Protocol.SACN, e131(1, [2], priority=50, cid=bytes(range(16))), "10.0.0.3")
    assert desk.ask(artpoll())[0].good_output == 0x81


def test_only_what_has_changed_is_news():
    desk = Desk(one_pixel_on(1, 2))
    assert desk.news() == []
    for address, news in [("10.0.0.1", [([1], 0x80)]), ("10.0.0.3", [([1], 0x88)])]:
        desk.send(Protocol.ARTNET, artdmx(1, [1, 1]), address)
        assert desk.news() == news
        desk.send(Protocol.ARTNET, artdmx(1, [2, 2]), address)
        assert desk.news() == []
    desk.ask(artaddress(polls.LED_LOCATE))
    assert desk.news() == [([0], 0), ([1], 0x88)]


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
