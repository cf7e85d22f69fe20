"""What a running controller holds, for telling whether anything grows. Linux only."""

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


def footprint(pixelgate) -> Footprint:
    """Of all its processes together."""
    first = psutil.Process(pixelgate.pid)
    family = [first, *first.children(recursive=True)]
    # The least of a few, because the controller opens things for a moment, as does asking it.
    descriptors = sum(each.num_fds() for each in family)
    for _ in range(4):
        time.sleep(0.02)
        descriptors = min(descriptors, sum(each.num_fds() for each in family))
    return Footprint(
        sum(each.memory_info().rss for each in family) / 1e6,
        sum(each.num_threads() for each in family),
        descriptors,
        pixelgate.log.count("\n"),
        len(re.findall(rb"^\w", pixelgate.get("/metrics"), re.MULTILINE)),
    )


def unread_bytes(pid) -> int:
    """What waits in the UDP sockets of that process's namespace, on the three standard ports."""
    rows = [line.split() for line in Path(f"/proc/{pid}/net/udp").read_text().splitlines()[1:]]
    ours = [row for row in rows if int(row[1][-4:], 16) in (4048, 5568, 6454)]
    return sum(int(row[4].partition(":")[2], 16) for row in ours)
