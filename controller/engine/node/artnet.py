"""What the show says to ArtPoll, and does about ArtAddress."""

import logging
import math
import re
import time
from bisect import bisect_left
from collections.abc import Callable, Sequence

from controller.engine.pipeline import Pipeline
from controller.network.interfaces import address_towards
from controller.release import VERSION
from protocols.wire import artnet, artnet_reply
from protocols.wire.artnet import Command
from protocols.wire.artnet_reply import LAST_BIND_INDEX, Binding, Indicators, Node, Output
from protocols.wire.packets import Protocol

log = logging.getLogger(__name__)

LOCATE_SECONDS = 600
"""Locating ends by itself, in case the console never says so."""

_INDICATORS = {
    int(Command.LED_NORMAL): Indicators.NORMAL,
    int(Command.LED_MUTE): Indicators.MUTE,
    int(Command.LED_LOCATE): Indicators.LOCATE,
}


class ArtNetNode:
    """Replies are numbered from 0, in ascending order of Port-Address."""

    def __init__(
        self, pipeline: Pipeline, host: str, clock: Callable[[], float] = time.monotonic
    ) -> None:
        """`host` is the address that we listen on."""
        venue = pipeline.venue
        self._pipeline = pipeline
        self._host = host
        self._clock = clock
        self._offset = venue.artnet.first_address - 1
        self._rows = {
            universe + self._offset: row
            for row, universe in enumerate(pipeline.plan.universes)
            if universe + self._offset <= artnet.HIGHEST_ADDRESS
        }
        # A node with no universe, which reads only DDP, is still to be found.
        self._bindings = artnet_reply.bind(self._rows) or [Binding(1, ())]
        self._addresses = sorted(self._rows)
        self._reply_of = [n for n, each in enumerate(self._bindings) for _ in each.addresses]
        major, minor, *_ = map(int, [*re.findall(r"\d+", VERSION), "0"])
        long_name = f"{venue.artnet.name} (pixelgate {VERSION})"
        self._node = Node(venue.artnet.name, long_name, (major, minor), round(venue.fps))
        self._indicators = Indicators.NORMAL
        self._indicators_until = math.inf
        self._count = 0
        if len(self._bindings) > LAST_BIND_INDEX:
            log.warning(
                "Art-Net has too few bind indexes for this patch, so some consoles will not list "
                "Port-Addresses from %d on. Enter those on the console by hand, or use sACN.",
                self._bindings[LAST_BIND_INDEX - 1].addresses[0],
            )

    def poll(self, poll: artnet.Poll) -> Sequence[int]:
        """The replies that a poll asks for."""
        if poll.targets is None:
            return range(len(self._bindings))
        first = bisect_left(self._addresses, poll.targets.start)
        last = bisect_left(self._addresses, poll.targets.stop) - 1
        return range(self._reply_of[first], self._reply_of[last] + 1) if first <= last else ()

    def obey(self, order: artnet.Address) -> Sequence[int]:
        """Returns the replies that acknowledge it."""
        first = max(order.bind_index, 1) - 1  # Before Art-Net 4 the field was 0.
        end = None if order.bind_index == LAST_BIND_INDEX else first + 1
        replies = range(len(self._bindings))[first:end]
        if order.command == Command.CANCEL_MERGE:
            for reply in replies:
                for address in self._bindings[reply].addresses:
                    self._pipeline.receiver.cancel_merge(address - self._offset)
        elif replies and order.command in _INDICATORS:
            self._indicate(_INDICATORS[order.command])
        return replies

    def reply(self, number: int, asker: str) -> bytes:
        binding = self._bindings[number]
        boards = [writer.stats.up for writer in self._pipeline.rig.writers.values()]
        in_force = self._clock() < self._indicators_until
        self._count += 1
        return artnet_reply.encode(
            self._node,
            binding,
            ip=address_towards(asker) if self._host == "0.0.0.0" else self._host,
            outputs=[self._output(address) for address in binding.addresses],
            indicators=self._indicators if in_force else Indicators.NORMAL,
            count=self._count,
            report=f"{sum(boards)} of {len(boards)} boards up",
        )

    def _indicate(self, indicators: Indicators) -> None:
        locate = indicators is Indicators.LOCATE
        self._indicators = indicators
        self._indicators_until = self._clock() + LOCATE_SECONDS if locate else math.inf
        for writer in self._pipeline.rig.writers.values():
            writer.identify(LOCATE_SECONDS if locate else 0)

    def _output(self, address: int) -> Output:
        receiver = self._pipeline.receiver
        protocols = [each.source.protocol for each in receiver.streams_on(address - self._offset)]
        return Output(
            Output.FLOWING * bool(receiver.merger.live[self._rows[address]])
            | Output.MERGING * (len(protocols) > 1)
            | Output.LTP * (self._pipeline.venue.merge == "ltp")
            | Output.SACN * (set(protocols) == {Protocol.SACN})
        )
