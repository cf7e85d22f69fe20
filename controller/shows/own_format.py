"""Our own file of scenes and recordings: a header, then frames that each check themselves.

docs/shows.md gives the layout. Nothing is written twice, so any beginning of a file is a file.
"""

import io
import struct
import zlib
from array import array
from collections.abc import Collection, Iterator
from typing import BinaryIO

import numpy as np
import zstandard

from controller.shows import limits
from controller.shows.frame import FormatError, Numbers, ShowFrame
from controller.venue.show_names import Kind
from protocols.wire.ddp import FIRST_PAGE
from protocols.wire.packets import SLOTS

MAGIC = b"PXGSHOW\0"
VERSION = 1
_KINDS: tuple[Kind, ...] = ("scene", "recording")
_HEADER = struct.Struct("<8sHH")
_MARK = b"FRAM"
_FRAME = struct.Struct("<4sQII")
_CHECK = struct.Struct("<I")
_DDP = 0x8000_0000
_ROW_BYTES = 4 + SLOTS
_PACKING_ROOM = 1024
_TAIL = 8 * limits.MB
_TAIL_TRIES = 16
_AGAIN = "Copy it again, or make it anew"


def header(kind: Kind) -> bytes:
    return _HEADER.pack(MAGIC, VERSION, _KINDS.index(kind))


def encode(levels: ShowFrame) -> bytes:
    numbers, packed = levels.universes, b""
    if len(numbers):
        keys = np.where(numbers < FIRST_PAGE, numbers, numbers - FIRST_PAGE + _DDP)
        packed = zstandard.compress(keys.astype("<u4").tobytes() + levels.slots.tobytes(), 1)
    frame = _FRAME.pack(_MARK, round(levels.at * 1e6), len(numbers), len(packed)) + packed
    return frame + _CHECK.pack(zlib.crc32(frame))


class LatestLevels:
    """The latest levels of every universe met so far."""

    def __init__(self) -> None:
        self.universes: Numbers = np.zeros(0, np.int64)
        self.slots = np.zeros((0, SLOTS), np.uint8)

    def update(self, frame: ShowFrame) -> ShowFrame:
        """Returns the part of `frame` that was new."""
        new = ~np.isin(frame.universes, self.universes)
        if new.any():
            universes = np.union1d(self.universes, frame.universes)
            if len(universes) > limits.UNIVERSES:
                raise FormatError(f"has more than {limits.UNIVERSES:,} universes. {_AGAIN}")
            slots = np.zeros((len(universes), SLOTS), np.uint8)
            slots[np.searchsorted(universes, self.universes)] = self.slots
            self.universes, self.slots = universes, slots
        rows = np.searchsorted(self.universes, frame.universes)
        new |= (self.slots[rows] != frame.slots).any(axis=1)
        self.slots[rows] = frame.slots
        return ShowFrame(frame.at, frame.universes[new], frame.slots[new])


