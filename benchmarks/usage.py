"""What another process and its children have used, according to Linux."""

import ctypes
import os
import re
import time
from pathlib import Path

from tests.support.footprint import family


def cpu_seconds(pid) -> float:
    """User and system time of all threads, finer than the 10 ms ticks of /proc/PID/stat."""
    return sum(time.clock_gettime(_cpu_clock(process.pid)) for process in family(pid))


def peak_megabytes(pid) -> float:
    """The sum of each process's own peak."""
    statuses = (Path(f"/proc/{process.pid}/status").read_text() for process in family(pid))
    return sum(int(re.search(r"VmHWM:\s*(\d+) kB", each)[1]) for each in statuses) * 1024 / 1e6


def stolen_seconds() -> float:
    """How long the hypervisor has kept this machine's cores waiting."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


def _cpu_clock(pid) -> int:
    clock = ctypes.c_int()
    if error := ctypes.CDLL(None).clock_getcpuclockid(pid, ctypes.byref(clock)):
        raise OSError(error, os.strerror(error))
    return clock.value
