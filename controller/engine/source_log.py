"""Logs the comings and goings of sources, at a rate that no sender can raise."""

import logging
from collections.abc import Iterable

from controller.text import ranges
from outputs.log_limiter import LogLimiter
from protocols.receiving.sources import Source
from protocols.wire.packets import Protocol

log = logging.getLogger(__name__)

_LINES = 20
_ESTABLISHED = 15.0
"""Longer than a source lasts on one packet. Those that stay so long have lines of their own, so
that a flood of newcomers cannot hide the loss of the console."""


class SourceLog:
    def __init__(self) -> None:
        self._known: dict[Source, tuple[float, set[tuple[int, int]]]] = {}
        """When each was first seen, and the keys of its streams."""
        self._new = LogLimiter(log, "changes of source", _LINES)
        self._established = LogLimiter(log, "changes of long-standing sources", _LINES)

    def review(self, sources: Iterable[Source], now: float) -> None:
        """Log what differs from the last review."""
        self._new.renew(now)
        self._established.renew(now)
        for source in sources:
            if source not in self._known:
                self._known[source] = now, set()
        # A source that has gone has no streams.
        changed = [s for s, (_, streams) in self._known.items() if streams != s.streams.keys()]
        for source in changed:
            since, streams = self._known.pop(source)
            if source.streams:
                self._known[source] = since, set(source.streams)
            had, has = ({universe for universe, _ in keys} for keys in (streams, source.streams))
            limiter = self._established if now - since >= _ESTABLISHED else self._new
            if has - had and limiter.allows(now):
                log.info("%s is sending %s", source, _named(source, has - had))
            if had - has and limiter.allows(now):
                log.warning("%s stopped sending %s", source, _named(source, had - has))


def _named(source: Source, universes: set[int]) -> str:
    noun = "universe" if len(universes) == 1 else "universes"
    return "pixels" if source.protocol is Protocol.DDP else f"{noun} {ranges(universes)}"
