import io
import random
import struct
import tracemalloc
from pathlib import Path

import pytest

from controller.shows.frame import FormatError
from controller.shows.fseq import Sequence
from tests.controller.shows.files import PACKERS, fseq

FRAMES = [random.Random(n).randbytes(700) for n in range(7)]
VERSION_1 = (Path(__file__).parents[2] / "data/imports/version-1.fseq").read_bytes()


def read(data):
    return list(Sequence(io.BytesIO(data)).frames())


@pytest.mark.parametrize("packing", PACKERS)
def test_every_packing_gives_the_frames_back(packing):
    data = fseq(FRAMES, packing, step=25)
    assert (read(data), Sequence(io.BytesIO(data)).seconds) == (FRAMES, 0.175)


@pytest.mark.parametrize("universes", [bytes(4), struct.pack("<HH", 2, 512)])
@pytest.mark.parametrize("media", [b"", b"\x0c\0mfone.mp3\0"])
def test_a_version_1_sequence_plays(universes, media):
    data = bytearray(VERSION_1[:28] + media + VERSION_1[28:])
    data[4], data[20:24] = 28 + len(media), universes
    assert read(data) == [bytes([1, 2, 3, 4, 5, 6, 0, 0])] * 20
    assert Sequence(io.BytesIO(data)).step == 0.05


def test_a_version_1_sequence_that_was_cut_short_is_refused():
    for length in range(len(VERSION_1)):
        with pytest.raises(FormatError):
            Sequence(io.BytesIO(VERSION_1[:length]))


def test_a_long_song_has_more_than_255_blocks():
    frames = [[n % 256, n // 256] for n in range(600)]
    assert list(map(list, read(fseq(frames)))) == frames


@pytest.mark.parametrize("packing", ["zstd", "zlib"])
def test_one_huge_block_is_never_held_whole(packing):
    data = fseq([bytes(100_000)] * 400, packing, per_block=400)
    tracemalloc.start()
    count = sum(1 for _ in Sequence(io.BytesIO(data)).frames())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (count, peak < 4_000_000) == (400, True)


@pytest.mark.parametrize(
    ("at", "value", "why"),
    [
        (0, b"RIFF", "no FSEQ header"),
        (4, b"\xff\xff", "tables do not fit"),
        (4, b"\x20\x00", "tables do not fit"),
        (7, b"\3", "save it as V2"),
        (10, b"\xff" * 4, "4,294,967,295 channels"),
        (10, bytes(4), "0 channels"),
        (14, b"\xff" * 4, "4,294,967,295 frames"),
        (18, b"\0", "of 0 ms"),
        (20, b"\3", "compression 3"),
        (32, b"\1", "out of order"),
        (36, struct.pack("<I", 2**31), "cut short"),
        (40, b"\xff", "out of order"),
    ],
)
def test_an_absurd_header_is_refused_before_any_frame(at, value, why):
    data = bytearray(fseq(FRAMES))
    data[at : at + len(value)] = value
    with pytest.raises(FormatError, match=why):
        Sequence(io.BytesIO(data))


def test_sparse_ranges_must_fit_their_frames():
    with pytest.raises(FormatError, match="sparse ranges"):
        read(fseq(FRAMES, ranges=[(0, 701)]))


@pytest.mark.parametrize("packing", PACKERS)
def test_a_copy_that_was_cut_short_is_refused(packing):
    data = fseq([[1, 2, 3]] * 5, packing)
    for length in range(len(data)):
        with pytest.raises(FormatError):
            Sequence(io.BytesIO(data[:length]))


@pytest.mark.parametrize("packing", ["zstd", "zlib"])
def test_a_spoilt_block_names_its_frame(packing):
    data = fseq(FRAMES, packing)
    last = len(PACKERS[packing](FRAMES[-1]))
    with pytest.raises(FormatError, match="frame 7 cannot be unpacked"):
        read(data[:-last] + bytes(last))
