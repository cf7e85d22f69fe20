import pytest

from protocols.receiving.discovery import Directory
from protocols.wire.sacn import Discovery
from tests.support.packets import CID


def page(universes, number=0, last=0, cid=CID):
    return Discovery(cid, "Desk", number, last, tuple(universes))


def listed(directory):
    return [(each.universes, each.complete) for each in directory.listings()]


def test_pages_come_in_any_order_and_a_shorter_list_replaces_them():
    directory = Directory()
    directory.note(page([600], 1, 1), "10.0.0.1", 0)
    assert listed(directory) == [((600,), False)]
    directory.note(page([2, 1, 0, 2, 64000], 0, 1), "10.0.0.1", 0)
    assert listed(directory) == [((1, 2, 600), True)]
    directory.note(page([5]), "10.0.0.1", 10)
    assert listed(directory) == [((5,), True)]


def test_two_computers_with_one_cid_are_two_sources_and_outlast_one_lost_announcement():
    directory = Directory()
    directory.note(page([1]), "10.0.0.1", 0)
    directory.note(page([2]), "10.0.0.2", 10)
    directory.expire(21)
    assert listed(directory) == [((1,), True), ((2,), True)]
    directory.expire(30)
    assert listed(directory) == [((2,), True)]


def test_a_crowd_does_not_push_out_the_console():
    directory = Directory()
    directory.note(page([1]), "10.0.0.1", 0)
    for number in range(1000):
        directory.note(page([9], cid=number.to_bytes(16)), "10.0.0.2", 1)
    directory.note(page([1, 2]), "10.0.0.1", 2)
    assert len(listed(directory)) == 64
    assert listed(directory)[0] == ((1, 2), True)


@pytest.mark.parametrize(("number", "last"), [(1, 0), (0, 125), (255, 255)])
def test_a_page_that_no_list_of_universes_can_have_is_ignored(number, last):
    directory = Directory()
    directory.note(page([1], number, last), "10.0.0.1", 0)
    assert not listed(directory)
