"""Writes a PNG file."""

import struct
import zlib

import numpy as np
from numpy.typing import NDArray

_EIGHT_BIT_RGB = (8, 2, 0, 0, 0)


def png(image: NDArray[np.uint8]) -> bytes:
    """`image` has rows of R, G, B."""
    height, width, _ = image.shape
    rows = np.pad(image.reshape(height, -1), ((0, 0), (1, 0)))  # Each starts with "no filter".
    chunks = (
        b"IHDR" + struct.pack(">2I5B", width, height, *_EIGHT_BIT_RGB),
        b"IDAT" + zlib.compress(rows.tobytes(), 9),
        b"IEND",
    )
    framed = ((len(each) - 4).to_bytes(4) + each + zlib.crc32(each).to_bytes(4) for each in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)
