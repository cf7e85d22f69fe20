"""A bounded memory of who has looked for us lately."""

from typing import Generic, TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")

REMEMBERED = 60.0
"""Seconds. The slowest known poller, OLA, polls every 10."""


class Callers(Generic[Key, Value]):
    """When it is full, a newcomer is left out unless favoured, so a flood displaces nobody."""

    def __init__(self, room: int) -> None:
        self._room = room
        self._entries: dict[Key, tuple[Value, float]] = {}

    def note(self, key: Key, value: Value, now: float, favoured: bool = False) -> None:
        if key in self._entries or len(self._entries) < self._room * (1 + favoured):
            self._entries[key] = value, now + REMEMBERED

    def forget(self, key: Key) -> None:
        self._entries.pop(key, None)

    def expire(self, now: float) -> None:
        self._entries = {key: each for key, each in self._entries.items() if each[1] > now}

    def current(self) -> dict[Key, Value]:
        return {key: value for key, (value, _) in self._entries.items()}
