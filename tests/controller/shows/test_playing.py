import errno
import shutil
import sys
import threading
from types import SimpleNamespace

import pytest

from controller.engine.playback import recorder
from controller.errors import ConflictError, NoRoomError, NoSuchShowError, ShowError
from controller.shows import limits
from protocols.wire.packets import Protocol
from tests.controller.shows.files import fseq, read_tape, scene
from tests.support.waiting import wait_until

RGB = 'chip = "ws2811"; '
WIDE = 'depth = 16; order = "RGB"; '
SONG = fseq([[1] * 3, [2] * 3], step=100)


async def upload(*chunks):
    for chunk in chunks:
        yield chunk


def test_a_captured_look_keeps_16_bits_through_a_new_patch(theatre):
    look = [0x12, 0x34, 0xFF, 0x01, 0x00, 0x07]
    entry = theatre(WIDE, WIDE + "universe = 5").send(look, first=5).do("capture", "Bühne 1")
    assert (entry.name, entry.kind, entry.problem) == ("Bühne 1", "scene", None)
    show = theatre(WIDE + "universe = 5", WIDE + "universe = 3", WIDE + "universe = 4")
    show.do("play", "BÜHNE 1")
    assert (list(show.play(600).wire()), show.resting) == (look, True)
    assert show.frames["wall"][-1].unfed == {2, 3}


def test_ddp_is_stored_by_its_page(theatre, shows):
    show = theatre(RGB + "universe = ; ddp_offset = 1024")
    show.receive(Protocol.DDP, [bytes([0x41, 0, 0x0B, 1, 0, 0, 4, 0, 0, 3, 7, 8, 9])])
    show.play(0.1).do("capture", "look")
    assert read_tape((shows / "look.scene").read_bytes()) == [(0, {0x8000_0002: [7, 8, 9]})]


def test_a_recording_has_its_changes_and_replays_with_its_timing(theatre, shows):
    show = theatre(RGB, RGB + "universe = 2")
    show.do("record", "take")
    show.play(3).stream([[[1], [9]], [[2], [9]]], rate=10).stream([[[3], [9]]], rate=2)
    assert show.do("stop_recording").seconds == 0.7
    frames = [(0, {1: [1], 2: [9]}), (0.1, {1: [2]}), (0.2, {1: [3]}), (0.7, {})]
    assert read_tape((shows / "take.recording").read_bytes()) == frames
    show = theatre(RGB)
    show.do("play", "take", loop=True)
    assert show.play(0.85).looks() == [(0, 1), (0.1, 2), (0.2, 3), (0.7, 1), (0.8, 2)]
    assert show.playback.state().playing.position == pytest.approx(0.15)


def test_a_recording_goes_on_through_a_reload_and_ends_on_time(theatre, shows):
    show = theatre(RGB + "universe = 2").stream([[[0], [5]]])
    show.do("record", "take", seconds=1)
    show.play(0.5).reload(RGB, RGB + "universe = 2").stream([[[6], [5]], [[7], [5]]], rate=1)
    wait_until(lambda: show.playback.state().recording is None, "the recorder")
    frames = read_tape((shows / "take.recording").read_bytes())
    assert frames == [(0, {2: [5]}), (0.5, {1: [6]}), (1, {})]


def test_a_stalled_disk_costs_the_recording_frames_and_the_leds_none(theatre, shows, monkeypatch):
    disk, write = threading.Event(), recorder.Recorder._write
    monkeypatch.setattr(recorder.Recorder, "_write", lambda *a: disk.wait(20) and write(*a))
    monkeypatch.setattr(limits, "QUEUE_BYTES", 10_000)
    show = theatre(RGB)
    show.do("record", "take")
    show.stream([[[level]] for level in range(1, 51)])
    assert [level for _, level in show.looks()] == list(range(1, 51))
    dropped = show.playback.state().recording.dropped
    disk.set()
    show.do("stop_recording")
    assert dropped >= 40
    assert len(read_tape((shows / "take.recording").read_bytes())) == 50 - dropped + 1
    assert f"lacks {dropped} frames" in show.playback.state().problems[0]


@pytest.mark.parametrize("why", ["kept free", "at most", "No space left"])
def test_a_recording_that_runs_out_of_room_is_kept(theatre, monkeypatch, why):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    show = theatre(RGB)
    show.do("record", "take")
    show.stream([[[1]], [[2]]], rate=10)
    wait_until(lambda: show.playback.state().recording.frames == 2, "the recorder")
    if why == "kept free":
        monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=200_000_000))
    elif why == "at most":
        monkeypatch.setattr(limits, "FILE_BYTES", 100)
    else:
        monkeypatch.setattr(recorder.Recorder, "_write", full)
    show.stream([[[3]]])
    wait_until(lambda: show.playback.state().recording is None, "the recorder")
    assert why in show.playback.state().problems[0]
    assert [(e.seconds, e.problem) for e in show.do("entries")] == [(0.1, None)]
    assert show.stream([[[4]]]).wire()[0] == 4


