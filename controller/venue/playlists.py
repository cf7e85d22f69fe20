"""[[playlist]]: shows one after another."""

from controller.venue import limits
from controller.venue import show_names as names
from controller.venue.faults import Place, shown
from controller.venue.programme import Playlist, PlaylistEntry
from controller.venue.schema import EntryTable, PlaylistTable, VenueTable
from controller.venue.shows import ShowNames
from controller.venue.tables import inherit, read, read_each, require


def resolve_playlists(venue: VenueTable, top: Place, shows: ShowNames) -> dict[str, Playlist]:
    """Call it after the looks have been read."""
    if len(venue.playlist) > limits.PLAYLISTS:
        problem = f"there are more than {limits.PLAYLISTS} playlists"
        top.give_up("playlist", problem, "Remove some of them")
    # Every name comes first, as a playlist may name one further down.
    tables = []
    for given, at in read_each(PlaylistTable, venue.playlist, top, "playlist"):
        require(given, at, "name", "entries")
        tables.append((shows.define(given.name, at), given, at))
    playlists, places = {}, {}
    for name, given, at in tables:
        entries = _entries(given, at, shows)
        if name:
            playlists[names.key(name)] = Playlist(name, entries, given.loop, given.shuffle)
            places[names.key(name)] = at
    _check_nesting(playlists, places)
    return playlists


def _entries(playlist: PlaylistTable, within: Place, shows: ShowNames) -> tuple[PlaylistEntry, ...]:
    entries = []
    for index, raw in enumerate(playlist.entries or ()):
        at = within.inside(("entries", index), f"entry {index + 1}")
        own = read(EntryTable, {"show": raw} if isinstance(raw, str) else raw, at)
        require(own, at, "show")
        given = inherit(own, playlist, ("seconds", "fade_s"))
        timed = not (at.failed("seconds") or within.failed("seconds"))
        if "fade_s" in own.model_fields_set and given.fade_s > given.seconds and timed:
            problem = f"the fade takes {given.fade_s:g} s, but the entry lasts {given.seconds:g} s"
            at.fault("fade_s", problem, "Shorten fade_s, or raise seconds, which includes the fade")
        if show := shows.named("show", given.show, at):
            entries.append(PlaylistEntry(show, given.seconds, min(given.fade_s, given.seconds)))
    return tuple(entries)


def _check_nesting(playlists: dict[str, Playlist], places: dict[str, Place]) -> None:
    ways: dict[str, list[str]] = {}

    def deepest(key: str, above: list[str]) -> list[str]:
        """The longest way down from a playlist. It stops short of closing a circle."""
        if key in above:
            circle = spelt([*above[above.index(key) :], key])
            remedy = "Take one of these out of the playlist before it"
            places[key].fault("entries", f"it would play itself: {circle}", remedy)
            return []
        if key not in ways:
            inner = dict.fromkeys(names.key(entry.show) for entry in playlists[key].entries)
            below = [deepest(each, [*above, key]) for each in inner if each in playlists]
            ways[key] = [key, *max(below, key=len, default=[])]
        return ways[key]

    def spelt(way: list[str]) -> str:
        return " > ".join(shown(playlists[key].name) for key in way)

    for key, at in places.items():
        # Those further up are too deep for the same reason, and need no fault of their own.
        if len(way := deepest(key, [])) == limits.PLAYLIST_NESTING + 1:
            problem = f"playlists are nested more than {limits.PLAYLIST_NESTING} deep: {spelt(way)}"
            at.fault("entries", problem, "Copy the entries of one into the playlist before it")
