"""Power fails after each system call of a save. `disk_model.py` says what may then be on disk."""

import json
import os
import signal
import subprocess
import sys

import pytest

from controller.disk import Replacement
from tests.faults.disk_model import STRACE, Folder
from tests.support.footprint import family
from tests.support.needs import needs_program, needs_root
from tests.support.process import Process
from tests.support.venues import chain, loopback_venue

OLD, NEW = (loopback_venue([chain("bar", "wall", 1, pixels, 1)]).encode() for pixels in (10, 200))


@needs_root
@needs_program("strace")
def test_the_old_or_the_new_file_is_there_whole(run_pixelgate, tmp_path):
    pixelgate = run_pixelgate(OLD.decode())
    etag = json.loads(pixelgate.get("/api/v1/venue"))["etag"]
    folder, (_, manager) = Folder(pixelgate.folder), family(pixelgate.pid)
    with Process([*STRACE, "-o", tmp_path / "trace", "-p", manager.pid]) as strace:
        strace.wait_for_log("attached")
        headers = {"If-Match": etag, "Content-Type": "application/json"}
        body = json.dumps({"text": NEW.decode()})
        assert pixelgate.request("PUT", "/api/v1/venue", body, headers)[0] == 200
        strace.stop(signal.SIGINT)

    for step in folder.replay((tmp_path / "trace").read_text()):
        outcomes = folder.after_power_failure("venue.toml")
        previous = folder.after_power_failure("venue.toml.previous")
        assert outcomes <= {OLD, NEW}, step
        assert previous <= ({OLD} if NEW in outcomes else {OLD, None}), step
    assert folder.after_power_failure("venue.toml") == {NEW}, "a save that was confirmed is kept"


@needs_program("strace")
@pytest.mark.parametrize(
    "careless",
    ["open('file', 'w').write('new')", "open('x', 'w').write('new'); os.rename('x', 'file')"],
    ids=["in place", "renamed but not synced"],
)
def test_the_model_catches_a_careless_save(tmp_path, careless):
    (tmp_path / "file").write_bytes(b"old")
    folder = Folder(tmp_path)
    command = [*STRACE, "-o", "trace", sys.executable, "-ISc", f"import os; {careless}"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert list(folder.replay((tmp_path / "trace").read_text()))
    assert folder.after_power_failure("file") >= {b"old", b"", b"n", b"new"}


def test_a_later_save_clears_away_the_draft_that_a_power_failure_left(tmp_path):
    path = tmp_path / "venue.toml"
    path.write_bytes(OLD)
    Replacement(path, b"cut off", like=path)
    (tmp_path / ".venue.toml.mine.tmp").touch()
    for each in tmp_path.iterdir():
        os.utime(each, (0, 0))
    in_hand = Replacement(path, NEW, like=path)
    Replacement(path, OLD, like=path).commit()
    in_hand.commit()
    assert sorted(each.name for each in tmp_path.iterdir()) == [".venue.toml.mine.tmp", path.name]
