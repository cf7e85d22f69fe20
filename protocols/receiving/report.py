"""What a receiver knows at one moment, copied out with no loop over its streams."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from protocols.receiving.cells import Cells, Hidden, Index
from protocols.receiving.counts import Counts
from protocols.receiving.pairs import Mask
from protocols.receiving.sources import Source
from protocols.receiving.state import State
from protocols.receiving.strays import Stray
from protocols.receiving.winners import winning
from protocols.wire.packets import Protocol


class SourceReport(NamedTuple):
    number: int
    """The same for as long as it lasts."""
    label: str
    protocol: Protocol
    address: str
    cid: bytes
    port: int | None
    """Only if that is what tells it from another source."""
    name: str
    frames: int
    pixel_format: tuple[int | None, int | None]


class Streams(NamedTuple):
    """Each array has an entry for every stream that is not a second route's copy."""

    source: NDArray[np.int64]
    row: Index
    priority: NDArray[np.int16]
    by_slot: Mask
    winning: Mask
    waiting: Mask
    """It is new, and not shown until it is known what it wants."""


@dataclass(frozen=True, eq=False)
class Report:
    live: Mask
    fed: Mask
    lengths: NDArray[np.int16]
    """For each row, the slots in the longest of its streams' latest packets."""
    sources: list[SourceReport]
    streams: Streams
    counts: dict[Protocol, Counts]
    strays: list[Stray]


def report_of(state: State, sources: Iterable[Source], strays: Iterable[Stray]) -> Report:
    cells = state.cells
    hidden = cells.layered(cells.hidden)
    used = (cells.layered(cells.owner) != 0) & (hidden & Hidden.COPY.value == 0)
    streams = Streams(
        source=cells.layered(cells.owner)[used],
        row=used.nonzero()[1],
        priority=np.maximum(cells.layered(cells.arriving_priority)[used], 0),
        by_slot=cells.layered(cells.by_slot)[used],
        winning=winning(cells)[used] if cells.depth > 1 else used[used],
        waiting=hidden[used] > 0,
    )
    return Report(
        live=state.merger.live.copy(),
        fed=state.merger.fed.copy(),
        lengths=cells.layered(cells.length).max(axis=0),
        sources=[source_report(source, cells) for source in sources if source.streams],
        streams=streams,
        counts={p: replace(each, dropped=each.dropped.copy()) for p, each in state.counts.items()},
        strays=list(strays),
    )


def source_report(source: Source, cells: Cells) -> SourceReport:
    return SourceReport(
        number=cells.owner.item(next(iter(source.streams.values())).cell),
        label=str(source),
        protocol=source.protocol,
        address=source.address,
        cid=source.cid,
        port=source.port,
        name=source.name,
        frames=source.frames,
        pixel_format=source.pixel_format,
    )
