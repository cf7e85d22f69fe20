"""When two ports of one address are two sources.

A program that restarts has a new port, and some take a new one for every packet. So a new port
carries on the stream of the one before. But a port that comes back after that belongs to a program
that never stopped, and is a source of its own.
"""

from protocols.receiving.cells import Cells
from protocols.receiving.sources import Stream

_TURNS = 3
"""The system hands out ports at random, so one may come back by chance, but not this often."""
_STEADY_SECONDS = 0.05
_MOST_PORTS = 8


def is_steady(stream: Stream, cells: Cells) -> bool:
    """Whether its port has lasted for more than a frame."""
    return bool(cells.heard[stream.cell] - stream.port_since >= _STEADY_SECONDS)


def has_come_back(stream: Stream, port: int, cells: Cells, now: float) -> bool:
    turns, ended = (stream.earlier_ports or {}).get(port, (0, now))
    return turns >= _TURNS and now - ended < cells.timeout.item(stream.cell)


def hand_over(stream: Stream, port: int, cells: Cells, now: float) -> None:
    earlier = stream.earlier_ports = stream.earlier_ports or {}
    turns, _ = earlier.pop(stream.port, (0, now))
    earlier[stream.port] = _TURNS if is_steady(stream, cells) else turns + 1, now
    if len(earlier) > _MOST_PORTS:
        del earlier[next(iter(earlier))]
    stream.port, stream.port_since = port, now
    cells.usual[stream.cell] = 0
