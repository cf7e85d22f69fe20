"""What the page needs for making looks and playlists: the effects, and a preview of a draft."""

import asyncio
import base64
import json
from functools import cache, lru_cache
from typing import Literal

from aiohttp import web
from pydantic import Field
from typing_extensions import TypedDict

from controller.effects.catalogue import EFFECTS
from controller.manager.editing.drafts import read_draft
from controller.manager.manager import Manager
from controller.manager.web import shapes
from controller.manager.web.api import PREFIX, Api
from controller.manager.web.venue_routes import LARGEST_TABLE, refusals
from controller.patch.plan import Plan
from controller.png import png
from controller.shows.playlist import cue_at
from controller.shows.sketch import Sketch
from controller.shows.thumbnail import look_thumbnail
from controller.venue.programme import Look, Playlist


class Effect(TypedDict):
    name: str
    summary: str
    settings: list[str]
    colours: list[list[int]]
    picture: str
    """A PNG, as a data URL."""


class Effects(TypedDict):
    effects: list[Effect]


class Draft(shapes.Values):
    kind: Literal["look", "playlist"] = Field(description='"look" or "playlist"')
    seconds: float = Field(0, ge=0, le=1e9, description="since its start; optional")
    generation: int | None = Field(None, description="of the places that you have; optional")


class DraftCue(TypedDict):
    show: str
    start: float
    end: float
    fade_s: float


class DraftFrame(TypedDict):
    generation: int
    places: list[list[float]] | None
    colours: str
    cue: DraftCue | None


class _Previewer:
    def __init__(self, plan: Plan, generation: int) -> None:
        self.generation, self._sketch = generation, Sketch(plan)
        self._read = lru_cache(8)(lambda kind, text: read_draft(plan.venue, kind, json.loads(text)))

    def frame(self, draft: Draft) -> DraftFrame:
        show = self._read(draft.kind, json.dumps(draft.values))
        colours = self._sketch.colours(show, draft.seconds)
        cue = cue_at(show, draft.seconds) if isinstance(show, Playlist) else None
        return {
            "generation": self.generation,
            "places": None if draft.generation == self.generation else self._sketch.points.tolist(),
            "colours": base64.b64encode(colours.tobytes()).decode(),
            "cue": DraftCue(
                show=cue.entry.show, start=cue.start, end=cue.end, fade_s=cue.entry.fade
            )
            if cue
            else None,
        }


def add_look_routes(api: Api, manager: Manager) -> None:
    # One at a time, since a painter reuses its arrays.
    turn = asyncio.Lock()
    previewer: _Previewer | None = None

    @api.route("GET", f"{PREFIX}/effects", "The effects that a look can have", Effects)
    async def get_effects(_: web.Request) -> Effects:
        async with turn:
            return {"effects": await asyncio.to_thread(_effects)}

    @api.route(
        "POST",
        f"{PREFIX}/venue/preview",
        "One frame of a look or playlist that is not saved",
        DraftFrame,
        "admin",
        Draft,
        LARGEST_TABLE,
    )
    async def preview(_: web.Request, draft: Draft) -> DraftFrame:
        nonlocal previewer
        async with turn:
            if not previewer or previewer.generation != manager.latest.generation:
                running = manager.plan, manager.latest.generation
                previewer = await asyncio.to_thread(_Previewer, *running)
            with refusals():
                return await asyncio.to_thread(previewer.frame, draft)


@cache
def _effects() -> list[Effect]:
    return [
        {
            "name": name,
            "summary": effect.summary,
            "settings": list(effect.settings),
            "colours": [[level >> 8 for level in colour[:3]] for colour in effect.colours],
            "picture": _data_url(png(look_thumbnail(Look(name, name, effect.colours)))),
        }
        for name, effect in EFFECTS.items()
    ]


def _data_url(picture: bytes) -> str:
    return f"data:image/png;base64,{base64.b64encode(picture).decode()}"
