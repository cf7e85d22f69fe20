"""Sound packets that were not used, kept for a while so that the installer can be told why."""

from collections.abc import Iterator
from dataclasses import dataclass

from protocols.wire.packets import Protocol, Reason

_MOST = 512
_MEMORY = 10.0


@dataclass(frozen=True, slots=True)
class Stray:
    protocol: Protocol
    number: int
    """As on the wire: a universe, a Port-Address or a DDP offset."""
    reason: Reason
    address: str
    name: str
    slots: bytes
    heard: float


_Key = tuple[Protocol, int, Reason]


class Strays:
    """The latest for each protocol, number and reason.

    Once it is full the addresses share it evenly, so that a flood cannot hide the console.
    """

    def __init__(self) -> None:
        self._latest: dict[_Key, Stray] = {}
        self._held: dict[str, dict[_Key, None]] = {}
        """By address. In all of these, the oldest comes first."""

    def __iter__(self) -> Iterator[Stray]:
        return iter(self._latest.values())

    def note(self, stray: Stray) -> None:
        key = stray.protocol, stray.number, stray.reason
        if key in self._latest:
            self._forget(key)
        elif len(self._latest) >= _MOST:
            own, most = self._held.get(stray.address), max(self._held.values(), key=len)
            if own and len(own) + 1 >= len(most):
                return
            self._forget(next(iter(most)))
        self._latest[key] = stray
        self._held.setdefault(stray.address, {})[key] = None

    def expire(self, now: float) -> None:
        while self._latest and next(iter(self)).heard + _MEMORY <= now:
            self._forget(next(iter(self._latest)))

    def _forget(self, key: _Key) -> None:
        address = self._latest.pop(key).address
        del self._held[address][key]
        if not self._held[address]:
            del self._held[address]
