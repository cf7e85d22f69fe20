"""Ready-made effects for the whole rig and scenes for each zone, and the buttons that play them."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from typing import NamedTuple
from xml.etree.ElementTree import Element

from controller.exchange.fixtures import Patch
from controller.exchange.markup import add, add_each
from controller.exchange.qlcplus.buttons import Button, Frame
from controller.exchange.zone_fixture import ZoneFixture
from controller.venue import control


class _Script(NamedTuple):
    name: str
    orientation: str
    step_ms: int


_SCRIPTS = {
    "rainbow": _Script("Gradient", "Horizontal", 60),
    "columns": _Script("Stripes", "Horizontal", 200),
    "rows": _Script("Stripes", "Vertical", 200),
}
_ORANGE = (0xFF, 0x80, 0x20)
"""Three unlike levels, so that a wrong colour order shows."""
_FADE_LEVEL = 64
"""For coarse and fine alike: only then does QLC+ 4.12 fade the pair smoothly."""
_FADE_MS = 4000
_MOST_SHOW_BUTTONS = 32

Levels = Mapping[int, int]
"""Of a fixture's slots, from 0."""


class _Functions:
    """Each method adds one, and returns its ID."""

    def __init__(self, engine: Element) -> None:
        self._engine = engine
        self._ids = count()

    def matrix(self, name: str, folder: str, script: _Script, group: int) -> int:
        number, matrix = self._add("RGBMatrix", name, folder)
        add(matrix, "Speed", FadeIn=0, FadeOut=0, Duration=script.step_ms)
        add_each(matrix, Direction="Forward", RunOrder="Loop")
        add(matrix, "Algorithm", script.name, Type="Script")
        add_each(matrix, MonoColor=int.from_bytes([0xFF, *_ORANGE]), FixtureGroup=group)
        add(matrix, "Property", Name="orientation", Value=script.orientation)
        return number

    def scene(self, name: str, folder: str, fixtures: Mapping[int, Levels], ms: int = 0) -> int:
        number, scene = self._add("Scene", name, folder)
        add(scene, "Speed", FadeIn=ms, FadeOut=ms, Duration=0)
        for fixture, levels in fixtures.items():
            add(scene, "FixtureVal", ",".join(f"{k},{v}" for k, v in levels.items()), ID=fixture)
        return number

    def collection(self, name: str, members: Iterable[int]) -> int:
        number, collection = self._add("Collection", name, "")
        for step, member in enumerate(members):
            add(collection, "Step", member, Number=step)
        return number

    def _add(self, kind: str, name: str, folder: str) -> tuple[int, Element]:
        number, path = next(self._ids), {"Path": folder} if folder else {}
        return number, add(self._engine, "Function", ID=number, Type=kind, Name=name, **path)


def add_effects(engine: Element, patch: Patch, start: str | None) -> list[Frame]:
    """`start` is the effect that plays once QLC+ operates."""
    functions = _Functions(engine)
    members = {
        effect: [
            functions.matrix(f"{group.name} {effect}", effect, script, number)
            for number, group in enumerate(patch.groups)
        ]
        for effect, script in _SCRIPTS.items()
    }
    quarter = {f.id: dict.fromkeys(range(f.slots), _FADE_LEVEL) for f in patch.fixtures}
    members["fade"] = [functions.scene("Every pixel", "fade", quarter, _FADE_MS)]
    if patch.zones:
        # QLC+ sends a zone's dimmer as 0 until something raises it, which would hide the pixels.
        up = functions.scene("Zones up", "zones", dict.fromkeys(patch.zones, _zone(control.OWN)))
        members = {effect: [*each, up] for effect, each in members.items()}
        orange = dict.fromkeys(patch.zones, _zone(control.PLAIN))
        members["zones"] = [functions.scene("Zones orange", "zones", orange)]
    effects = {name: functions.collection(name.title(), each) for name, each in members.items()}
    if start:
        engine.set("Autostart", str(effects[start]))
    frames = [Frame("Effects", [Button(name.title(), each) for name, each in effects.items()])]
    for number, zone in patch.zones.items():
        buttons = [
            Button(name, functions.scene(f"{zone.name}: {name}", "zones", {number: levels}))
            for name, levels in _zone_scenes(zone)
        ]
        frames.append(Frame(zone.name, buttons, titled=True))
    return frames


def _zone_scenes(zone: ZoneFixture) -> Iterator[tuple[str, Levels]]:
    for content in (control.OWN, control.PLAIN, *control.EFFECT_RANGES):
        yield content.name.capitalize(), _zone(content)
    for number, show in enumerate(zone.shows[:_MOST_SHOW_BUTTONS], 1):
        yield f"{number} {show}", _zone(control.NUMBERED, number)


def _zone(content: control.Range, show: int = 0) -> Levels:
    """At full. Effects get no colour, so that each has its own."""
    levels = {control.DIMMER: 0xFF, control.CONTENT: content.first, control.SHOW: show}
    if content == control.PLAIN:
        levels |= zip(control.COLOUR, _ORANGE, strict=True)
    return {
        channel.offset + slot: levels.get(channel, 0)
        for channel in control.CHANNELS
        for slot in range(channel.slots)
    }
