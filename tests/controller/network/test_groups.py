"""Joining as on macOS and Windows, on the reading socket, against an emulation of their rules."""

import errno
import os
import socket
from ipaddress import IPv4Interface
from types import SimpleNamespace

import pytest

from controller.network.groups import Groups
from controller.network.interfaces import Interface

ONE, TWO = "239.255.0.1", "239.255.0.2"


class Reader:
    family = socket.AF_INET

    def __init__(self, repeated_join):
        self.repeated_join = repeated_join
        self.ready = True
        self.groups = set()

    def setsockopt(self, _level, option, request):
        group, joining = socket.inet_ntoa(request[:4]), option == socket.IP_ADD_MEMBERSHIP
        if not self.ready or joining == (group in self.groups):
            code = self.repeated_join if joining and self.ready else errno.EADDRNOTAVAIL
            raise OSError(code, os.strerror(code))
        self.groups ^= {group}


@pytest.fixture(params=[("darwin", errno.EADDRINUSE), ("win32", errno.EADDRNOTAVAIL)], ids=str)
def reader(request, monkeypatch):
    platform, repeated_join = request.param
    monkeypatch.setattr("controller.network.groups.sys", SimpleNamespace(platform=platform))
    return Reader(repeated_join)


def cable(address="10.0.0.2/24"):
    return [Interface("en0", 4, (IPv4Interface(address),))]


def test_turning_multicast_off_leaves_the_groups(reader):
    groups = Groups(reader, [])
    groups.follow([ONE, TWO], cable())
    assert reader.groups == {ONE, TWO}
    groups.close()
    assert reader.groups == set()


def test_an_interface_that_is_no_longer_chosen_leaves_the_groups(reader):
    groups = Groups(reader, [])
    groups.follow([ONE], cable())
    groups.chosen = ["en1"]
    groups.follow([ONE], cable())
    assert reader.groups == set()


def test_a_new_address_keeps_the_groups_that_are_still_wanted(reader, caplog):
    groups = Groups(reader, [])
    groups.follow([ONE, TWO], cable())
    groups.follow([ONE], cable("10.0.0.9/24"))
    assert reader.groups == {ONE}
    assert "cannot join" not in caplog.text
    groups.close()
    assert reader.groups == set()


def test_an_address_that_is_not_ready_is_tried_again(reader, caplog):
    groups, reader.ready = Groups(reader, []), False
    groups.follow([ONE], cable())
    assert "cannot join" in caplog.text
    reader.ready = True
    groups.follow([ONE], cable())
    assert reader.groups == {ONE}
