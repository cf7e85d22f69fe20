"""What users stored with the release opens whole."""

import base64
import csv
import json
import shutil

import pytest
import trustme

from tests.release.released import PASSWORDS, RELEASE, running, text, wires
from tests.release.surface import output


@pytest.fixture
def foyer(cleanup):
    return cleanup.enter_context(running())


def play(foyer, name):
    body = json.dumps({"name": name, "loop": True})
    assert foyer.request("PUT", "/api/v1/playing", body)[0] == 200


@pytest.mark.parametrize("name", ["venue", "hardware"])
def test_a_venue_file_is_usable_and_gives_the_same_patch_sheet(name, tmp_path):
    shutil.copytree(RELEASE / "venue", tmp_path, dirs_exist_ok=True)
    certificate = trustme.CA().issue_cert("leds.example.org")
    certificate.cert_chain_pems[0].write_to_path(tmp_path / "certificate.pem")
    certificate.private_key_pem.write_to_path(tmp_path / "key.pem")
    output("check", file := tmp_path / f"{name}.toml")

    released = csv.DictReader(text(f"{name}.csv").splitlines())
    today = csv.DictReader(output("export", "csv", file, "-o", "-").lstrip("\ufeff").splitlines())
    assert [{key: row[key] for key in released.fieldnames} for row in today] == list(released)


def test_a_console_puts_the_same_bytes_on_every_line(foyer):
    foyer.send("finale")
    foyer.wait_for_wires(wires("finale"))


def test_the_scene_is_the_start_up_show_and_plays_by_hand(foyer):
    foyer.wait_for_wires({"bar": wires("evening")["bar"]})
    play(foyer, "Evening")
    foyer.wait_for_wires(wires("evening"))


def test_the_recording_has_its_length_and_both_its_looks(foyer):
    shows = {show["name"]: show for show in json.loads(foyer.get("/api/v1/shows"))["shows"]}
    assert (shows["Act 1"]["kind"], shows["Act 1"]["problem"]) == ("recording", None)
    assert shows["Act 1"]["seconds"] == pytest.approx(2, abs=0.1)
    play(foyer, "Act 1")
    for look in ("overture", "finale"):
        # One by one, as a look may be over before all are read.
        for chain, line in wires(look).items():
            foyer.wait_for_wires({chain: line})


def test_each_password_gives_its_role(foyer):
    def status_of(password, method, path):
        login = base64.b64encode(f"anyone:{password}".encode()).decode()
        return foyer.request(method, f"/api/v1/{path}", None, {"Authorization": f"Basic {login}"})[
            0
        ]

    foyer.use_released_passwords()
    assert status_of(PASSWORDS["admin"], "GET", "venue") == 200
    assert status_of(PASSWORDS["operator"], "DELETE", "pattern") == 200
    assert status_of(PASSWORDS["operator"], "GET", "venue") == 403
    assert status_of("a wrong guess", "DELETE", "pattern") == 401
