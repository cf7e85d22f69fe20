"""How much counters have grown of late."""

from collections import deque


class Recent:
    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._readings: deque[tuple[float, tuple[int, ...]]] = deque()

    def growth(self, now: float, *counts: int) -> list[int]:
        """Take a reading, and compare it with the oldest that is still remembered."""
        readings = self._readings
        readings.append((now, counts))
        while len(readings) > 2 and readings[0][0] < now - self._seconds:
            readings.popleft()
        return [new - old for new, old in zip(counts, readings[0][1], strict=True)]

    def forget(self) -> None:
        self._readings.clear()
