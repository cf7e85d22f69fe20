"""[[supply]]: which chains share a power supply, and what it has left for light."""

from controller.venue.faults import Place, shown
from controller.venue.model import Chain, Supply
from controller.venue.patcher import Patcher
from controller.venue.schema import SupplyTable, VenueTable
from controller.venue.tables import read_each, require


def resolve_supplies(venue: VenueTable, top: Place, patcher: Patcher) -> tuple[Supply, ...]:
    supplies: dict[str, Supply] = {}
    powered: dict[Chain, Place] = {}
    for given, at in read_each(SupplyTable, venue.supply, top, "supply"):
        require(given, at, "name", "amps", "chains")
        chains = patcher.find_chains(given.chains or (), at)
        for chain in chains:
            if (other := powered.setdefault(chain, at)) is not at:
                problem = f"chain {shown(chain.name)} is already on {other.subject}"
                remedy = "List it once. Supplies that feed one chain count as one: add their amps"
                at.fault("chains", f"{problem} (line {other.line()})", remedy)
                break
        if given.name in supplies:
            at.fault("name", "another supply has this name", "Rename one of them")
        elif given.name and given.amps:
            supplies[given.name] = Supply(given.name, given.amps, tuple(chains))
            _check_headroom(supplies[given.name], at)
    return tuple(supplies.values())


def _check_headroom(supply: Supply, at: Place) -> None:
    if supply.spare_amps > 0:
        return
    problem = f"its LEDs draw {supply.idle_amps:.4g} A when dark"
    if supply.idle_amps < supply.amps:
        problem += f" and dithering takes up to {supply.dither_amps:.4g} A"
    problem += f", so {supply.amps:g} A leaves nothing for light"
    at.fault("amps", problem, "Use a larger supply, or move chains to another")
