"""A small picture that stands for a show. It may block on the disk."""

import time
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from controller.errors import ShowError
from controller.patch.area import Places
from controller.patch.plan import Plan
from controller.shows.channels import Target
from controller.shows.frame import ShowFrame
from controller.shows.looks import painter_of
from controller.shows.show_file import opened
from controller.venue import show_names
from controller.venue.programme import Look, Playlist
from protocols.wire.packets import SLOTS

Image = NDArray[np.uint8]
"""Rows of R, G, B."""

WIDTH, HEIGHT = 48, 32
_PHASE = 4.0
_SECONDS_ACROSS = 21.0
_MOST_ENTRIES = 4
_SAMPLES = 512
_SEARCH_SECONDS = 0.3


def thumbnail(plan: Plan, name: str, chains: tuple[str, ...]) -> Image:
    """A stored show is drawn as it lies on these chains. Raises `ShowError`."""
    match plan.venue.programme.definition(name):
        case Look() as look:
            return look_thumbnail(look)
        case Playlist() as playlist:
            return _of_playlist(plan, playlist, chains)
    return _of_stored(plan, name, [chain for chain in chains if chain in plan.chains])


def _grid() -> NDArray[np.float32]:
    """Of each pixel, from 0 to 1 each way."""
    y, x = np.mgrid[0 : 1 : HEIGHT * 1j, 0 : 1 : WIDTH * 1j]
    return np.stack([x.ravel(), y.ravel()], axis=1).astype(np.float32)


def look_thumbnail(look: Look) -> Image:
    extent = 1.0, HEIGHT / WIDTH
    points = ((_grid() - 0.5) * extent).astype(np.float32)
    places = Places(points, extent, np.arange(len(points), dtype=np.uint32))
    paint = painter_of(look, places).paint
    colours = paint(_PHASE) >> 8
    if len(colours) == 1:
        # What is the same everywhere is drawn as it changes, with time running to the right.
        row = [paint(phase) >> 8 for phase in np.linspace(0, _SECONDS_ACROSS, WIDTH)]
        colours = np.concatenate(row * HEIGHT)
    return _image(colours)


def _of_playlist(plan: Plan, playlist: Playlist, chains: tuple[str, ...]) -> Image:
    """Its first few shows, side by side."""
    shows = list(dict.fromkeys(entry.show for entry in playlist.entries))[:_MOST_ENTRIES]
    image = np.zeros((HEIGHT, WIDTH, 3), np.uint8)
    for show, columns in zip(shows, np.array_split(np.arange(WIDTH), len(shows)), strict=True):
        with suppress(ShowError):
            image[:, columns] = thumbnail(plan, show, chains)[:, columns]
    return image


def _of_stored(plan: Plan, name: str, chains: list[str]) -> Image:
    """Its brightest early frame. Each pixel has the colour of the nearest of some LEDs."""
    if not chains:
        show_names.find(plan.venue.shows_folder, name)
        return _image(np.zeros((1, 3), np.uint8))
    step = 1 + sum(plan.chains[chain].chain.pixels for chain in chains) // _SAMPLES
    slots = np.concatenate([plan.chains[chain].chain.slots[::step, :3, 0] for chain in chains])
    points = np.concatenate([plan.venue.map.places(chain)[::step] for chain in chains])
    points = (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-9)
    nearest = ((_grid()[:, None] - points) ** 2).sum(axis=2).argmin(axis=1)
    return _image(brightest_frame(plan, name, slots)[nearest])


def brightest_frame(plan: Plan, name: str, slots: NDArray[np.int32]) -> NDArray[np.uint8]:
    """The levels of these slots, from among a stored show's early frames. Raises `ShowError`."""
    path, target = show_names.find(plan.venue.shows_folder, name), Target.of(plan)
    best, give_up = np.zeros(slots.shape, np.uint8), time.monotonic() + _SEARCH_SECONDS
    with opened(path, name) as show:
        for frame in show.frames(lambda: target):
            best = max(best, _levels(frame, slots), key=lambda levels: int(levels.sum()))
            if time.monotonic() > give_up:
                break
    return best


def _levels(frame: ShowFrame, slots: NDArray[np.int32]) -> NDArray[np.uint8]:
    universes, channels = slots // SLOTS + 1, slots % SLOTS
    held = np.isin(universes, frame.universes)
    levels = np.zeros(slots.shape, np.uint8)
    levels[held] = frame.slots[np.searchsorted(frame.universes, universes[held]), channels[held]]
    return levels


def as_rgb(colours: NDArray[np.integer]) -> NDArray[np.uint8]:
    """White adds to the others."""
    rgb = np.minimum(colours[:, :3] + colours[:, 3:].sum(axis=1, keepdims=True), 255)
    return np.asarray(rgb, np.uint8)


def _image(colours: NDArray[np.integer]) -> Image:
    """From one colour, or one for each pixel."""
    return np.broadcast_to(as_rgb(colours), (WIDTH * HEIGHT, 3)).copy().reshape(HEIGHT, WIDTH, 3)
