"""A QLC+ workspace: a panel or strip is a fixture group, or like fixtures that follow on."""

import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from controller.exchange.importing.matrices import area_of
from controller.exchange.importing.patch import Grid, ImportedPatch, Line, Stretch, Unusable
from controller.exchange.importing.qlcplus_definitions import Definitions
from controller.exchange.importing.qlcplus_fixtures import Fixture, Form, read_fixture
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
_ROW_NUMBER = re.compile(r" (?:[-\u2013] \S{1,12} |\.Columna |#)[0-9]{1,9}$")
"""How " - Row 2" is written in the languages of QLC+."""
_NUMBER = re.compile(r"[ #\[(_-]{0,3}[0-9]{1,9}[\])]?$")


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
        for universe in range(each.first // SLOTS, (each.first + each.channels - 1) // SLOTS + 1)
    }
    numbers = universe_numbers(root, used, patch)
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
            fixtures[key] = read_fixture(element, definitions, patch)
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
    return panels + _ungrouped(sorted(free.values(), key=lambda each: each.first))


def _ungrouped(fixtures: list[Fixture]) -> list[_Panel]:
    """A panel's rows are joined by their name, and so are single pixels that follow on."""
    runs: list[tuple[str, list[Fixture]]] = []
    open_runs: dict[tuple[str, Form, bool], list[Fixture]] = {}
    for fixture in fixtures:
        number = _ROW_NUMBER if fixture.is_panel_row else _NUMBER
        name, is_numbered = number.subn("", fixture.name)
        key = name, fixture.form, fixture.is_panel_row
        run = open_runs.get(key)
        if run and (is_numbered if fixture.is_panel_row else _follows(run[-1], fixture)):
            run.append(fixture)
        else:
            open_runs[key] = [fixture]
            runs.append((name, open_runs[key]))
    return [
        _Panel(name if name and (run[1:] or run[0].is_panel_row) else run[0].name, run)
        for name, run in runs
    ]


def _follows(before: Fixture, fixture: Fixture) -> bool:
    end = before.first + before.channels
    if end % SLOTS + fixture.channels > SLOTS:
        end += -end % SLOTS
    return before.pixels == fixture.pixels == 1 and fixture.first == end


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
        if sorted(heads[key]) != sorted(fixtures[key].heads):
            raise Unusable("it does not have a head for each pixel of a fixture")
    cells = [heads[key][head] for key in keys for head in fixtures[key].heads]
    return keys, np.array(cells, np.int32)


def _add(panel: _Panel, starts: Indices, patch: ImportedPatch) -> None:
    """`starts` has the venue's first slot of each of QLC+'s universes."""
    form = panel.fixtures[0].form
    chip = CHIPS[_CHIPS[len(form.order), form.depth]]
    own = np.concatenate([each.slots for each in panel.fixtures])
    slots = starts[own // SLOTS] + own % SLOTS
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
