"""[shows], and the keys that name a show."""

from collections import ChainMap
from collections.abc import Sequence
from contextlib import suppress

from controller.errors import ShowError
from controller.venue import limits
from controller.venue import show_names as names
from controller.venue.faults import Place, closest, shown
from controller.venue.model import Chain, Listener, Sacn, Shows, Span
from controller.venue.schema import MapTable, OutputKeys, ShowsTable, VenueTable
from controller.venue.tables import read, read_each, require
from protocols.wire import ddp
from protocols.wire.packets import SLOTS

_XLIGHTS_UNIVERSE = 510
_GUESSES = 20
"""At what a missing name meant. Each is slow, and playlists can name thousands of shows."""


class ShowNames:
    """The one way in which a key names a show."""

    def __init__(self) -> None:
        self.defined: dict[str, str] = {}
        """The names of the file's own looks and playlists, by key. Set before any is looked for."""
        self._defined_at: dict[str, Place] = {}
        self._looked_for: set[str] = set()
        self._stored: dict[str, str] | None = None
        self._on_chains: set[str] = set()

    def define(self, written: str | None, at: Place) -> str | None:
        """Take a name for a look or playlist. None if it cannot have it."""
        if written is None:
            return None
        try:
            name = names.clean(written)
        except ShowError:
            remedy = f"Use {names.RULE}. Windows keeps a few names for itself, such as AUX and CON"
            at.fault("name", f"name cannot be {shown(written)}", remedy)
            return None
        if (other := self._defined_at.setdefault(names.key(name), at)) is not at:
            problem = f"the name {shown(name)} is taken by {other.subject} (line {other.line()})"
            at.fault("name", problem, "Rename one of them")
            return None
        if stored := self._in_folder(at).get(names.key(name)):
            problem = f"it hides the show {shown(stored)} in the folder {names.FOLDER}"
            at.warn("name", problem, "Rename one of them, so that both can be played")
        self.defined[names.key(name)] = name
        return name

    def resolve(self, given: OutputKeys, at: Place) -> tuple[str | None, str | None]:
        """A chain's show on loss, and its show at start."""
        if given.on_loss == "show":
            require(given, at, "loss_show")
        found = {
            key: self.named(key, getattr(given, key), at) for key in ("loss_show", "start_show")
        }
        for key, name in found.items():
            self._on_chains.update([names.key(name)] if name else ())
            if len(self._on_chains) > limits.SHOWS:
                at.give_up(key, f"chains name more than {limits.SHOWS} shows", "Let some share one")
        return found["loss_show"], found["start_show"]

    def named(self, key: str, written: str | None, at: Place) -> str | None:
        """A stored show that is missing is only a warning, as it may be added later."""
        if written is None:
            return None
        try:
            name = names.clean(written)
        except ShowError:
            remedy = f"Name a look, a playlist or a show in the folder {names.FOLDER}: {names.RULE}"
            at.fault(key, f"{key} cannot be {shown(written)}", remedy)
            return None
        known = ChainMap(self.defined, self._in_folder(at))
        if names.key(name) not in known and names.key(name) not in self._looked_for:
            self._looked_for.add(names.key(name))
            problem = f"the folder {names.FOLDER} had no {shown(name)} when this file was read"
            remedy = "Add a [[look]] of that name, or capture, record or add that show"
            if len(self._looked_for) <= _GUESSES and (meant := closest(name, known.values())):
                remedy = f"Did you mean {shown(meant)}? {remedy}"
            at.warn(key, f"{problem}, and no look or playlist has that name", remedy, passing=True)
        return self.defined.get(names.key(name), name)

    def _in_folder(self, at: Place) -> dict[str, str]:
        if self._stored is None:
            self._stored = {}
            with suppress(ShowError):
                paths = names.listed(at.report.path.parent / names.FOLDER)
                self._stored = {names.key(path.stem): path.stem for path in paths}
        return self._stored


def resolve_shows(
    top_keys: VenueTable, top: Place, chains: Sequence[Chain], sacn: Sacn, *others: Listener
) -> Shows:
    at = top.inside(("shows",), "[shows]")
    given = read(ShowsTable, top_keys.shows, at)
    # A console that is there has been heard by the time it would count as lost.
    waits = [listener.timeout for listener in (sacn, *others) if listener.enabled]
    wait = max([*waits, sacn.sampling]) if given.start_wait_s is None else given.start_wait_s
    slots = [chain.slots[chain.slots < ddp.FIRST_SLOT] for chain in chains]
    slots = [each for each in slots if each.size]
    size = _stated_size(top_keys)
    if size is None:
        full = any((each % SLOTS).max() >= _XLIGHTS_UNIVERSE for each in slots)
        size = SLOTS if full else _XLIGHTS_UNIVERSE
    spans = [_span(*each, size) for each in read_each(MapTable, given.map, at, "map")]
    if not spans:
        lowest = min((int(each.min()) for each in slots), default=0) // SLOTS * SLOTS
        everything = 2 * limits.SEQUENCE_CHANNELS
        spans = [Span(0, everything, lowest, size), Span(0, everything, ddp.FIRST_SLOT, SLOTS)]
    return Shows(wait, tuple(spans))


def _stated_size(given: VenueTable) -> int | None:
    stated = [raw.get("universe_size") for raw in (*given.chain, *given.matrix)]
    sizes = {size for size in stated if isinstance(size, int) and 0 < size <= SLOTS}
    return sizes.pop() if len(sizes) == 1 else None


def _span(given: MapTable, at: Place, size: int) -> Span:
    first, channels = given.first_channel - 1, given.channels or 2 * limits.SEQUENCE_CHANNELS
    if given.ddp_offset is not None:
        for key in {"universe", "universe_size"} & given.model_fields_set:
            at.fault(key, f"{key} does not go with ddp_offset", "Remove one or the other")
        return Span(first, channels, ddp.FIRST_SLOT + given.ddp_offset, SLOTS)
    if not at.failed("ddp_offset"):
        require(given, at, "universe")
    return Span(first, channels, ((given.universe or 1) - 1) * SLOTS, given.universe_size or size)
