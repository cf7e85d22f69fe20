"""`pixelgate show` against a real `pixelgate run`."""

import json
import subprocess

import pytest

from controller.manager.web.passwords import hashed, write_hashes
from tests.controller.commands.cli import pixelgate
from tests.controller.shows.files import fseq
from tests.support.pixelgate import PROGRAM
from tests.support.venues import FREE_PORT, chain, loopback_venue, ws2816_wire
from tests.support.waiting import wait_for_value, wait_until

AMBER, TEAL = bytes.fromhex("ff01 8002 0003"), bytes.fromhex("0004 8005 9006")


def lit(slots):
    return {"left": ws2816_wire(slots, 1, depth=16)}


def venue(**keys):
    left = chain("left", "wall", 1, 1, 1, depth=16, **keys)
    return loopback_venue([left], artnet={"listen": FREE_PORT, "timeout_s": 3})


def show(running, *arguments, status=0, **environment):
    result = pixelgate("show", *arguments, "--url", running.address, **environment)
    assert result.returncode == status, result.stderr
    return result.stdout + result.stderr


def findings(running):
    return {finding["code"]: finding for finding in running.status()["findings"]}


@pytest.fixture
def sequence(tmp_path):
    (file := tmp_path / "Finale.fseq").write_bytes(fseq([TEAL] * 40))
    return file


def test_a_look_is_recorded_then_played_over_the_console(run_pixelgate, make_console):
    running = run_pixelgate(venue())
    console = make_console("artnet", {1: AMBER}, running.listening("artnet"))
    console.light(running, lit(AMBER))
    show(running, "record", "act 1")
    console.send_until(
        lambda: (running.status()["playback"]["recording"] or {"frames": 0})["frames"] > 0, True
    )
    assert 'Recording "act 1"' in pixelgate("status", "--url", running.address).stdout
    assert 'Kept recording "act 1"' in show(running, "finish")

    console.levels[1] = TEAL
    assert "looped, over the console" in show(running, "play", "act 1", "--loop", "--over-console")
    console.light(running, lit(AMBER))
    wait_until(lambda: "show_over_console" in findings(running), "the finding")
    assert running.status()["chains"][0]["playing"]
    show(running, "stop")
    console.light(running, lit(TEAL))


def test_a_missing_start_up_show_is_reported_until_it_is_uploaded(
    run_pixelgate, make_console, sequence
):
    running = run_pixelgate(venue(start_show="Finale"))
    failed = wait_until(lambda: findings(running).get("show_problem"), "the finding")
    assert "Finale" in failed["problem"]
    assert running.metric("pixelgate_finding_active", code="show_problem") == 1

    assert 'Kept sequence "Finale" (0:02' in show(running, "upload", sequence)
    running.wait_for_wires(lit(TEAL))
    wait_for_value(lambda: running.status()["chains"][0]["stand_in"], "Finale")
    about_shows = {"standing_in", "show_problem", "venue_warning"}
    wait_for_value(lambda: about_shows & findings(running).keys(), {"standing_in"})
    assert running.metric("pixelgate_finding_active", code="show_problem") == 0
    assert running.log.count('There is no show "Finale"') == 1
    wait_until(lambda: "nothing_arriving" in findings(running), "the silence to be noticed")
    assert "is healthy" in pixelgate("status", "--url", running.address).stdout
    assert running.metric("pixelgate_findings", severity="warning") == 0
    show(running, "delete", "Finale", status=1)

    console = make_console("artnet", {1: AMBER}, running.listening("artnet"))
    console.light(running, lit(AMBER))
    console.send_until(lambda: running.status()["chains"][0]["stand_in"], None)


def test_a_song_with_a_long_title_is_the_start_up_show(run_pixelgate, sequence):
    title = "Qui? \u2013 " + "きよしこの夜" * 13
    running = run_pixelgate(venue(start_show=title))
    song = sequence.rename(sequence.with_stem(title))
    assert 'Kept sequence "Qui_ \u2013 きよしこの夜' in show(running, "upload", song)
    running.wait_for_wires(lit(TEAL))
    assert "Playing" in show(running, "play", title)


def test_files_go_both_ways_and_none_is_overwritten(run_pixelgate, sequence, tmp_path):
    running, copy = run_pixelgate(venue()), tmp_path / "copy.fseq"
    assert "no show" in show(running, "download", "Finale", copy, status=1)
    show(running, "upload", sequence)
    show(running, "download", "finale", copy)
    assert "Name another" in show(running, "download", "finale", copy, status=1)
    assert copy.read_bytes() == sequence.read_bytes()

    (running.folder / "shows" / "torn.fseq").write_bytes(b"PSEQ")
    shows = json.loads(show(running, "list", "--json"))["shows"]
    assert {each["name"]: bool(each["problem"]) for each in shows} == {
        "Finale": False,
        "torn": True,
    }

    # Refused before it is read, and larger than the sockets' buffers.
    sequence.write_bytes(bytes(30_000_000))
    assert "already" in show(running, "upload", sequence, status=1)


def test_the_password_comes_from_the_environment_or_standard_input(run_pixelgate, sequence):
    running = run_pixelgate(venue())
    write_hashes(running.venue_path, {"admin": hashed("sésame ouvre")})

    def piped(text):
        command = [PROGRAM, "show", "delete", "Finale", "--url", running.address]
        return subprocess.run(command, input=text, capture_output=True, encoding="utf-8")

    assert "Wrong password" in show(running, "stop", status=1, PIXELGATE_PASSWORD="a guess")
    show(running, "upload", sequence, PIXELGATE_PASSWORD="sésame ouvre")
    assert "PIXELGATE_PASSWORD" in piped("").stderr
    assert piped("sésame ouvre\r\n").returncode == 0
    assert "no shows yet" in show(running, "list")
