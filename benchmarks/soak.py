"""Run the installed program for long, and fail on growth or loss. See docs/operations.md."""

import argparse
import os
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from itertools import count, cycle, islice
from statistics import median_low
from threading import Event
from typing import NamedTuple

from rich.console import Console
from rich.table import Table

from benchmarks.load import RATE, Load
from benchmarks.options import positive, why_not_here
from benchmarks.trial import GAMMA, shows
from tests.outputs.stock.terminal import Terminal
from tests.support.footprint import Footprint, footprint, unread_bytes
from tests.support.junk import damaged_packets, newcomer
from tests.support.network import Network
from tests.support.packets import SACN_PORT
from tests.support.pixelgate import Pixelgate
from tests.support.venues import chain, full_ports, venue
from tests.support.waiting import wait_until

MOST_MINUTES = 7 * 24 * 60
MOST_UNIVERSES = 4096
SPARE_UNIVERSE = 0x7070
TICK = 0.1
SAMPLES = 40
WARM_UP_RELOADS = 10
RELOADED = "the venue was reloaded"
SETTLE_SECONDS = 2

# What may be added between the second quarter of a run and the last.
MEGABYTES = 8
THREADS = 2 * min(32, os.cpu_count() + 4)
"""In each process, Python's pool of threads grows to its full size as it likes."""
DESCRIPTORS = 8
LOG_LINES_A_MINUTE = {False: 20, True: 120}


class Row(NamedTuple):
    text: str
    good: bool = True


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=positive, default=10, help="half calm, half with faults")
    parser.add_argument("--universes", type=positive, default=128)
    parser.add_argument("--skip", type=float, default=1, help="percent of frames a board may miss")
    options = parser.parse_args()
    if options.minutes > MOST_MINUTES or options.universes > MOST_UNIVERSES:
        parser.error(f"at most {MOST_MINUTES} minutes and {MOST_UNIVERSES} universes")
    if reason := why_not_here():
        sys.exit(f"cannot run the soak: {reason}")

    print(
        f"{options.universes} universes at {RATE} Hz for {options.minutes} min; "
        f"{os.cpu_count()} cores, load average {os.getloadavg()[0]:.2f} before the start",
        flush=True,
    )
    runs = {"Calm": soak(options, faulty=False), "With faults": soak(options, faulty=True)}
    table = Table("", *runs, box=None)
    for name in runs["Calm"]:
        rows = (run[name] for run in runs.values())
        table.add_row(name, *(row.text + " FAILED" * (not row.good) for row in rows))
    Console(highlight=False).print(table)
    sys.exit(not all(row.good for run in runs.values() for row in run.values()))


class Faults:
    """Each tick: 200 damaged packets and 5 new sources. Less often, the rest."""

    def __init__(self, pixelgate, udp, terminal):
        self.packets = self.unplugs = self.reloads = 0
        self._pixelgate, self._udp, self._terminal = pixelgate, udp, terminal
        self._junk = cycle(damaged_packets(20_000, SPARE_UNIVERSE))
        self._sources = count()

    def warm_up(self):
        """Memory rises over the first few reloads, and then stays."""
        for _ in range(WARM_UP_RELOADS):
            self._reload()
            wait_until(lambda: self._pixelgate.log.count(RELOADED) == self.reloads, "a reload")

    def inject(self, tick):
        stage, packets = self._pixelgate.host, list(islice(self._junk, 200))
        for number in islice(self._sources, 5):
            packets += [(each, SACN_PORT) for each in newcomer(number, SPARE_UNIVERSE)]
        for data, port in packets:
            self._udp.sendto(data, (stage.address, port))
        self.packets += len(packets)
        if tick % 20 == 10:
            self._terminal.unplug()
            self._terminal.plug()
            self.unplugs += 1
        if tick % 50 == 25:
            self._reload()
        if tick % 50 == 0:
            stage.ip(f"address {'delete' if tick % 100 == 0 else 'add'} 10.78.0.2/24 dev eth0")
        if tick % 10 == 0:
            self._pixelgate.get("/metrics")
            self._pixelgate.status()

    def _reload(self):
        os.kill(self._pixelgate.pid, signal.SIGHUP)
        self.reloads += 1


