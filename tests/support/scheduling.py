"""Which tests are quick, and how tests are dealt out to parallel workers."""

import subprocess
from pathlib import Path

import pytest

from tests.support.pixelgate import PROGRAM

TESTS = Path(__file__).parents[1]
SLOW_FOLDERS = (
    "deploy",
    "page",
    "faults",
    "end_to_end",
    "release",
    "controller/commands",
    "controller/demo",
    "controller/manager/web",
    "firmware",
    "support",
)
"""Those whose tests start programs or servers, or emulate a Pico, with the longest tests first."""


def folder_rank(path: Path) -> int:
    inside = (path.is_relative_to(TESTS / folder) for folder in SLOW_FOLDERS)
    return [*inside, True].index(True)


def in_slow_folder(path: Path) -> bool:
    return folder_rank(path) < len(SLOW_FOLDERS)


def is_quick(item) -> bool:
    return not (in_slow_folder(item.path) or "network" in item.fixturenames)


def skip_tests_that_start_pixelgate(monkeypatch) -> None:
    """One start costs as much as some thirty ordinary tests."""
    start = subprocess.Popen.__init__

    def start_or_skip(self, args, *more, **options):
        if str(PROGRAM) in str(args):
            pytest.skip("starts pixelgate, so is not quick")
        start(self, args, *more, **options)

    monkeypatch.setattr(subprocess.Popen, "__init__", start_or_skip)


def deal_out(items) -> None:
    """Tests that share a fixture go to one worker, so that it is set up once.

    Long tests go first, so that the short ones fill the gaps at the end.
    """
    for item in items:
        if shared := _shared_fixture(item):
            item.add_marker(pytest.mark.xdist_group(shared))
    items.sort(key=lambda item: (not item.get_closest_marker("packaging"), folder_rank(item.path)))


def _shared_fixture(item) -> str | None:
    """The widest of our own fixtures that outlive the test. pytest lists the widest first."""
    for name in item.fixturenames:
        for fixture in item._fixtureinfo.name2fixturedefs.get(name, ()):
            if fixture.scope != "function" and fixture.baseid:
                return f"{fixture.baseid}:{name}"
    return None
