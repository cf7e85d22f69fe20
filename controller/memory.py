"""Tells the garbage collector and the C library how a long-running process uses memory."""

import ctypes
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_LARGE_ARRAY = 4 << 20
_LIBC = ctypes.CDLL(None) if sys.platform == "linux" else None


def use_one_heap() -> None:
    """Before any thread starts. Each would have its own, whose free space no other can use."""
    _call("mallopt", _M_ARENA_MAX, 1)


def keep_room_for_frames() -> None:
    """An effect's temporary arrays would otherwise be fetched from the system in every frame."""
    _call("mallopt", _M_MMAP_THRESHOLD, _LARGE_ARRAY)
    _call("mallopt", _M_TRIM_THRESHOLD, 4 * _LARGE_ARRAY)


@contextmanager
def loading_for_good() -> Iterator[None]:
    """What is loaded meanwhile stays, so the garbage collector need never search it."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def give_back() -> None:
    """After a large piece of work. Blocks for a few milliseconds."""
    _call("malloc_trim", ctypes.c_size_t(0))


def _call(name: str, *arguments: object) -> None:
    if function := getattr(_LIBC, name, None):
        function(*arguments)
