"""[[zone]]: named groups of chains."""

from controller.venue import limits
from controller.venue.faults import Place, shown
from controller.venue.model import Chain
from controller.venue.patcher import Patcher
from controller.venue.programme import WHOLE_VENUE, Zone
from controller.venue.schema import VenueTable, ZoneTable
from controller.venue.tables import read_each, require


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
                given.name, tuple(c.name for c in chains), given.fade_s, offered
            )
    return zones
