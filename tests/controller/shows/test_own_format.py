import io
from pathlib import Path

import pytest

from controller.shows.frame import FormatError
from controller.shows.own_format import OwnFile
from protocols.wire.ddp import FIRST_PAGE
from tests.controller.shows.files import recording, tape_frame

FRAMES = [(0, {1: [1]}), (0.5, {1: [2]}), (1, {1: [3]})]


def read(data):
    tape = OwnFile(io.BytesIO(data))
    return tape.seconds, [int(cue.slots[0, 0]) for cue in tape.frames()]


def test_a_version_1_file_reads_for_ever():
    with (Path(__file__).parent / "version-1.recording").open("rb") as file:
        tape = OwnFile(file)
        cues = [(c.at, c.universes.tolist(), c.slots[:, :2].tolist()) for c in tape.frames()]
    assert (tape.kind, tape.seconds) == ("recording", 1.0)
    assert cues == [
        (0.0, [1, 63999], [[0x12, 0x34], [255, 0]]),
        (0.025, [1, 63999, FIRST_PAGE + 2], [[0x12, 0x35], [255, 0], [7, 8]]),
        (1.0, [1, 63999, FIRST_PAGE + 2], [[0x12, 0x35], [255, 0], [7, 8]]),
    ]


@pytest.mark.parametrize("debris", [b"", bytes(4096), b"FRAM" * 100])
def test_after_a_crash_at_any_byte_it_opens_up_to_the_last_whole_frame(debris):
    data = recording(*FRAMES)
    ends = [len(recording(*FRAMES[:count])) for count in (1, 2, 3)]
    for length in range(ends[0], len(data) + 1):
        whole = sum(end <= length for end in ends)
        assert read(data[:length] + debris) == ((whole - 1) / 2, [1, 2, 3][:whole])


def test_damage_in_the_middle_is_told_and_never_shown():
    data = bytearray(recording(*FRAMES))
    data[len(recording(*FRAMES[:2])) - 6] ^= 1
    cues = OwnFile(io.BytesIO(data)).frames()
    assert next(cues).slots[0, 0] == 1
    with pytest.raises(FormatError, match=r"damaged after 0\.0 s"):
        next(cues)


@pytest.mark.parametrize(
    ("data", "why"),
    [
        (b"", "is not a scene"),
        (recording(), "no whole frame"),
        (b"PXGSHOW\0\2\0\1\0" + tape_frame(*FRAMES[0]), "Upgrade"),
        (recording((1e9, {1: [1]})), "no whole frame"),
        (recording((0, {0: [1]})), "damaged at"),
        (recording((0, {1: bytes(5000)})), "damaged at"),
    ],
)
def test_other_files_are_refused(data, why):
    with pytest.raises(FormatError, match=why):
        read(data)
