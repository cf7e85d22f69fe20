"""Writing exported files without losing anything that is already there."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path


class ExportError(Exception):
    """Nothing can be exported. The message says why, and what to do."""


def write_files(
    files: Mapping[Path, bytes],
    source: Path,
    replace: bool,
    is_ours: Callable[[Path], bool] = lambda _: False,
) -> None:
    """All are checked, then written in full, before any takes its name. `source` is never replaced.

    A file that already has the right content is left as it is. One that `is_ours` is replaced
    even without `replace`.
    """
    drafts: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            if _is_due(path, content, source, lambda path: replace or is_ours(path)):
                drafts[path] = path.with_name(f".pixelgate-{os.getpid()}-{len(drafts)}.tmp")
                drafts[path].write_bytes(content)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise ExportError(
            f"Cannot write {path}: {error.strerror}. "
            "Close any program that has it open, or give another --output."
        ) from error
    finally:
        for draft in drafts.values():
            if os.path.lexists(draft):
                draft.unlink()


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ExportError(
            f"Cannot make the folder {folder}: {error.strerror}. Give another --output."
        ) from error


def _is_due(path: Path, content: bytes, source: Path, may_replace: Callable[[Path], bool]) -> bool:
    if not os.path.lexists(path):
        return True
    if not path.is_file():
        raise ExportError(f"{path} is not a plain file. Give a file's name with --output.")
    if path.samefile(source):
        raise ExportError(f"{path} is the venue file itself. Give another --output.")
    if path.stat().st_size == len(content) and path.read_bytes() == content:
        return False
    if not may_replace(path):
        raise ExportError(
            f"{path} already exists, so nothing was written. "
            "Give another --output, or --force to replace it."
        )
    return True
