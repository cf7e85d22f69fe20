"""The .qxw file, and the .qxf files that go beside it."""

from collections.abc import Callable, Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

from controller.exchange.fixtures import PITCH_MM, Fixture, Form, Group, Patch
from controller.exchange.markup import add, add_each
from controller.exchange.qlcplus.buttons import add_buttons
from controller.exchange.qlcplus.definitions import Model, definition
from controller.exchange.qlcplus.effects import add_effects
from controller.exchange.qlcplus.markup import document, serialise
from controller.exchange.qlcplus.output import Output
from controller.exchange.qlcplus.zone_definition import ZoneModel, zone_definition
from controller.exchange.zone_fixture import SELECTORS, ZoneFixture
from controller.venue.control import FOOTPRINT
from protocols.wire.packets import SLOTS

_MOST_UNUSED = 32
"""Universes that are worth adding so that QLC+ numbers the others as the venue file does."""

_CAVEATS: list[tuple[Callable[[Form], bool], str]] = [
    (
        lambda form: form.depth == 16,
        "RGB Matrix effects drive only the coarse channels of 16-bit pixels. "
        "Their slow fades need smooth = true",
    ),
    (
        lambda form: form.fine_first,
        "QLC+ pairs a fine channel with the coarse one before it, so newer versions may fade "
        "these unevenly. Remove fine_first",
    ),
    (
        lambda form: form.colours == 4,
        "RGB Matrix effects leave white dark. To make it from RGB, set extract_white = true",
    ),
]


def workspace_files(
    path: Path, patch: Patch, output: Output, start: str | None
) -> dict[Path, bytes]:
    """`start` is the effect that plays once QLC+ operates."""
    models = sorted({Model.of(fixture) for fixture in patch.fixtures})
    needed = {path.parent / m.file_name: definition(m) for m in models if not m.built_in}
    zones = map(ZoneModel, patch.zones.values())
    needed |= {path.parent / model.file_name: zone_definition(model) for model in zones}
    return {path: _workspace(patch, output, start)} | needed


def caveats(patch: Patch) -> Iterator[str]:
    """What is exported, but works in QLC+ less well than one would expect."""
    for applies, caveat in _CAVEATS:
        if names := list(dict.fromkeys(f.owner for f in patch.fixtures if applies(f.form))):
            others = f" and {len(names) - 1:,} more" if len(names) > 1 else ""
            yield f'"{names[0]}"{others}: {caveat}.'
    if patch.zones:
        yield "While QLC+ runs, a zone with control channels is dark unless a button is on."


def _workspace(patch: Patch, output: Output, start: str | None) -> bytes:
    root = document("Workspace")
    root.set("CurrentWindow", "VirtualConsole")
    engine = add(root, "Engine")
    ids = _add_universes(engine, patch.universes, output)
    for fixture in patch.fixtures:
        _add_fixture(engine, fixture, ids[fixture.universe])
    for number, zone in patch.zones.items():
        _add_zone(engine, zone, number, ids[zone.universe])
    for number, group in enumerate(patch.groups):
        _add_group(engine, group, number)
    add_buttons(root, add_effects(engine, patch, start))
    return serialise(root)


def _add_universes(engine: Element, used: list[int], output: Output) -> dict[int, int]:
    """Returns each one's ID. IDs have no gaps: QLC+ would fill those with a thread apiece."""
    listed = range(1, used[-1] + 1) if used[-1] - len(used) <= _MOST_UNUSED else used
    ids = {universe: number for number, universe in enumerate(listed)}
    universes = add(engine, "InputOutputMap")
    for universe, number in ids.items():
        element = add(universes, "Universe", Name=f"Universe {universe}", ID=number)
        if universe in used:
            output.add_to(element, universe)
    return ids


def _add_fixture(engine: Element, fixture: Fixture, universe_id: int) -> None:
    model, address = Model.of(fixture), fixture.first_slot % SLOTS
    element = add(engine, "Fixture")
    add_each(element, Manufacturer=model.manufacturer, Model=model.name, Mode=model.mode)
    if model.built_in:
        add_each(element, Width=PITCH_MM * fixture.heads, Height=PITCH_MM)
    name = f"{fixture.owner} {fixture.universe}.{address + 1}"
    add_each(element, ID=fixture.id, Name=name, Universe=universe_id, Address=address)
    add(element, "Channels", fixture.slots)


def _add_zone(engine: Element, zone: ZoneFixture, number: int, universe_id: int) -> None:
    model, element = ZoneModel(zone), add(engine, "Fixture")
    add_each(element, Manufacturer=model.manufacturer, Model=model.name, Mode=model.mode)
    add_each(element, ID=number, Name=zone.name, Universe=universe_id)
    add_each(element, Address=zone.first_slot % SLOTS, Channels=FOOTPRINT)
    add(element, "ExcludeFade", ",".join(str(channel.offset) for channel in SELECTORS))


def _add_group(engine: Element, group: Group, number: int) -> None:
    element = add(engine, "FixtureGroup", ID=number)
    add(element, "Name", group.name)
    add(element, "Size", X=group.width, Y=group.height)
    for (x, y), head in group.heads.items():
        add(element, "Head", head.number, X=x, Y=y, Fixture=head.fixture.id)
