"""Load a venue file: text, then tables, then chains on ports, then what the boards make of them."""

from pathlib import Path

from controller.venue.boards import Boards
from controller.venue.capacity import check_capacity
from controller.venue.chains import add_chain
from controller.venue.chips import Chips
from controller.venue.faults import Place, Report, shown
from controller.venue.hosts import resolve_hosts
from controller.venue.listeners import resolve_ddp, resolve_listeners
from controller.venue.looks import resolve_looks
from controller.venue.map import Map
from controller.venue.matrices import add_matrix
from controller.venue.model import Venue
from controller.venue.patcher import Patcher
from controller.venue.playlists import resolve_playlists
from controller.venue.programme import Programme
from controller.venue.remotes import resolve_mqtt, resolve_osc
from controller.venue.schedule import with_schedule
from controller.venue.schema import VERSION, ChainTable, MatrixTable, VenueTable
from controller.venue.shows import resolve_shows
from controller.venue.supplies import resolve_supplies
from controller.venue.tables import Raw, read, read_each
from controller.venue.text import parse_toml, read_text
from controller.venue.zones import resolve_zones
from protocols.wire.sacn import HIGHEST_UNIVERSE


def load_venue(path: Path) -> Venue:
    """Raises `VenueError` with every fault of the file."""
    report = Report(path)
    return _resolve(read_text(report), report)


def parse_venue(text: str, path: Path) -> Venue:
    """As `load_venue`, for text already in hand. `path` names it, and locates curve files."""
    return _resolve(text, Report(path))


def default_venue() -> Venue:
    """What a file that sets nothing gives."""
    return parse_venue(f"version = {VERSION}", Path())


def _resolve(text: str, report: Report) -> Venue:
    top = Place(report)
    given = _read_top(parse_toml(text, report), top)
    http, artnet, sacn = resolve_listeners(given, top)
    last_universe = HIGHEST_UNIVERSE
    if artnet.enabled and not sacn.enabled:
        last_universe = artnet.last_universe

    patcher = Patcher(Boards(given, top), Chips(given, top), last_universe)
    looks = resolve_looks(given, top, patcher.shows)
    playlists = resolve_playlists(given, top, patcher.shows)
    for chain, at in read_each(ChainTable, given.chain, top, "chain"):
        add_chain(chain, at, patcher)
    matrices = [
        add_matrix(*each, patcher) for each in read_each(MatrixTable, given.matrix, top, "matrix")
    ]
    supplies = resolve_supplies(given, top, patcher)
    names = tuple(chain.name for chain in patcher.chains)
    programme = Programme(names, resolve_zones(given, top, patcher), looks, playlists)
    programme = with_schedule(programme, given, top, patcher.shows)
    hosts = resolve_hosts(patcher.boards, supplies, top)
    if not patcher.chains:
        top.warn("chain", "there are no chains, so nothing will light", "Add a [[chain]]")
    reads_ddp = any(chain.reads_ddp for chain in patcher.chains)
    ddp = resolve_ddp(given, top, reads_ddp, artnet, sacn)
    shows = resolve_shows(given, top, patcher.chains, sacn, artnet, ddp)
    osc = resolve_osc(given, top, {"Art-Net": artnet, "sACN": sacn, "DDP": ddp})
    mqtt = resolve_mqtt(given, top)
    specs = tuple(board.spec() for board in patcher.boards)
    for board, spec in zip(patcher.boards, specs, strict=True):
        check_capacity(board, spec, given.fps)

    warnings = report.close()
    return Venue(
        path=report.path,
        http=http,
        artnet=artnet,
        sacn=sacn,
        ddp=ddp,
        merge=given.merge,
        fps=given.fps,
        boards=specs,
        chains=tuple(patcher.chains),
        matrices=tuple(filter(None, matrices)),
        map=Map(patcher.runs, tuple(zone.chains for zone in programme.zones.values())),
        supplies=supplies,
        shows=shows,
        programme=programme,
        hosts=hosts,
        osc=osc,
        mqtt=mqtt,
        warnings=warnings,
    )


def _read_top(raw: Raw, top: Place) -> VenueTable:
    if not raw:
        top.give_up("", "the file is empty", "Write one with `pixelgate init`")
    version = raw.get("version")
    # Before anything else: a newer file's keys would only show up as unknown.
    if isinstance(version, int) and version > VERSION:
        problem = f"the file is version {shown(version)}, and this pixelgate reads up to {VERSION}"
        top.give_up("version", problem, "Upgrade pixelgate")
    return read(VenueTable, raw, top)
