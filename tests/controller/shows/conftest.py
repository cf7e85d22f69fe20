import asyncio
from pathlib import Path

import pytest

from tests.controller.rehearsal import Rehearsal


class Theatre(Rehearsal):
    """A rehearsal with playback, whose clock stands still while a disk is read."""

    def __init__(self, *chains, extra=""):
        super().__init__(*chains, extra=extra)
        self.library, self.playback = self.manager().shows, self.engine.transport
        self.play(0)

    def do(self, order, *arguments, **options):
        return asyncio.run(getattr(self.library, order)(*arguments, **options))

    def lose_console(self):
        self.wait(11)
        return self.play(0)

    def looks(self, since=0.0, port=1):
        """Each change of a port's first byte, with its time from `since`."""
        changes = []
        for at, wire in self.wires(port, since=since):
            if not changes or changes[-1][1] != wire[0]:
                changes.append((round(at - since, 3), wire[0]))
        return changes

    def _advance(self):
        layers = self.pipeline.layers
        for _ in range(3):
            self.pipeline.advance(self.now)
            by_hand = layers.played_over.player, layers.played_under.player
            for player in filter(None, [*layers.fallback.players.values(), *by_hand]):
                assert player.reader.wait(20)
            layers.stir()
        return self.pipeline.advance(self.now)


@pytest.fixture
def shows(tmp_path, monkeypatch):
    """The folder of shows, beside a rehearsal's venue file."""
    monkeypatch.chdir(tmp_path)
    Path("shows").mkdir()
    return tmp_path / "shows"


@pytest.fixture
def theatre(shows):
    opened = []

    def open_(*chains, extra=""):
        opened.append(Theatre(*chains, extra=extra))
        return opened[-1]

    yield open_
    for each in opened:
        asyncio.run(each.playback.close())
