"""What the show says to ArtPoll, and does about ArtAddress."""

import math
import re
import time
from bisect import bisect_left
from collections.abc import Callable, Sequence

import numpy as np

from controller.engine.node.outputs import failsafes, output_states
from controller.engine.pipeline import Pipeline
from controller.release import VERSION
from protocols.wire import artnet, artnet_reply
from protocols.wire.artnet import Command
from protocols.wire.artnet_reply import LAST_BIND_INDEX, Binding, Failsafe, Host, Indicators, Node

LOCATE_SECONDS = 600
"""Locating ends by itself, in case the console never says so."""

_INDICATORS = {
    int(Command.LED_NORMAL): Indicators.NORMAL,
    int(Command.LED_MUTE): Indicators.MUTE,
    int(Command.LED_LOCATE): Indicators.LOCATE,
}


class ArtNetNode:
    """Replies are numbered from 0, in ascending order of Port-Address."""

    def __init__(self, pipeline: Pipeline, clock: Callable[[], float] = time.monotonic) -> None:
        venue = pipeline.venue
        self._pipeline = pipeline
        self._clock = clock
        self._offset = venue.artnet.first_address - 1
        addresses = [universe + self._offset for universe in pipeline.plan.universes]
        self._addresses = [address for address in addresses if address <= artnet.HIGHEST_ADDRESS]
        """By row."""
        # A node with no universe, which reads only DDP, is still to be found.
        self._bindings = artnet_reply.bind(self._addresses) or [Binding(1, ())]
        self._reply_of = self._first_replies()
        self._replies_with: dict[int, list[int]] = {}
        """By bind index."""
        for number, binding in enumerate(self._bindings):
            self._replies_with.setdefault(binding.bind_index, []).append(number)
        self._failsafes = failsafes(pipeline.plan)
        major, minor, *_ = map(int, [*re.findall(r"\d+", VERSION), "0"])
        long_name = f"{venue.artnet.name} (pixelgate {VERSION})"
        self._node = Node(venue.artnet.name, long_name, (major, minor), round(venue.fps))
        self._ordered, self._ordered_until = Indicators.NORMAL, math.inf
        self._count = 0
        self._refresh()
        self._told = self._indicators, self._report, self._outputs

    def first_unlisted(self) -> int | None:
        """The Port-Address from which replies have to share a bind index, if they do."""
        last = self._replies_with.get(LAST_BIND_INDEX, ())
        sharing = sorted(set(self._reply_of).intersection(last))  # Without the repeats.
        return self._bindings[sharing[0]].addresses[0] if len(sharing) > 1 else None

    def poll(self, poll: artnet.Poll) -> Sequence[int]:
        """The replies that a poll asks for."""
        self._stale = True
        if poll.targets is None:
            return range(len(self._bindings))
        first = bisect_left(self._addresses, poll.targets.start)
        last = bisect_left(self._addresses, poll.targets.stop) - 1
        return range(self._reply_of[first], self._reply_of[last] + 1) if first <= last else ()

    def obey(self, order: artnet.Address) -> Sequence[int]:
        """Returns the replies that acknowledge it."""
        self._stale = True
        index = max(order.bind_index, 1)  # Before Art-Net 4 the field was 0.
        replies = self._replies_with.get(index, ())
        if order.command == Command.CANCEL_MERGE:
            for reply in replies:
                for address in self._bindings[reply].addresses:
                    self._pipeline.receiver.cancel_merge(address - self._offset)
        elif replies and order.command in _INDICATORS:
            self._indicate(_INDICATORS[order.command])
        return replies

    def changes(self) -> Sequence[int]:
        """The replies that would now say something else than at the last call."""
        self._refresh()
        indicators, report, outputs = self._told
        self._told = self._indicators, self._report, self._outputs
        if (indicators, report) != (self._indicators, self._report):
            return range(len(self._bindings))
        if outputs == self._outputs:
            return ()
        differs = np.frombuffer(outputs, np.uint8) != np.frombuffer(self._outputs, np.uint8)
        return sorted({self._reply_of[row] for row in np.flatnonzero(differs).tolist()})

    def reply(self, number: int, host: Host) -> bytes:
        if self._stale:
            self._refresh()
        binding = self._bindings[number]
        first = bisect_left(self._addresses, binding.addresses[0]) if binding.addresses else 0
        rows = slice(first, first + len(binding.addresses))
        on_loss = set(self._failsafes[rows] or self._failsafes)
        self._count += 1
        return artnet_reply.encode(
            self._node,
            host,
            binding,
            outputs=self._outputs[rows],
            failsafe=Failsafe.SCENE if len(on_loss) > 1 else max(on_loss, default=Failsafe.HOLD),
            indicators=self._indicators,
            count=self._count,
            report=self._report,
        )

    def _refresh(self) -> None:
        """Take in what changes while the show runs, once for all the replies that follow."""
        pipeline = self._pipeline
        boards = [writer.stats.up for writer in pipeline.rig.writers.values()]
        self._report = f"{sum(boards)} of {len(boards)} boards up"
        in_force = self._clock() < self._ordered_until
        self._indicators = self._ordered if in_force else Indicators.NORMAL
        states = output_states(pipeline.receiver, pipeline.venue.merge == "ltp")
        self._outputs = states[: len(self._addresses)]
        self._stale = False

    def _indicate(self, indicators: Indicators) -> None:
        locate = indicators is Indicators.LOCATE
        self._ordered = indicators
        self._ordered_until = self._clock() + LOCATE_SECONDS if locate else math.inf
        for writer in self._pipeline.rig.writers.values():
            writer.identify(LOCATE_SECONDS if locate else 0)

    def _first_replies(self) -> list[int]:
        """For each row, the first reply that names it."""
        numbers: dict[int, int] = {}
        for number, binding in enumerate(self._bindings):
            for address in binding.addresses:
                numbers.setdefault(address, number)
        return [numbers[address] for address in self._addresses]
