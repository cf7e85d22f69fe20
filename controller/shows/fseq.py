"""FSEQ 1 and 2, the sequence file of xLights and FPP. Frames are unpacked one at a time."""

import io
import struct
import zlib
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import BinaryIO, NamedTuple

import zstandard

from controller.shows import limits
from controller.shows.frame import FormatError
from controller.venue.limits import SEQUENCE_CHANNELS

MAGICS = (b"PSEQ", b"FSEQ")
_HEADER = struct.Struct("<4sHBB2xIIBxBBB5x")
_VERSION_2_BYTES = 32
"""Its header goes on for four bytes more, which are the end of an ID."""
_BLOCK = struct.Struct("<II")
_RANGE_BYTES = 6
_NONE, _ZSTD, _ZLIB = range(3)
_CHUNK = 65_536
_AGAIN = "Save it again in xLights, and copy all of it"


class Range(NamedTuple):
    first: int
    """A channel of the whole display, from 0."""
    channels: int


class _Block(NamedTuple):
    offset: int
    length: int
    frames: int


class Sequence:
    """Raises `FormatError`: at once for the header, and from `frames` for the rest."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        size = file.seek(0, io.SEEK_END)
        file.seek(0)
        header = file.read(_HEADER.size)
        if len(header) < _HEADER.size or not header.startswith(MAGICS):
            raise _damaged("it has no FSEQ header")
        _, start, minor, major, channels, count, step, packing, blocks, ranges = _HEADER.unpack(
            header
        )
        if major not in (1, 2):
            raise FormatError(f"is FSEQ version {major}.{minor}. Have xLights save it as V2")
        tables_at = _VERSION_2_BYTES
        if major == 1:
            # Its frames are plain and whole, and these three bytes mean something else.
            tables_at, packing, blocks, ranges = _HEADER.size, _NONE, 0, 0
        self._compression = packing & 0x0F
        if self._compression > _ZLIB:
            raise _damaged(f"compression {self._compression} is none that FSEQ has")
        if not 0 < channels <= SEQUENCE_CHANNELS:
            raise _damaged(f"it claims {channels:,} channels, not 1 to {SEQUENCE_CHANNELS:,}")
        if not 0 < count * step <= limits.SECONDS * 1000:
            raise _damaged(f"it claims {count:,} frames of {step} ms, which is nothing or too long")
        self.channels: int = channels
        self.step: float = step / 1000
        self.seconds: float = count * step / 1000

        index_bytes = ((packing & 0xF0) << 4 | blocks) * _BLOCK.size
        if not tables_at + index_bytes + ranges * _RANGE_BYTES <= start <= size:
            raise _damaged("its tables do not fit before its frames")
        file.seek(tables_at)
        index = file.read(index_bytes)
        self.ranges = _ranges(file.read(ranges * _RANGE_BYTES), channels)
        """The channels that a frame holds, end to end."""
        if self._compression == _NONE:
            self._blocks = [_Block(start, count * channels, count)]
        else:
            self._blocks = _blocks(index, start, count) or [_Block(start, size - start, count)]
        if (end := self._blocks[-1].offset + self._blocks[-1].length) > size:
            raise _damaged(f"it is cut short, at {size:,} of {end:,} bytes")

    def frames(self) -> Iterator[bytes]:
        number = 0
        for block in self._blocks:
            read = self._unpacker(_Section(self._file, block))
            for _ in range(block.frames):
                number += 1
                try:
                    frame = read(self.channels)
                except (zlib.error, zstandard.ZstdError):
                    frame = b""
                if len(frame) < self.channels:
                    raise _damaged(f"frame {number:,} cannot be unpacked")
                yield frame

    def _unpacker(self, section: "_Section") -> Callable[[int], bytes]:
        if self._compression == _ZSTD:
            return zstandard.ZstdDecompressor().stream_reader(section, read_across_frames=True).read  # type: ignore[arg-type]
        return _Inflater(section).read if self._compression == _ZLIB else section.read


class _Section:
    """A block, as a file of its own."""

    def __init__(self, file: BinaryIO, block: _Block) -> None:
        file.seek(block.offset)
        self._file, self._left = file, block.length

    def read(self, size: int) -> bytes:
        data = self._file.read(min(size, self._left))
        self._left -= len(data)
        return data


class _Inflater:
    def __init__(self, section: _Section) -> None:
        self._section = section
        self._zlib = zlib.decompressobj()

    def read(self, size: int) -> bytes:
        data = bytearray()
        while len(data) < size and not self._zlib.eof:
            packed = self._zlib.unconsumed_tail or self._section.read(_CHUNK)
            more = self._zlib.decompress(packed, size - len(data))
            if not (more or packed):
                break
            data += more
        return bytes(data)


def _ranges(table: bytes, channels: int) -> list[Range]:
    numbers = [int.from_bytes(table[at : at + 3], "little") for at in range(0, len(table), 3)]
    ranges = list(map(Range, numbers[::2], numbers[1::2]))
    if sum(each.channels for each in ranges) > channels:
        raise _damaged("its sparse ranges have more channels than its frames")
    return ranges or [Range(0, channels)]


def _blocks(index: bytes, offset: int, count: int) -> list[_Block]:
    """Writers reserve more entries than they use, and leave those empty."""
    used = [(first, length) for first, length in _BLOCK.iter_unpack(index) if length]
    blocks: list[_Block] = []
    for (first, length), (following, _) in pairwise([*used, (count, 0)]):
        if following < first or (first and not blocks):
            raise _damaged("its blocks are out of order")
        blocks.append(_Block(offset, length, following - first))
        offset += length
    return blocks


def _damaged(how: str) -> FormatError:
    return FormatError(f"is damaged: {how}. {_AGAIN}")
