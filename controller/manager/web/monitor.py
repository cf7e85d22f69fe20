"""The 512 slots of one universe, merged and from each source."""

from bisect import bisect_left

from controller.link.messages import GetUniverse
from controller.manager.manager import Manager
from controller.manager.web import shapes
from controller.venue.control import FOOTPRINT
from controller.venue.model import Venue
from protocols.receiving.receiver import StreamView
from protocols.receiving.report import SourceReport
from protocols.receiving.strays import Stray
from protocols.wire.packets import SLOTS, Protocol, Reason


def universe_of(venue: Venue, protocol: Protocol, number: int) -> int | None:
    """None for DDP, and for a Port-Address below `first_address`."""
    if protocol is Protocol.ARTNET:
        number = venue.artnet.universe(number)
    return number if protocol is not Protocol.DDP and number >= 1 else None


async def monitor(manager: Manager, protocol: Protocol, number: int) -> shapes.Universe:
    """`number` is as that protocol counts."""
    venue = manager.venue
    universe = universe_of(venue, protocol, number)
    state = await manager.engine.ask(GetUniverse(universe or 0))
    if universe is None or state is None:
        heard = (await manager.snapshot()).input.strays
        strays = [
            _stray(stray)
            for stray in sorted(heard, key=lambda stray: stray.protocol)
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
    row = bisect_left(manager.plan.universes, universe)
    for plan in manager.plan.chains.values():
        if plan.rows[0] <= row <= plan.rows[-1] and row in plan.rows:
            slots = plan.chain.slots
            channels = slots[slots // SLOTS == universe - 1] % SLOTS + 1
            first, last = int(channels.min()), int(channels.max())
            readers.append({"name": plan.chain.name, "first": first, "last": last})
    for zone, (its_row, slot) in manager.plan.controls.items():
        if its_row == row:
            readers.append({"name": f"{zone} control", "first": slot + 1, "last": slot + FOOTPRINT})
    return {
        "universe": universe,
        "patched": True,
        "live": state.live,
        "slots": list(state.slots),
        "chains": readers,
        "sources": [_stream(*each) for each in state.streams],
    }


def _stream(source: SourceReport, view: StreamView) -> shapes.Stream:
    return {
        "protocol": source.protocol,
        "address": source.address,
        "port": source.port,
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
        "port": None,
        "name": stray.name,
        "priority": None,
        "by_slot": False,
        "synced": False,
        "winning": False,
        "length": len(stray.slots),
        "slots": list(bytes(stray.slots).ljust(SLOTS, b"\0")),
    }
