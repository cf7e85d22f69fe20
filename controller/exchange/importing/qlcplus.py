"""A QLC+ workspace: each panel is a fixture group, of one fixture for each row."""

import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from controller.exchange.importing.matrices import area_of
from controller.exchange.importing.patch import Grid, ImportedPatch, Line, Stretch, Unusable
from controller.exchange.importing.qlcplus_fixtures import Definitions, Fixture, Form, read_fixture
from controller.exchange.importing.qlcplus_outputs import universe_numbers
from controller.exchange.importing.xml_file import text_of, whole
from controller.text import counted
from controller.venue import limits
from controller.venue.faults import shown
from controller.venue.schema import VenueTable
from controller.venue.slots import Indices
from outputs.chips import CHIPS
from protocols.wire.packets import SLOTS

_CHIPS = {(3, 8): "ws2812", (3, 16): "ws2816", (4, 8): "sk6812-rgbw", (4, 16): "ucs8904"}


class _Panel(NamedTuple):
    name: str
    fixtures: list[Fixture]
    """In the order of their addresses."""
    cells: Indices | None = None


def read_workspace(root: Element, path: Path, patch: ImportedPatch) -> None:
    patch.origin = f"the QLC+ workspace {shown(path.name)}"
    engine = next(root.iterfind("Engine"), Element(""))
    fixtures = _fixtures(engine, Definitions(path.parent, patch), patch)
    used = {
        universe
        for each in fixtures.values()
        for universe in range(
            each.first // SLOTS, (each.first + each.pixels * each.form.width - 1) // SLOTS + 1
        )
    }
    numbers = universe_numbers(engine, used, patch)
    starts = np.zeros(max(used, default=0) + 1, np.int32)
    starts[list(numbers)] = [(number - 1) * SLOTS for number in numbers.values()]
    for panel in sorted(_panels(engine, fixtures, patch), key=lambda each: each.fixtures[0].first):
        _add(panel, starts, patch)
    if fixtures:
        patch.note(
            "Chips and wiring",
            "a workspace has neither. The chips are a guess, and the LEDs are taken to be wired "
            "in the order of their channels",
        )
    if functions := len(engine.findall("Function")):
        patch.note(counted(functions, "function"), "scenes and effects stay in QLC+")


def _fixtures(
    engine: Element, definitions: Definitions, patch: ImportedPatch
) -> dict[str, Fixture]:
    """By ID."""
    fixtures = {}
    for element in engine.iterfind("Fixture"):
        subject, key = shown(text_of(element, "Name")), text_of(element, "ID")
        try:
            if key in fixtures:
                raise Unusable("an earlier fixture has its ID")
            fixtures[key] = read_fixture(element, definitions)
            patch.reserve(fixtures[key].pixels)
        except Unusable as error:
            patch.note(subject, f"left out, because {error}")
    return fixtures


def _panels(engine: Element, fixtures: dict[str, Fixture], patch: ImportedPatch) -> list[_Panel]:
    """Every fixture in one panel. Users add groups of their own, so rectangles go first."""
    groups = []
    for group in engine.iterfind("FixtureGroup"):
        name = text_of(group, "Name")
        try:
            keys, cells = _group(group, fixtures)
            groups.append((area_of(cells) is None, keys, _Panel(name, [], cells)))
        except Unusable as error:
            patch.note(f"Group {shown(name)}", f"its layout is left out, because {error}")
    free = dict(fixtures)
    panels = []
    for _, keys, panel in sorted(groups, key=lambda group: group[0]):
        if all(key in free for key in keys):
            panels.append(panel._replace(fixtures=[free.pop(key) for key in keys]))
        else:
            remark = "its layout is left out, because another group has its fixtures"
            patch.note(f"Group {shown(panel.name)}", remark)
    rows: dict[tuple[str, Form], list[Fixture]] = defaultdict(list)
    for fixture in sorted(free.values(), key=lambda each: each.first):
        name, is_row = re.subn(r" - Row \d+$", "", fixture.name)
        if is_row:
            rows[name, fixture.form].append(fixture)
        else:
            panels.append(_Panel(name, [fixture]))
    return panels + [_Panel(name, members) for (name, _), members in rows.items()]


def _group(group: Element, fixtures: dict[str, Fixture]) -> tuple[list[str], Indices]:
    """The IDs of its fixtures and the cells of their pixels, in the order of their addresses."""
    heads: dict[str, dict[int, list[int]]] = defaultdict(dict)
    for head in group.iterfind("Head"):
        cell = [whole(head.get(axis), axis, 0, limits.CHAIN_PIXELS - 1) for axis in "XY"]
        heads[head.get("Fixture", "").strip()][whole(head.text, "head")] = cell
    if not heads or not all(key in fixtures for key in heads):
        raise Unusable("it is not made of imported fixtures alone")
    keys = sorted(heads, key=lambda key: fixtures[key].first)
    if len({fixtures[key].form for key in keys}) > 1:
        raise Unusable("its fixtures differ in colours or depth")
    for key in keys:
        if len(heads[key]) != fixtures[key].pixels or max(heads[key]) >= fixtures[key].pixels:
            raise Unusable("it has only a part of a fixture")
    cells = [cell for key in keys for _, cell in sorted(heads[key].items())]
    return keys, np.array(cells, np.int32)


def _add(panel: _Panel, starts: Indices, patch: ImportedPatch) -> None:
    """`starts` has the venue's first slot of each of QLC+'s universes."""
    form = panel.fixtures[0].form
    chip = CHIPS[_CHIPS[len(form.order), form.depth]]
    own = np.concatenate(
        [
            np.arange(each.pixels * form.width, dtype=np.int32) + each.first
            for each in panel.fixtures
        ]
    )
    slots = (starts[own // SLOTS] + own % SLOTS).reshape(-1, form.width)
    keys: dict[str, str | float] = {"fine_first": True} if form.fine_first else {}
    if form.order != (plain := "RGBW"[: chip.colours]):
        keys["order"] = plain
        patch.note_sent_order(panel.name, form.order, "QLC+")

    step = chip.most_pixels(VenueTable().fps)
    area = None if panel.cells is None else area_of(panel.cells)
    if area:
        row = area.width if area.order.direction == "rows" else area.height
        rows = step // row
        # With an even number of rows on each port, every port's snake starts on the same side.
        rows -= area.order.snake and rows > 1 and rows % 2
        step = rows * row if rows and len(slots) > step else step
    parts = np.split(slots, range(step, len(slots), step))
    names = [f"{panel.name}-{n + 1}" for n in range(len(parts))] if parts[1:] else [panel.name]
    lines = [
        Line(name, chip, [Stretch(panel.name, part)], form.depth, keys)
        for name, part in zip(names, parts, strict=True)
    ]
    patch.lines += lines
    if parts[1:]:
        patch.note(shown(panel.name), "spread over several ports, to keep the frame rate")
    if panel.cells is not None and not (area and area.height == 1):
        patch.grids.append(Grid(panel.name, lines, panel.cells))
