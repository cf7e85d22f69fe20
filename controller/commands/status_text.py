"""A running controller's status, as `pixelgate status` reads and words it."""

from pydantic import BaseModel

from controller.commands.show_text import activity
from controller.commands.zone import in_words
from controller.manager.diagnosis.finding import Finding
from controller.manager.web.show_shapes import Playback
from controller.manager.web.zone_shapes import Zone
from controller.text import counted, printable, ranges
from protocols.wire.packets import Protocol

_MOST_LINES = 8


class _Source(BaseModel):
    protocol: Protocol
    address: str
    name: str
    priority: int
    universes: list[int]


class _Board(BaseModel):
    up: bool


class _Universes(BaseModel):
    patched: int
    live: int


class Status(BaseModel):
    """Only what is printed, so that other releases can be read too."""

    version: str
    universes: _Universes
    sources: list[_Source]
    boards: list[_Board]
    findings: list[Finding]
    playback: Playback | None = None
    zones: list[Zone] = []

    def summary(self) -> list[str]:
        up = sum(board.up for board in self.boards)
        lines = [
            f"{up} of {counted(len(self.boards), 'board')} up, {self.universes.live:,} of "
            f"{counted(self.universes.patched, 'universe')} live, "
            f"{counted(len(self.sources), 'source')}"
        ]
        for source in self.sources[:_MOST_LINES]:
            name = f' "{source.name}"' if source.name else ""
            sends = f": {ranges(source.universes)}" if source.universes else ""
            who = f"{source.protocol.label}{name} at {source.address}"
            lines.append(f"  {who}, priority {source.priority}{sends}")
        if len(self.sources) > _MOST_LINES:
            lines.append(f"  and {len(self.sources) - _MOST_LINES} more")
        lines += [in_words(zone) for zone in self.zones if zone["source"] != "none"]
        if self.playback:
            lines += activity(self.playback)
        return [printable(line) for line in lines]
