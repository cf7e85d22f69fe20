"""Zips that are the same for the same content, and that can be told from anyone else's work."""

import io
from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

_MARK = b"pixelgate "
_DIGITS = 32
_LARGEST = 64_000_000
"""Far more than any export, so that another's large file is not read."""


def archive(files: Mapping[str, bytes]) -> bytes:
    """Its comment, which comes last, is a digest of all before it."""
    content = io.BytesIO()
    with ZipFile(content, "w") as zipped:
        zipped.comment = _MARK + bytes(_DIGITS)
        for name, data in files.items():
            entry = ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o644 << 16  # as on Unix, anywhere
            zipped.writestr(entry, data, ZIP_DEFLATED)
    return _sealed(content.getvalue())


def is_untouched_export(path: Path) -> bool:
    """Replacing such a file loses nobody's work."""
    return path.stat().st_size <= _LARGEST and (content := path.read_bytes()) == _sealed(content)


def _sealed(content: bytes) -> bytes:
    body = content[:-_DIGITS]
    return body + sha256(body).hexdigest()[:_DIGITS].encode()