def soak(options, faulty) -> dict[str, Row]:
    seconds = options.minutes * 30
    chains = full_ports(options.universes, gamma=GAMMA)
    boards = list(dict.fromkeys(each["board"] for each in chains))
    with ExitStack() as stack:
        desk, stage = stack.enter_context(Network()).pair()
        pixelgate = Pixelgate("", stage)
        terminal = stack.enter_context(Terminal(pixelgate.folder / "board"))
        pixelgate.venue_path.write_text(with_loose_board(chains, boards, terminal))
        stack.enter_context(pixelgate).wait_until_ready()
        stack.callback(terminal.unplug)
        udp = stack.enter_context(desk.udp_socket())
        load = stack.enter_context(Load(udp, "sacn", options.universes))
        faults = Faults(pixelgate, stack.enter_context(desk.udp_socket()), terminal)
        if faulty:
            faults.warm_up()
        frames, stop = seconds * RATE, Event()
        pool = stack.enter_context(ThreadPoolExecutor(1))
        stack.callback(stop.set)
        sending = pool.submit(send, load, frames, (stage.address, SACN_PORT), stop)

        samples, start = [], time.monotonic()
        for tick in count(1):
            if wait([sending], TICK).done:
                break
            terminal.read()
            terminal.received = b""
            if faulty:
                faults.inject(tick)
            if time.monotonic() - start >= len(samples) * seconds / SAMPLES:
                samples.append(footprint(pixelgate))
        sending.result()

        wait_until(lambda: not unread_bytes(pixelgate.pid), "the last packets to be read")
        time.sleep(SETTLE_SECONDS)
        sent = frames * options.universes + faults.packets
        lost = sent - int(pixelgate.metric("pixelgate_packets_total"))
        shown = min(int(pixelgate.metric("pixelgate_frames_total", board=b)) for b in boards)
        returns = int(pixelgate.metric("pixelgate_board_reconnects_total"))
        right, tracebacks = shows(pixelgate, load.levels), pixelgate.log.count("Traceback")
        reloads = pixelgate.log.count(RELOADED)
        return growth(samples, LOG_LINES_A_MINUTE[faulty] * (seconds / 120 + 1)) | {
            "Packets lost": Row(f"{lost} of {sent}", not lost),
            "Frames, worst board": Row(
                f"{shown} of {frames}", shown >= frames * (1 - options.skip / 100)
            ),
            "Last frame": Row("exact" if right else "wrong", right),
            "Returns after unplug": Row(
                f"{returns} of {faults.unplugs}", returns == faults.unplugs
            ),
            "Reloads": Row(f"{reloads} of {faults.reloads}", reloads == faults.reloads),
            "Tracebacks": Row(str(tracebacks), not tracebacks),
        }


def send(load, frames, address, stop):
    """A second at a time, so that an interrupt is obeyed."""
    for _ in range(frames // RATE):
        if not stop.is_set():
            load.send(RATE, address)


def with_loose_board(chains, boards, terminal) -> str:
    spares = [
        chain("spare", "loose", 1, 16, SPARE_UNIVERSE, chip="ws2812"),
        chain("ddp", "ddp", 1, 32, ddp_offset=0),
    ]
    loose = {"name": "loose", "driver": "awa", "device": str(terminal.path)}
    virtual = [{"name": name, "driver": "virtual"} for name in [*boards, "ddp"]]
    # A damaged Art-Net packet may name one of the console's universes, and must not linger there.
    return venue(chains + spares, board=[*virtual, loose], artnet={"timeout_s": 0.1})


def growth(samples: list[Footprint], log_lines: float) -> dict[str, Row]:
    """From the second quarter's median to the last one's. The first quarter is for warming up."""
    quarter = len(samples) // 4
    early, late = (
        map(median_low, zip(*part, strict=True))
        for part in (samples[quarter : 2 * quarter], samples[-quarter:])
    )
    names = "Memory, MB", "Threads", "Descriptors", "Log lines", "Metric series"
    allowed = MEGABYTES, THREADS, DESCRIPTORS, log_lines, 0
    return {
        name: Row(f"{round(first, 1)} to {round(last, 1)}", last - first <= most)
        for name, first, last, most in zip(names, early, late, allowed, strict=True)
    }


if __name__ == "__main__":
    main()
