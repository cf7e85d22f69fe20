"""Show files, built from the published layouts and without the code under test."""

import struct
import zlib

import zstandard

PACKERS = {"none": bytes, "zstd": zstandard.compress, "zlib": zlib.compress}


def fseq(frames, packing="zstd", step=50, ranges=(), per_block=2, spare=3):
    frames = [bytes(frame) for frame in frames]
    firsts = range(0, len(frames), per_block)
    blocks = [PACKERS[packing](b"".join(frames[at : at + per_block])) for at in firsts]
    index = b""
    if packing != "none":
        index = b"".join(map(struct.Struct("<II").pack, firsts, map(len, blocks)))
        index += bytes(8 * spare)
    tables = index + b"".join(n.to_bytes(3, "little") for pair in ranges for n in pair)
    producer = struct.pack("<H", 9) + b"sptest\0"
    count, end = len(index) // 8, 32 + len(tables)
    header = b"PSEQ" + struct.pack("<HBBH", end + len(producer), 0, 2, end)
    header += struct.pack("<IIBB", len(frames[0]), len(frames), step, 0)
    header += bytes([list(PACKERS).index(packing) | count >> 8 << 4, count & 255, len(ranges), 0])
    return header + bytes(8) + tables + producer + b"".join(blocks)


def tape_frame(seconds, universes):
    keys = b"".join(struct.pack("<I", key) for key in universes)
    rows = b"".join(bytes(slots).ljust(512, b"\0") for slots in universes.values())
    packed = zstandard.compress(keys + rows) if universes else b""
    frame = b"FRAM" + struct.pack("<QII", round(seconds * 1e6), len(universes), len(packed))
    return frame + packed + struct.pack("<I", zlib.crc32(frame + packed))


def recording(*frames):
    return b"PXGSHOW\0\1\0\1\0" + b"".join(tape_frame(*frame) for frame in frames)


def scene(universes):
    return b"PXGSHOW\0\1\0\0\0" + tape_frame(0, universes)


def read_tape(data):
    """The time and the universes of each frame, without trailing zeros."""
    frames, at = [], 12
    while at < len(data):
        mark, micros, count, length = struct.unpack_from("<4sQII", data, at)
        end = at + 20 + length
        assert (mark, data[end : end + 4]) == (b"FRAM", struct.pack("<I", zlib.crc32(data[at:end])))
        body = zstandard.decompress(data[at + 20 : end]) if count else b""
        keys, rows = struct.unpack_from(f"<{count}I", body), body[4 * count :]
        slots = [list(rows[n * 512 : n * 512 + 512].rstrip(b"\0")) for n in range(count)]
        frames.append((micros / 1e6, dict(zip(keys, slots, strict=True))))
        at = end + 4
    return frames
