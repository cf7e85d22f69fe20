"""Who is owed which replies, and when they may go. No I/O.

A poll of 14 bytes can ask for hundreds of replies, and its sender's address may be forged. So what
an asker wants is a set, to which asking again adds nothing, and it is sent in rounds: three at
once, then one a second. Askers take turns, so that none waits for another's long round.
"""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

TICK = 0.005
REPLIES_PER_TICK = 24
_EACH_PER_TICK = 8
"""So that a console has time to read a long answer before its buffer is full."""
MOST_ASKERS = 32
"""And as many again that are favoured."""
_PORTS_PER_ADDRESS = 8
_ROUND = 1.0
_SAVED_UP = 2 * _ROUND


class Asker(NamedTuple):
    address: str
    port: int
    asked: str
    """Which of our addresses."""


@dataclass(slots=True)
class _Account:
    next_round: float
    wanted: set[int] = field(default_factory=set)
    sending: deque[int] = field(default_factory=deque)

    def take(self, now: float) -> int | None:
        if not self.sending and self.wanted and now >= self.next_round:
            self.next_round = max(self.next_round, now - _SAVED_UP) + _ROUND
            self.sending.extend(sorted(self.wanted))
            self.wanted.clear()
        return self.sending.popleft() if self.sending else None

    def is_settled(self, now: float) -> bool:
        return not (self.wanted or self.sending) and now - _SAVED_UP >= self.next_round


class Outbox:
    """Replies are known by number, and are built only as they go."""

    def __init__(self) -> None:
        self._accounts: dict[Asker, _Account] = {}

    @property
    def owes(self) -> bool:
        return any(account.wanted or account.sending for account in self._accounts.values())

    def ask(self, asker: Asker, replies: Iterable[int], now: float, favoured: bool = False) -> None:
        """An asker for whom there is no room is ignored."""
        if asker not in self._accounts:
            self._accounts = {k: a for k, a in self._accounts.items() if not a.is_settled(now)}
            ports = sum(other.address == asker.address for other in self._accounts)
            if len(self._accounts) >= MOST_ASKERS * (1 + favoured) or ports >= _PORTS_PER_ADDRESS:
                return
            self._accounts[asker] = _Account(now - _SAVED_UP)
        self._accounts[asker].wanted.update(replies)

    def take(self, now: float) -> list[tuple[Asker, int]]:
        """The replies of one tick."""
        taken: list[tuple[Asker, int]] = []
        turns = deque((asker, _EACH_PER_TICK) for asker in self._accounts)
        while turns and len(taken) < REPLIES_PER_TICK:
            asker, left = turns.popleft()
            if left and (reply := self._accounts[asker].take(now)) is not None:
                taken.append((asker, reply))
                turns.append((asker, left - 1))
                self._accounts[asker] = self._accounts.pop(asker)
        return taken
