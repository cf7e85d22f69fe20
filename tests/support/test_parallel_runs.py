"""The suite's own options and rules hold when it is dealt out to workers."""

import shutil
import subprocess
import sys

import pytest

from tests.support.scheduling import TESTS

SAMPLE = """
import os
from pathlib import Path

import pytest

from tests.support.qlcplus import MisfireError


def note(word):
    with Path("notes").open("a") as notes:
        notes.write(word + " ")
    return Path("notes").read_text().split().count(word)


@pytest.fixture(scope="module")
def costly():
    note("costly")


@pytest.mark.parametrize("number", range(6))
def test_shares(costly, number):
    assert os.environ["PYTEST_XDIST_WORKER"]


def test_misfires_once():
    if note("misfire") == 1:
        raise MisfireError


@pytest.mark.packaging
def test_installs():
    note("packaging")


def test_skips():
    pytest.skip()


def test_fails():
    assert note("failure") > 1
"""


@pytest.fixture
def run(tmp_path):
    pytest.importorskip("xdist")
    (tests := tmp_path / "tests").mkdir()
    (tests / "support").symlink_to(TESTS / "support")
    (tests / "test_sample.py").write_text(SAMPLE)
    shutil.copy(TESTS / "conftest.py", tests)
    shutil.copy(TESTS.parent / "pyproject.toml", tmp_path)

    def run(*options):
        command = [
            sys.executable,
            "-m",
            "pytest",
            "-n2",
            "--dist=loadgroup",
            "tests/test_sample.py",
        ]
        done = subprocess.run([*command, *options], cwd=tmp_path, capture_output=True, text=True)
        return done, sorted((tmp_path / "notes").read_text().split())

    return run


def test_a_fixture_is_shared_and_only_a_misfire_is_run_again(run):
    done, notes = run()
    assert "1 failed, 7 passed, 1 skipped" in done.stdout
    assert notes == ["costly", "failure", "misfire", "misfire"]


def test_a_skip_fails_the_run_that_ci_asks_for(run):
    done, notes = run("--packaging", "--fail-on-skip", "-k", "installs or skips")
    assert "1 passed, 1 skipped" in done.stdout
    assert (done.returncode, notes) == (1, ["packaging"])
