"""What a running controller's processes hold, for telling whether anything grows. Linux only."""

import re
import sys
import time
from pathlib import Path
from typing import NamedTuple

import psutil
import pytest

needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


class Footprint(NamedTuple):
    megabytes: float
    threads: int
    descriptors: int
    log_lines: int
    series: int


def family(pid) -> list[psutil.Process]:
    """A process and all that it has started: for pixelgate, the engine and then the manager."""
    process = psutil.Process(pid)
    return [process, *process.children(recursive=True)]


def megabytes(pid) -> float:
    """Resident in the whole family. Libraries that they share count once for each."""
    return sum(process.memory_info().rss for process in family(pid)) / 1e6


def footprint(pixelgate) -> Footprint:
    processes, descriptors = family(pixelgate.pid), []
    # The least of a few, because the controller opens things for a moment, as does asking it.
    for _ in range(5):
        descriptors.append(sum(process.num_fds() for process in processes))
        time.sleep(0.02)
    return Footprint(
        megabytes(pixelgate.pid),
        sum(process.num_threads() for process in processes),
        min(descriptors),
        pixelgate.log.count("\n"),
        len(re.findall(rb"^\w", pixelgate.get("/metrics"), re.MULTILINE)),
    )


def unread_bytes(pid) -> int:
    """What waits in the UDP sockets of that process's namespace, on the three standard ports."""
    rows = [line.split() for line in Path(f"/proc/{pid}/net/udp").read_text().splitlines()[1:]]
    ours = [row for row in rows if int(row[1][-4:], 16) in (4048, 5568, 6454)]
    return sum(int(row[4].partition(":")[2], 16) for row in ours)
