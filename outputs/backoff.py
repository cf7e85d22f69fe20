"""How long to wait before opening a failed board again."""

RETRY_SECONDS = (0.0, 0.05, 0.1, 0.25, 0.5, 1.0)
"""The first is nil, so a glitch costs about a frame."""
HEALTHY_FRAMES = 10
"""A board that takes this many frames, or lasts until a poll, earns the short pauses again."""


class Backoff:
    def __init__(self) -> None:
        self._failures = 0

    def next_pause(self) -> float:
        pause = RETRY_SECONDS[min(self._failures, len(RETRY_SECONDS) - 1)]
        self._failures += 1
        return pause

    def reset(self) -> None:
        self._failures = 0
