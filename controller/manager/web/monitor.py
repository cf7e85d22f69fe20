"""The 512 slots of one universe, merged and from each source."""

from bisect import bisect_left

from controller.engine.pipeline import Pipeline
from controller.manager.web import shapes
from controller.manager.web.pacing import Work
from controller.venue.model import Venue
from protocols.receiving.sources import Stream
from protocols.receiving.strays import Stray
from protocols.wire.packets import SLOTS, Protocol, Reason


def universe_of(venue: Venue, protocol: Protocol, number: int) -> int | None:
    """None for DDP, and for a Port-Address below `first_address`."""
    if protocol is Protocol.ARTNET:
        number = venue.artnet.universe(number)
    return number if protocol is not Protocol.DDP and number >= 1 else None


def monitor(show: Pipeline, protocol: Protocol, number: int) -> Work[shapes.Universe]:
    """`number` is as that protocol counts."""
    venue, receiver, universes = show.venue, show.receiver, show.plan.universes
    universe = universe_of(venue, protocol, number)
    row = bisect_left(universes, universe or 0)
    if universe is None or universes[row : row + 1] != (universe,):
        strays = [
            _stray(stray)
            for stray in sorted(receiver.strays, key=lambda stray: stray.protocol)
            if stray.reason is Reason.UNPATCHED
            and universe_of(venue, stray.protocol, stray.number) == universe
            and (universe or (stray.protocol, stray.number) == (protocol, number))
        ]
        highest = map(max, zip(bytes(SLOTS), *(s["slots"] for s in strays), strict=True))
        return {
            "universe": universe,
            "patched": False,
            "live": bool(strays),
            "slots": list(highest),
            "chains": [],
            "sources": strays,
        }
    readers: list[shapes.Reader] = []
    for plan in show.plan.chains.values():
        if plan.rows[0] <= row <= plan.rows[-1] and row in plan.rows:
            slots = plan.chain.slots
            channels = slots[slots // SLOTS == universe - 1] % SLOTS + 1
            first, last = int(channels.min()), int(channels.max())
            readers.append({"name": plan.chain.name, "first": first, "last": last})
        yield
    return {
        "universe": universe,
        "patched": True,
        "live": bool(receiver.merger.live[row]),
        "slots": receiver.merger.levels[row].tolist(),
        "chains": readers,
        "sources": [_stream(show, stream) for stream in receiver.streams_on(universe)],
    }


def _stream(show: Pipeline, stream: Stream) -> shapes.Stream:
    source, view = stream.source, show.receiver.view(stream)
    return {
        "protocol": source.protocol,
        "address": source.address,
        "name": source.name,
        "priority": view.priority,
        "by_slot": view.by_slot,
        "synced": view.synced,
        "winning": view.winning,
        "length": view.length,
        "slots": list(view.slots),
    }


def _stray(stray: Stray) -> shapes.Stream:
    return {
        "protocol": stray.protocol,
        "address": stray.address,
        "name": stray.name,
        "priority": None,
        "by_slot": False,
        "synced": False,
        "winning": False,
        "length": len(stray.slots),
        "slots": list(bytes(stray.slots).ljust(SLOTS, b"\0")),
    }
