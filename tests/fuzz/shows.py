"""Scenes, recordings and FSEQ sequences, opened and played."""

import io
import struct
import zlib
from contextlib import suppress
from itertools import islice

import numpy as np
import zstandard

from controller.shows import own_format
from controller.shows.channels import Target
from controller.shows.frame import FormatError, ShowFrame
from controller.shows.show_file import ShowFile
from controller.venue.model import Span
from protocols.wire.ddp import FIRST_PAGE
from protocols.wire.packets import SLOTS

FRAMES = 20
TARGET = Target((1, 2, 3, FIRST_PAGE), (Span(first=0, channels=1000, slot=0, size=510),))
FRAME = struct.Struct("<4sQII")
FIRST_FRAME = len(own_format.header("scene"))


def play(data, _folder):
    with suppress(FormatError):
        clip, before = ShowFile(io.BytesIO(data)), 0.0
        for cue in islice(clip.frames(lambda: TARGET), FRAMES):
            assert cue.at >= before, "time runs backwards"
            assert cue.slots.shape == (len(cue.universes), SLOTS)
            assert (np.diff(cue.universes) > 0).all(), "universes do not ascend"
            before = cue.at
        return clip


def recording(data, folder):
    """Also with each frame's checksum put right, or no changed frame would be unpacked."""
    mended, at = bytearray(data), FIRST_FRAME
    while at + FRAME.size <= len(data):
        end = at + FRAME.size + FRAME.unpack_from(data, at)[3]
        mended[end : end + 4] = struct.pack("<I", zlib.crc32(data[at:end]))
        at = end + 4
    play(bytes(mended), folder)
    return play(data, folder)


def recording_seeds(_folder):
    patches = [[1, 2], [], [2, FIRST_PAGE]]
    frames = b"".join(
        own_format.encode(
            ShowFrame(at / 40, np.array(each, int), np.full((len(each), SLOTS), at, np.uint8))
        )
        for at, each in enumerate(patches)
    )
    yield from (own_format.header(kind) + frames for kind in ("scene", "recording"))


def fseq_seeds(_folder):
    """Four frames of 12 channels, in two blocks or as version 1."""
    yield struct.pack("<4sHBBHIIB9x", b"PSEQ", 28, 0, 1, 28, 12, 4, 25) + bytes(range(48))
    for number, pack in enumerate((bytes, zstandard.compress, zlib.compress)):
        blocks = [pack(bytes(range(24))), pack(bytes(24))]
        index = struct.pack("<4I", 0, len(blocks[0]), 2, len(blocks[1])) if number else b""
        for ranges in (b"", b"".join(n.to_bytes(3, "little") for n in (3, 6, 509, 6))):
            start = 32 + len(index) + len(ranges)
            counts = number, len(index) // 8, len(ranges) // 6
            head = struct.pack("<4sHBBHIIBxBBB9x", b"PSEQ", start, 0, 2, start, 12, 4, 25, *counts)
            yield head + index + ranges + b"".join(blocks)