def test_nothing_is_lost_to_a_recording_of_nothing(theatre, shows):
    (shows / "song.fseq").write_bytes(SONG)
    show = theatre(RGB)
    show.do("record", "song", replace=True)
    with pytest.raises(ConflictError, match="Nothing arrived"):
        show.do("stop_recording")
    with pytest.raises(ConflictError, match="Send some levels"):
        show.do("capture", "song", replace=True)
    assert [path.read_bytes() for path in shows.iterdir()] == [SONG]


def test_the_operators_show_fills_in_for_the_console_unless_put_over_it(theatre, shows):
    (shows / "blue.scene").write_bytes(scene({1: [0, 0, 9], 2: [0, 0, 9]}))
    show = theatre(RGB, RGB + 'universe = 2; on_loss = "black"').send([7, 7, 7])
    show.do("play", "blue")
    assert (list(show.wire(1)), list(show.wire(2))) == ([7, 7, 7], [0, 0, 9])
    assert list(show.send([5, 5, 5], first=2).wire(2)) == [5, 5, 5]
    assert list(show.lose_console().wire(2)) == [0, 0, 9]
    show.do("play", "blue", over_console=True)
    assert list(show.send([8, 8, 8]).wire(1)) == [0, 0, 9]
    show.playback.stop()
    assert (list(show.wire(1)), show.resting) == ([8, 8, 8], True)


def test_a_show_played_once_ends_after_its_last_frame_has_had_its_time(theatre):
    show = theatre(RGB)
    show.do("add", "Song.FSEQ", upload(SONG[:9], SONG[9:]))
    show.do("play", "song")
    assert show.play(1).looks() == [(0, 1), (0.1, 2), (0.2, 0)]
    assert (show.playback.state().playing, show.resting) == (None, True)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows keeps an open file")
def test_replacing_the_show_that_stands_in_shows_the_new_one(theatre, shows):
    (shows / "idle.fseq").write_bytes(SONG)
    show = theatre(RGB + 'start_show = "idle"').play(10.05)
    with pytest.raises(ConflictError, match="already"):
        show.do("add", "IDLE", upload(scene({1: [9]})))
    show.do("add", "idle", upload(scene({1: [9]})), replace=True)
    assert [level for _, level in show.play(1).looks()] == [1, 9]
    assert [path.name for path in shows.iterdir()] == ["idle.scene"]


@pytest.mark.parametrize("data", [b"", b"version = 1", SONG[:-1], SONG[:-9] + bytes(9)])
def test_a_bad_upload_leaves_the_old_show_and_no_litter(theatre, shows, data):
    (shows / "song.fseq").write_bytes(SONG)
    with pytest.raises(ShowError, match='The show "song" is'):
        theatre(RGB).do("add", "song", upload(data), replace=True)
    assert [path.read_bytes() for path in shows.iterdir()] == [SONG]


def test_an_upload_cannot_fill_the_disk(theatre, shows, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=200_000_010))
    with pytest.raises(NoRoomError):
        theatre(RGB).do("add", "song", upload(SONG))
    assert not list(shows.iterdir())


@pytest.mark.parametrize(
    "name", ["", "..", "../venue", "a/b", "a\\b", "C:a", ".a", "...", "nul", "a\nb", "x" * 1001]
)
def test_a_name_is_never_a_path(theatre, name):
    show = theatre(RGB).send([1])
    for order in ("capture", "record", "play", "delete", "path"):
        with pytest.raises(ShowError, match=r"cannot name|device|shorter"):
            show.do(order, name)


def test_the_list_says_what_is_wrong_and_a_show_in_use_stays(theatre, shows):
    for name in ("a.fseq", "b.fseq", "c.fseq", "nul.fseq", "notes.txt", "._a.fseq"):
        (shows / name).write_bytes(SONG[:40] if name == "c.fseq" else SONG)
    show = theatre(RGB + 'start_show = "a"')
    listed = [(e.name, e.seconds, bool(e.problem)) for e in show.do("entries")]
    assert listed == [("_nul", 0.2, False), ("a", 0.2, False), ("b", 0.2, False), ("c", 0, True)]
    show.do("play", "b", loop=True)
    with pytest.raises(ShowError, match="damaged"):
        show.do("play", "c")
    for name in "ab":
        with pytest.raises(ConflictError):
            show.do("delete", name)
    show.do("delete", "c")
    with pytest.raises(NoSuchShowError):
        show.do("play", "c")
