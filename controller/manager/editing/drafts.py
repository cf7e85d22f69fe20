"""A look or playlist that is not saved yet, read by the same rules as the venue file's."""

from controller.venue.faults import Place, Report
from controller.venue.looks import resolve_looks
from controller.venue.model import Venue
from controller.venue.playlists import resolve_playlists
from controller.venue.programme import Look, Playlist
from controller.venue.schema import VenueTable
from controller.venue.shows import ShowNames
from controller.venue.tables import Raw

_UNNAMED = "(preview)"


def read_draft(venue: Venue, kind: str, values: Raw) -> Look | Playlist:
    """Raises `VenueError`. It needs no name yet."""
    report = Report(venue.path)
    table = {key: value for key, value in values.items() if value is not None}
    given = VenueTable.model_validate({kind: [table | {"name": _UNNAMED}]})
    resolve = resolve_looks if kind == "look" else resolve_playlists
    found = resolve(given, Place(report), ShowNames())
    report.close()
    return found[next(iter(found))]
