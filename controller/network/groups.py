"""Multicast memberships, kept up as interfaces and groups come and go.

Linux allows a socket 20 IPv4 memberships, and as many in IPv6 as fit `optmem_max`, but gives a
socket bound to no address the traffic of groups that any socket has joined. So there, sockets that
never receive hold the memberships, and one socket reads everything in order. Other systems join on
the reading socket.
"""

import errno
import logging
import socket
import struct
import sys
from collections import Counter
from collections.abc import Container, Iterable, Sequence
from contextlib import suppress

from controller.network.interfaces import Interface

log = logging.getLogger(__name__)


class Groups:
    """The groups of the reader's kind, IPv4 or IPv6."""

    def __init__(self, reader: socket.socket, chosen: Sequence[str]) -> None:
        """`chosen` are names or addresses of interfaces; none means all."""
        self._reader = reader
        self._ipv6 = reader.family == socket.AF_INET6
        self.chosen = chosen
        self._joined: dict[Interface, _Memberships] = {}
        self._missing: list[str] = []

    @property
    def interfaces(self) -> list[str]:
        return [interface.name for interface in self._joined]

    def follow(self, groups: Iterable[str], present: Sequence[Interface]) -> None:
        """Be in `groups`, and no others, on each chosen interface that is present."""
        groups = frozenset(groups)
        usable = [i for i in present if (i.ipv6_addresses if self._ipv6 else i.addresses)]
        wanted = [i for i in usable if not self.chosen or any(map(i.is_called, self.chosen))]
        gone = [self._joined.pop(i) for i in list(self._joined) if i not in wanted]
        for interface in wanted:
            if interface not in self._joined:
                self._joined[interface] = _Memberships(self._reader, interface)
            self._joined[interface].follow(groups)
        # Last, so that an interface whose address changed never leaves its groups.
        for memberships in gone:
            readdressed = any(each.index == memberships.index for each in self._joined)
            memberships.close(passed_on=groups if readdressed else frozenset())
        if not self._ipv6:
            self._report_missing(present)

    def forget_lapsed(self, group: str, members: Container[int]) -> None:
        """`members` are the indexes of the interfaces that the system has in this group.

        One that was removed and came back under the same index is in no group, though our sockets
        think so. They are closed before `follow` joins again, as closing would undo that join.
        """
        for interface, memberships in list(self._joined.items()):
            if group in memberships and interface.index not in members:
                log.warning("%s has dropped out of its multicast groups", interface.name)
                self._joined.pop(interface).close()

    def close(self) -> None:
        for memberships in self._joined.values():
            memberships.close()

    def _report_missing(self, present: Sequence[Interface]) -> None:
        missing = [word for word in self.chosen if not any(i.is_called(word) for i in present)]
        for word in missing:
            if word not in self._missing:
                log.warning(
                    'interface "%s" is absent or has no address, so no sACN multicast comes by it '
                    "until it appears. This computer has: %s",
                    word,
                    ", ".join(interface.name for interface in present) or "none",
                )
        self._missing = missing


class _Memberships:
    """The groups joined on one interface."""

    def __init__(self, reader: socket.socket, interface: Interface) -> None:
        self._reader = reader
        self._interface = interface
        self.index = interface.index
        self._ipv6 = reader.family == socket.AF_INET6
        self._members: dict[str, socket.socket] = {}
        self._holders: Counter[socket.socket] = Counter()
        """How many groups each holds."""
        self._working: bool | None = None
        self._complete: frozenset[str] | None = None
        """The groups last asked for, if all of them are joined."""

    def __contains__(self, group: str) -> bool:
        return group in self._members

    def follow(self, groups: frozenset[str]) -> None:
        if groups is self._complete:
            return
        self._complete = None
        for group in self._members.keys() - groups:
            self._leave(group)
        kind, name = "IPv6" if self._ipv6 else "IPv4", self._interface.name
        try:
            for group in sorted(groups - self._members.keys()):
                self._members[group] = self._join(group)
        except OSError as error:
            if self._working is not False:
                reason = error.strerror
                log.warning(
                    "cannot join sACN's %s groups on %s: %s. Trying on.", kind, name, reason
                )
            self._working = False
        else:
            if not self._working:
                log.info("in %d sACN multicast groups on %s (%s)", len(groups), name, kind)
            self._working, self._complete = True, groups

    def close(self, passed_on: Container[str] = ()) -> None:
        """The reader outlives us, so it must leave its groups, but for those `passed_on`."""
        for group, holder in list(self._members.items()):
            if holder is self._reader and group not in passed_on:
                self._leave(group)
        for holder in self._holders:
            holder.close()

    def _join(self, group: str) -> socket.socket:
        if sys.platform != "linux":
            self._join_on_reader(group)
            return self._reader
        if self._holders:
            with suppress(OSError):
                return self._hold(min(self._holders, key=self._holders.__getitem__), group)
        holder = socket.socket(self._reader.family, socket.SOCK_DGRAM)
        try:
            return self._hold(holder, group)
        except OSError:
            holder.close()
            raise

    def _join_on_reader(self, group: str) -> None:
        """It may still be a member, from when the interface had another address."""
        try:
            self._set(self._reader, group, member=True)
        except OSError as error:
            if error.errno == errno.EADDRNOTAVAIL:
                # Windows says this both of a repeated join and of an address that is not ready.
                # Only in the first case can the group be left.
                self._set(self._reader, group, member=False)
                self._set(self._reader, group, member=True)
            elif error.errno != errno.EADDRINUSE:
                raise

    def _hold(self, holder: socket.socket, group: str) -> socket.socket:
        self._set(holder, group, member=True)
        self._holders[holder] += 1
        return holder

    def _leave(self, group: str) -> None:
        holder = self._members.pop(group)
        with suppress(OSError):  # The interface has gone, and the membership with it.
            self._set(holder, group, member=False)
        if holder in self._holders:
            self._holders[holder] -= 1

    def _set(self, holder: socket.socket, group: str, member: bool) -> None:
        index = struct.pack("I", self._interface.index)
        if self._ipv6:
            option = socket.IPV6_JOIN_GROUP if member else socket.IPV6_LEAVE_GROUP
            request = socket.inet_pton(socket.AF_INET6, group) + index
            holder.setsockopt(socket.IPPROTO_IPV6, option, request)
        else:
            option = socket.IP_ADD_MEMBERSHIP if member else socket.IP_DROP_MEMBERSHIP
            request = socket.inet_aton(group) + self._interface.addresses[0].ip.packed
            request += index if sys.platform == "linux" else b""
            holder.setsockopt(socket.IPPROTO_IP, option, request)
