"""Each way of getting pixelgate ends in a demo that lights its boards, away from this checkout.

These install the last commit, as a user would get it, and not the working tree.
"""

import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest

from tests.support.needs import needs_program
from tests.support.pixelgate import Server
from tests.support.waiting import wait_until

pytestmark = [pytest.mark.packaging, needs_program("git")]

CHECKOUT = Path(__file__).parents[2]


@pytest.fixture
def clone(tmp_path):
    subprocess.run(["git", "clone", "--quiet", CHECKOUT, tmp_path / "clone"], check=True)
    return tmp_path / "clone"


def install(requirement, folder) -> Path:
    venv.create(folder, with_pip=True)
    subprocess.run([folder / "bin" / "pip", "install", "--quiet", requirement], check=True)
    return folder / "bin" / "pixelgate"


def assert_demo_runs(argv, host):
    with Server(argv, host) as demo:
        demo.wait_until_ready()
        assert demo.metric("pixelgate_board_up") == 2
        for chain in demo.status()["chains"]:
            name = chain["name"]
            before = demo.wire(name)
            wait_until(lambda n=name, b=before: demo.wire(n) != b, f"movement on {name}")
        assert demo.wait() == 0


def test_a_wheel_holds_the_firmware_and_runs_the_demo(network, clone, tmp_path):
    build = ["pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", tmp_path, clone]
    subprocess.run([sys.executable, "-m", *build], check=True)
    [wheel] = tmp_path.glob("pixelgate-*.whl")
    firmware = "outputs/pixelgate.uf2"
    assert zipfile.Path(wheel, firmware).read_bytes() == (clone / firmware).read_bytes()
    program = install(wheel, tmp_path / "env")
    assert_demo_runs([program, "demo", "--seconds", "8"], network.host())


def test_an_install_from_a_git_url_runs_the_demo(network, tmp_path):
    program = install(f"git+{CHECKOUT.as_uri()}", tmp_path / "env")
    assert_demo_runs([program, "demo", "--seconds", "8"], network.host())


@needs_program("make")
def test_make_demo_works_in_a_fresh_clone(network, clone):
    make = ["make", "-C", clone, f"PYTHON={sys.executable}"]
    # The namespace cannot reach the package index, so the first half of `make demo` runs here.
    subprocess.run([*make, ".venv/has-pixelgate"], check=True)
    assert_demo_runs([*make, "demo", "ARGS=--seconds 8"], network.host())
