"""An image becomes a scene, and a GIF or video a recording. One picture is held at a time."""

from collections.abc import Callable, Iterator
from itertools import chain, islice
from pathlib import Path

from controller.errors import ConflictError, ShowError
from controller.exchange.media.clip import pictures
from controller.exchange.media.footprints import footprints
from controller.exchange.media.sampler import Fit, Sampler
from controller.exchange.media.slots import Slots
from controller.shows import folder, own_format
from controller.shows.frame import ShowFrame
from controller.venue import show_names as names
from controller.venue.faults import choose_from, shown
from controller.venue.model import Chain, Venue


def convert(
    source: Path,
    venue: Venue,
    name: str,
    *,
    zone: str | None = None,
    fit: Fit = "fill",
    replace: bool = False,
    progress: Callable[[float], None] = lambda _: None,
) -> folder.Entry:
    """Raises `ShowError`, and then no show has changed. `progress` is told the seconds done."""
    name, chains = names.clean(name), _chains(venue, zone)
    if names.key(name) in venue.programme.looks.keys() | venue.programme.playlists.keys():
        raise ConflictError(f'A look or playlist is called "{name}" already. Give another --name.')
    folder.check_name(venue.shows_folder, name, replace)
    frames = _frames(source, venue, chains, fit)
    # The last frame only marks the end, so a still has two.
    opening = list(islice(frames, 3))
    still = len(opening) < 3
    new, latest = folder.NewShow(venue.shows_folder, name, replace), own_format.LatestLevels()
    try:
        new.write(own_format.header("scene" if still else "recording"))
        for frame in opening[:1] if still else chain(opening, frames):
            new.write(own_format.encode(latest.update(frame)))
            progress(frame.at)
        return folder.entry(new.commit())
    finally:
        new.discard()


def _chains(venue: Venue, zone: str | None) -> list[Chain]:
    zones = venue.programme.zones
    if zone is not None and zone not in zones:
        raise ShowError(f"{venue.path} has no zone {shown(zone)}. {choose_from(zone, zones)}.")
    chains = [each for each in venue.chains if zone is None or each.name in zones[zone].chains]
    if not chains:
        raise ShowError(f"{venue.path} has no LEDs to show it on. Add a [[chain]].")
    return chains


def _frames(source: Path, venue: Venue, chains: list[Chain], fit: Fit) -> Iterator[ShowFrame]:
    boxes, slots = footprints(venue, [each.name for each in chains]), Slots(chains)
    form = None
    for picture in pictures(source):
        height, width, _ = picture.pixels.shape
        if form != (width, height, picture.aspect):
            form = (width, height, picture.aspect)
            sampler = Sampler(boxes, (width, height), picture.aspect, fit)
        frame = slots.frame(picture.at, sampler.means(picture.pixels) / picture.white)
        yield frame
    yield frame._replace(at=picture.at + picture.seconds)
