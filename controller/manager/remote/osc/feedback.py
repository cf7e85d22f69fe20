"""Who is sent the state, and what each has yet to be sent. It has no socket and no clock."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from controller.manager.remote.osc.packets import Value
from controller.venue.model import Endpoint

MOST_SENDERS = 8
SENDER_SECONDS = 3600.0
MOST_AT_ONCE = 100
_REPEAT_SECONDS = 10.0
"""A panel that is switched on later, or that lost a packet, is right again after this long."""
_HOLD_SECONDS = 0.3
"""A fader that is sent its own past values jumps about under the finger."""


@dataclass
class _Listener:
    until: float = math.inf
    repeat_at: float = -math.inf
    unsent: dict[str, None] = field(default_factory=dict)
    held: dict[str, float] = field(default_factory=dict)


class Feedback:
    def __init__(self, configured: Iterable[Endpoint]) -> None:
        self.listeners = {each: _Listener() for each in configured}
        self._values: dict[str, Value] = {}

    def heard(self, sender: Endpoint, address: str, now: float, everything: bool = False) -> None:
        """Only for a message that was allowed and understood."""
        listener = self.listeners.pop(sender, None) or _Listener(until=now)
        listener.until = max(listener.until, now + SENDER_SECONDS)
        self.listeners[sender] = listener
        recent = [who for who, each in self.listeners.items() if each.until < math.inf]
        if len(recent) > MOST_SENDERS:
            del self.listeners[recent[0]]
        for who, each in self.listeners.items():
            if who.host == sender.host:
                if everything:
                    each.repeat_at = -math.inf
                # Sent again even if unchanged, as a button puts out its own light on release.
                if address in self._values:
                    each.held[address], each.unsent[address] = now + _HOLD_SECONDS, None

    def update(self, values: dict[str, Value]) -> None:
        changed = {key: None for key, value in values.items() if self._values.get(key) != value}
        self._values = values
        for listener in self.listeners.values():
            listener.unsent = changed | listener.unsent

    def due(self, now: float) -> Iterator[tuple[Endpoint, str, Value]]:
        self.listeners = {who: each for who, each in self.listeners.items() if now < each.until}
        for who, listener in self.listeners.items():
            if now >= listener.repeat_at:
                listener.unsent |= dict.fromkeys(self._values)
                configured = listener.until == math.inf
                listener.repeat_at = now + _REPEAT_SECONDS if configured else math.inf
            listener.held = {key: until for key, until in listener.held.items() if now < until}
            free = (address for address in listener.unsent if address not in listener.held)
            for address in list(islice(free, MOST_AT_ONCE)):
                del listener.unsent[address]
                if address in self._values:
                    yield who, address, self._values[address]
