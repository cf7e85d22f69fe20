"""[[zone]]: named groups of chains."""

from controller.venue import limits
from controller.venue.control import FOOTPRINT
from controller.venue.faults import Place, shown
from controller.venue.model import Chain
from controller.venue.patcher import Patcher
from controller.venue.programme import WHOLE_VENUE, Zone
from controller.venue.schema import ControlTable, VenueTable, ZoneTable
from controller.venue.tables import read, read_each, require
from protocols.wire.packets import SLOTS


def resolve_zones(venue: VenueTable, top: Place, patcher: Patcher) -> dict[str, Zone]:
    if not venue.zone:
        return {WHOLE_VENUE: Zone(WHOLE_VENUE, tuple(chain.name for chain in patcher.chains))}
    if len(venue.zone) > limits.ZONES:
        top.give_up("zone", f"there are more than {limits.ZONES} zones", "Join some of them")
    zones: dict[str, Zone] = {}
    taken: dict[Chain, Place] = {}
    for given, at in read_each(ZoneTable, venue.zone, top, "zone"):
        require(given, at, "name", "chains")
        chains = patcher.find_chains(given.chains or (), at)
        for chain in chains:
            if (other := taken.setdefault(chain, at)) is not at:
                problem = f"chain {shown(chain.name)} is already in {other.subject}"
                remedy = "Keep it in one of the two, as a chain can follow only one zone"
                at.fault("chains", f"{problem} (line {other.line()})", remedy)
                break
        if given.name in zones:
            at.fault("name", "another zone has this name", "Rename one of them")
        elif given.name:
            shows = [patcher.shows.named("shows", name, at) for name in given.shows or ()]
            offered = None if given.shows is None else tuple(filter(None, shows))
            zones[given.name] = Zone(
                given.name,
                tuple(c.name for c in chains),
                given.fade_s,
                offered,
                _control(given, at, zones, patcher),
            )
    return zones


def _control(zone: ZoneTable, at: Place, others: dict[str, Zone], patcher: Patcher) -> int | None:
    if zone.control is None:
        return None
    at = at.inside(("control",), "control")
    given = read(ControlTable, zone.control, at)
    require(given, at, "universe")
    if given.universe is None or at.failed("channel"):
        return None
    first = (given.universe - 1) * SLOTS + given.channel - 1
    patcher.check_reach(first, first + FOOTPRINT - 1, at)
    where = f"channels {given.channel}-{given.channel + FOOTPRINT - 1} of universe {given.universe}"
    for chain in patcher.chains_reading(first, first + FOOTPRINT - 1)[:1]:
        problem = f"chain {shown(chain.name)} reads some of {where} as pixels"
        at.fault(
            "channel", problem, "Move the control channels to free ones, or to another universe"
        )
    for other in others.values():
        # Zones on the very same channels follow one fixture, which may well be meant.
        if other.control is not None and 0 < abs(other.control - first) < FOOTPRINT:
            problem = f"{where} overlap those of zone {shown(other.name)}"
            at.fault("channel", problem, f"Start them at least {FOOTPRINT} channels apart")
    return first
