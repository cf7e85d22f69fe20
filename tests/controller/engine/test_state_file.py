"""The operator's choices outlast a restart."""

import asyncio
import json
import signal
from dataclasses import replace

import pytest

from controller.disk import Replacement
from controller.engine.state_file import Choices, Played, StateFile
from tests.controller.rehearsal import NEW_YEARS_NOON as NOON
from tests.controller.shows.conftest import shows, theatre  # noqa: F401
from tests.controller.shows.files import fseq, scene
from tests.support.pixelgate import PROGRAM, Server
from tests.support.venues import chain, loopback_venue
from tests.support.waiting import wait_until

RGB = 'chip = "ws2811"; '
SONG = fseq([[level] * 3 for level in range(1, 11)], step=250)


@pytest.fixture
def restarted(theatre, shows):  # noqa: F811
    (shows / "blue.scene").write_bytes(scene({1: [0, 0, 200], 2: [0, 0, 200]}))
    (shows / "song.fseq").write_bytes(SONG)

    def restart(choices, *chains):
        return theatre(*chains or [RGB], choices=choices)

    return restart


def wires(show):
    return [list(wire) for _, wire in show.wires()]


def test_the_first_frame_after_a_restart_is_already_dimmed_or_dark(restarted):
    assert wires(restarted(Choices(master=0.5)).send([200, 0, 0])) == [[100, 0, 0]]
    assert not any(map(any, wires(restarted(Choices(blackout=True)).send([200, 0, 0]))))


def test_a_show_over_the_console_is_back_before_the_console_is(restarted):
    show = restarted(Choices(played=Played("blue", False, True, NOON)))
    assert set(map(tuple, wires(show.send([9, 9, 9])))) == {(0, 0, 200)}


@pytest.mark.parametrize(
    ("ago", "loop", "level"), [(1.1, False, 5), (26.1, True, 5), (-99, True, 1)]
)
def test_a_show_goes_on_from_where_it_would_be(restarted, ago, loop, level):
    show = restarted(Choices(played=Played("song", loop, True, NOON - ago))).play(0.26)
    assert wires(show) == [[level] * 3, [level + 1] * 3]


def test_a_show_that_would_be_over_is_not_played_again(restarted):
    show = restarted(Choices(played=Played("song", False, False, NOON - 60))).play(1)
    assert (show.log, show.engine.choices()) == ([], Choices())


def test_a_show_under_a_console_does_not_flash_while_the_console_is_yet_to_be_heard(restarted):
    before = restarted(
        Choices(played=Played("blue", False, False, NOON)), RGB, RGB + "universe = 2"
    )
    choices = before.play(1).send([9, 9, 9]).engine.choices()
    after = restarted(choices, RGB, RGB + "universe = 2").play(3)
    assert (after.frames["wall"][-1].unfed, list(after.wire(2))) == ({1}, [0, 0, 200])
    assert list(after.send([9, 9, 9]).wire()) == [9, 9, 9]
    assert list(restarted(choices).play(10.1).wire()) == [0, 0, 200]


def test_a_show_that_has_gone_is_a_problem_and_no_more(restarted):
    show = restarted(Choices(played=Played("gone", True, True, 0))).send([9, 9, 9])
    assert list(show.wire()) == [9, 9, 9]
    assert 'no show "gone"' in show.playback.state().problems[0]


def test_a_fader_that_is_dragged_for_a_minute_costs_few_writes(tmp_path, monkeypatch):
    writes, now, commit = [], 0.0, Replacement.commit
    monkeypatch.setattr(Replacement, "commit", lambda self: writes.append(now) or commit(self))

    async def drag():
        nonlocal now
        file = StateFile(tmp_path / "state", lambda: now)
        for step in range(1200):
            now = step / 20
            if writing := file.keep(Choices(master=min(step, 600) / 1000)):
                await writing

    asyncio.run(drag())
    assert len(writes) <= 21
    assert writes[-1] <= 32
    assert StateFile(tmp_path / "state").read() == Choices(master=0.6)


WHOLE = {"version": 1, "master": 0.5, "blackout": True, "played": None, "console_universes": []}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_of_a_later_release_or_from_an_editor_is_read(tmp_path, encoding):
    (tmp_path / "state").write_text(json.dumps(WHOLE | {"novelty": 1}), encoding=encoding)
    assert StateFile(tmp_path / "state").read() == replace(Choices(), master=0.5, blackout=True)


@pytest.mark.parametrize(
    "text",
    ["", "\0" * 99, "[]", "[" * 5000, json.dumps(WHOLE)[:-9]]
    + [json.dumps(WHOLE | {key: bad}) for key in list(WHOLE)[1:] for bad in ("x", 7, [[1]])],
    ids=lambda text: repr(text[:12]),
)
def test_a_damaged_file_is_a_warning_and_is_set_aside(tmp_path, text):
    (tmp_path / "state").write_text(text)
    file = StateFile(tmp_path / "state")
    assert file.read() == Choices()
    assert "damaged" in file.problem
    assert (tmp_path / "state.damaged").read_text() == text


def start(cleanup, folder):
    file = folder / "venue.toml"
    file.write_text(loopback_venue([chain("bar", "wall", 1, 1, universe=1)]), encoding="utf-8")
    return cleanup.enter_context(Server([PROGRAM, "run", file])).wait_until_ready()


def put(server, path, **body):
    assert server.request("PUT", f"/api/v1/{path}", json.dumps(body))[0] == 200


def test_a_crash_forgets_only_the_test_pattern(cleanup, tmp_path):
    (tmp_path / "shows").mkdir()
    (tmp_path / "shows/blue.scene").write_bytes(scene({1: [0, 0, 200]}))
    first = start(cleanup, tmp_path)
    put(first, "pattern", pattern="red")
    put(first, "master", master=0.25)
    put(first, "playing", name="blue", over_console=True)
    put(first, "zones/all", colour=[1, 2, 3.5], level=0.5)
    put(first, "blackout", blackout=True)
    first.stop(signal.SIGKILL)
    status = start(cleanup, tmp_path).status()
    assert status["overrides"] == {"master": 0.25, "blackout": True, "patterns": []}
    assert status["playback"]["playing"]["name"] == "blue"
    assert [(zone["colour"], zone["level"]) for zone in status["zones"]] == [([1, 2, 3.502], 0.5)]


def test_a_place_that_cannot_be_written_is_a_finding(cleanup, tmp_path):
    (tmp_path / "venue.toml.state").mkdir()
    server = start(cleanup, tmp_path)
    put(server, "blackout", blackout=True)

    def told():
        return [f for f in server.status()["findings"] if "cannot be written" in f["problem"]]

    assert wait_until(told, "the finding")[0]["severity"] == "warning"
    assert server.status()["overrides"]["blackout"]