class OwnFile:
    """Raises `FormatError`: at once for the header, and from `frames` for the rest."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._size = file.seek(0, io.SEEK_END)
        file.seek(0)
        head = file.read(_HEADER.size)
        if len(head) < _HEADER.size or not head.startswith(MAGIC):
            raise FormatError("is not a scene, a recording or an FSEQ sequence. Choose one that is")
        _, version, kind = _HEADER.unpack(head)
        if version != VERSION or kind >= len(_KINDS):
            raise FormatError(
                f"has format {version}, kind {kind}, which this pixelgate cannot read. Upgrade it"
            )
        self.kind: Kind = _KINDS[kind]
        if not self._frame():
            raise FormatError(f"is damaged: it has no whole frame. {_AGAIN}")
        self.seconds = self._last_time() if self.kind == "recording" else 0.0

    def frames(self, since: float = 0.0, wanted: Collection[int] = ()) -> Iterator[ShowFrame]:
        """From the one that is showing at `since`. Each has every universe met so far.

        If `wanted` names universes, others that last changed before `since` may be left out.
        """
        latest, reached, offset = LatestLevels(), 0.0, _HEADER.size
        if since > 0 and self.kind == "recording":
            latest, offset = self._catch_up(since, wanted)
        for reached, count, packed in self._frames(offset):
            if count:
                latest.update(_unpack(reached, count, packed))
            yield ShowFrame(reached, latest.universes, latest.slots.copy())
            if self.kind == "scene":
                return
        if reached < self.seconds:
            raise FormatError(f"is damaged after {reached:.1f} s. {_AGAIN}")

    def _catch_up(self, since: float, wanted: Collection[int]) -> tuple[LatestLevels, int]:
        """The levels at `since`, and the offset of the frame that is showing then.

        A frame holds only what changed, so this goes back until it has met every universe.
        """
        latest, showing = LatestLevels(), None
        met: set[int] = set()
        unpacker = zstandard.ZstdDecompressor()
        for offset in reversed(self._offsets(since)):
            self._file.seek(offset)
            if (frame := self._frame()) is None:
                # Nothing after damage plays, so the frame before it is the one.
                latest, showing, met = LatestLevels(), None, set()
                continue
            showing, (_, count, packed) = showing or offset, frame
            head = _inflate(unpacker, packed, 4 * count).ljust(4 * count, b"\0")
            keys = struct.unpack(f"<{count}I", head)
            if not met.issuperset(keys):
                at, universes, slots = _unpack(*frame)
                new = [key not in met for key in keys]
                latest.update(ShowFrame(at, universes[new], slots[new]))
                met.update(keys)
                if wanted and set(latest.universes.tolist()).issuperset(wanted):
                    break
        return latest, showing or _HEADER.size

    def _offsets(self, until: float) -> "array[int]":
        """Of the frames up to this time, by their headers alone."""
        offsets, offset, before = array("Q"), _HEADER.size, 0
        while offset + _FRAME.size <= self._size:
            self._file.seek(offset)
            head = self._file.read(_FRAME.size).ljust(_FRAME.size, b"\0")
            mark, micros, _, length = _FRAME.unpack(head)
            if mark != _MARK or micros < before or micros / 1e6 > until:
                break
            offsets.append(offset)
            offset, before = offset + _FRAME.size + length + _CHECK.size, micros
        return offsets

    def _frames(self, offset: int = _HEADER.size) -> Iterator[tuple[float, int, bytes]]:
        self._file.seek(offset)
        before = 0.0
        while (frame := self._frame()) and frame[0] >= before:
            before = frame[0]
            yield frame

    def _frame(self) -> tuple[float, int, bytes] | None:
        """The time, rows and packed levels of the frame that starts here, if it is whole."""
        head = self._file.read(_FRAME.size)
        if len(head) < _FRAME.size:
            return None
        mark, micros, count, length = _FRAME.unpack(head)
        if mark != _MARK or count > limits.UNIVERSES or micros > limits.SECONDS * 10**6:
            return None
        if length > min(2 * count * _ROW_BYTES + _PACKING_ROOM, self._size - self._file.tell()):
            return None
        packed = self._file.read(length)
        if self._file.read(_CHECK.size) != _CHECK.pack(zlib.crc32(packed, zlib.crc32(head))):
            return None
        return micros / 1e6, count, packed

    def _last_time(self) -> float:
        """From the end if possible, so that a long recording opens at once."""
        start = self._file.seek(max(0, self._size - _TAIL))
        tail = self._file.read(_TAIL)
        at = len(tail)
        for _ in range(_TAIL_TRIES):
            if (at := tail.rfind(_MARK, 0, at)) < 0:
                break
            self._file.seek(start + at)
            if frame := self._frame():
                return frame[0]
        return max((frame[0] for frame in self._frames()), default=0.0)


def _inflate(unpacker: zstandard.ZstdDecompressor, packed: bytes, most: int) -> bytes:
    try:
        # As a stream, so that the size which the packed data claims is never allocated.
        return unpacker.stream_reader(packed).read(most)
    except zstandard.ZstdError:
        return b""


def _unpack(at: float, count: int, packed: bytes) -> ShowFrame:
    data = _inflate(zstandard.ZstdDecompressor(), packed, count * _ROW_BYTES + 1)
    if len(data) == count * _ROW_BYTES:
        keys = np.frombuffer(data, "<u4", count).astype(np.int64)
        if ((keys >= _DDP) | ((keys > 0) & (keys < FIRST_PAGE))).all():
            slots = np.frombuffer(data, np.uint8, offset=4 * count).reshape(count, SLOTS)
            return ShowFrame(at, np.where(keys < _DDP, keys, keys - _DDP + FIRST_PAGE), slots)
    raise FormatError(f"is damaged at {at:.1f} s. {_AGAIN}")
