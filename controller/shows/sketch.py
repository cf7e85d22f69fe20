"""Any show at any moment, on enough of the venue's LEDs for a picture. It may block on the disk."""

from contextlib import suppress
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from controller.effects.effect import Painter
from controller.errors import ShowError
from controller.patch.area import Places, places_of
from controller.patch.plan import Plan
from controller.shows.looks import painter_of
from controller.shows.playlist import cue_at
from controller.shows.thumbnail import as_rgb, brightest_frame
from controller.venue.map_sample import sample_map
from controller.venue.programme import Look, Playlist

Colours = NDArray[np.uint8]
"""R, G, B for each of the sketch's points."""

MOST_LEDS = 2000
_STAND_IN_LEDS = 60
_KEPT = 16


class Sketch:
    """Each zone plays the show within its own bounds. With no chains, a strip stands in."""

    def __init__(self, plan: Plan) -> None:
        self._plan, venue = plan, plan.venue
        self._painters = lru_cache(_KEPT)(self._prepare)
        self._still = lru_cache(_KEPT)(self._read)
        samples = sample_map(venue.map, list(plan.chains), MOST_LEDS)
        groups = [zone.chains for zone in venue.programme.zones.values()]
        zoned = {name for group in groups for name in group}
        groups.append(tuple(name for name in samples if name not in zoned))
        self._areas: list[Places] = []
        points, slots = [], []
        for group in groups:
            if not (
                here := [name for name in group if name in samples and len(samples[name].leds)]
            ):
                continue
            whole = places_of(venue, list(group), here)
            starts = np.cumsum([0, *(plan.chains[name].chain.pixels for name in here)])
            kept = np.concatenate([samples[name].leds + starts[n] for n, name in enumerate(here)])
            self._areas.append(Places(whole.points[kept], whole.extent, whole.seeds[kept]))
            points += [samples[name].places for name in here]
            slots += [plan.chains[name].chain.slots[samples[name].leds, :3, 0] for name in here]
        if not points:
            strip = np.linspace((-0.5, 0), (0.5, 0), _STAND_IN_LEDS, dtype=np.float32)
            self._areas = [Places(strip, (1.0, 0.0), np.arange(len(strip), dtype=np.uint32))]
            points, slots = [strip], [np.zeros((len(strip), 3), np.int32)]
        self.points, self._slots = np.concatenate(points), np.concatenate(slots)

    def colours(self, show: Look | Playlist | str, seconds: float) -> Colours:
        """A stored show is one still frame, and one that cannot be played is dark."""
        if isinstance(show, str):
            show = self._plan.venue.programme.definition(show) or show
        if isinstance(show, Playlist):
            return self._of_playlist(show, seconds)
        if isinstance(show, str):
            return self._still(show)
        parts = [
            np.broadcast_to(as_rgb(painter.paint(seconds * show.speed) >> 8), (len(area.points), 3))
            for painter, area in zip(self._painters(show), self._areas, strict=True)
        ]
        return np.concatenate(parts)

    def _of_playlist(self, playlist: Playlist, seconds: float) -> Colours:
        if not (cue := cue_at(playlist, seconds)):
            return self._dark()
        now = self.colours(cue.entry.show, seconds)
        before = cue_at(playlist, cue.start - 1e-3)
        if not (cue.start and before) or seconds >= cue.start + cue.entry.fade:
            return now
        share = (seconds - cue.start) / cue.entry.fade
        mixed = now * share + self.colours(before.entry.show, seconds) * (1 - share)
        return np.rint(mixed).astype(np.uint8)

    def _prepare(self, look: Look) -> list[Painter]:
        return [painter_of(look, area) for area in self._areas]

    def _read(self, name: str) -> Colours:
        with suppress(ShowError):
            return brightest_frame(self._plan, name, self._slots)
        return self._dark()

    def _dark(self) -> Colours:
        return np.zeros((len(self.points), 3), np.uint8)
