import asyncio
from pathlib import Path

import pytest

from controller.engine.playback.reader import ShowReader
from tests.controller.rehearsal import Rehearsal


class Theatre(Rehearsal):
    """A rehearsal with playback, whose clock stands still while a disk is read."""

    readers = ()

    def __init__(self, *chains, choices=None, **options):
        super().__init__(*chains, **options)
        self.library, self.playback = self.manager().shows, self.engine.transport
        if choices:
            asyncio.run(self.engine.restore(choices))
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
        for _ in range(3):
            self.pipeline.advance(self.now)
            for reader in self.readers:
                assert reader.wait(20)
            self.pipeline.layers.stir()
        return self.pipeline.advance(self.now)


@pytest.fixture
def shows(tmp_path, monkeypatch):
    """The folder of shows, beside a rehearsal's venue file."""
    monkeypatch.chdir(tmp_path)
    Path("shows").mkdir()
    return tmp_path / "shows"


@pytest.fixture
def theatre(shows, monkeypatch):
    opened, readers, start = [], [], ShowReader.__init__
    monkeypatch.setattr(Theatre, "readers", readers)
    monkeypatch.setattr(ShowReader, "__init__", lambda r, *a: start(r, *a) or readers.append(r))

    def open_(*chains, **options):
        opened.append(Theatre(*chains, **options))
        return opened[-1]

    yield open_
    for each in opened:
        asyncio.run(each.playback.close())
