"""An imported patch as the text of a venue file."""

import json
import re
import textwrap
from itertools import count

from controller.exchange.importing.matrices import MatrixKeys, matrix_keys
from controller.exchange.importing.patch import Grid, ImportedPatch, Line
from controller.exchange.importing.place_keys import PlaceKeys
from controller.exchange.importing.placing import board_name, outlet, place
from controller.exchange.importing.segments import Keys, segments, set_keys
from controller.text import printable
from controller.venue import limits
from controller.venue.faults import shown
from controller.venue.schema import VERSION

_WIDTH = 100
_ITEMS_ON_A_LINE = 5
_SUFFIX_ROOM = 10
_BOARDS = (
    "The boards are virtual, so the file runs without hardware. For a real board, set the driver "
    "and serial that `pixelgate boards` shows. `pixelgate check FILE` prints the patch sheet."
)


def venue_text(patch: ImportedPatch) -> str:
    """Adds to the patch's notes whatever a venue file cannot express."""
    ports = place(patch)
    matrices: dict[Line, tuple[Grid, MatrixKeys]] = {}
    for grid in patch.grids:
        if keys := matrix_keys(grid, ports):
            matrices |= dict.fromkeys(grid.lines, (grid, keys))
        elif any(line in ports for line in grid.lines):
            patch.note(
                shown(grid.name),
                "imported as plain chains, as no [[matrix]] has this order of pixels and slots. "
                "The LEDs show the same, but the page does not draw a grid",
            )
    names = _Names(patch)
    places = PlaceKeys(patch)
    tables = []
    for line, port in ports.items():
        if line not in matrices:
            tables += _chain(line, port, names, places, patch)
        elif line is matrices[line][0].lines[0]:
            tables += _matrix(*matrices[line], names, places)

    head = [
        _comment(f"A pixelgate venue, imported from {patch.origin}.") + "\n" + _comment(_BOARDS)
    ]
    if patch.notes:
        listed = (_comment(f"- {note}", "#   ") for note in patch.notes)
        head.append("\n".join(["# Not carried over as it was:", *listed]))
    head.append(f"version = {VERSION}")
    if patch.first_address is not None:
        remark = "the Art-Net number that counts as universe 1"
        head.append(f"[artnet]\nfirst_address = {patch.first_address}   # {remark}")
    boards = [
        _table("board", {"name": name, "driver": "virtual"})
        for name in dict.fromkeys(map(board_name, ports.values()))
    ]
    if patch.sequence_map:
        maps = "\n\n".join(_table("shows.map", dict(keys)) for keys in patch.sequence_map)
        tables.append(f"# Where the channels of this show's .fseq sequences go.\n{maps}")
    return "\n\n".join([*head, *boards, *tables]) + "\n"


class _Names:
    """Names that the venue file allows, each given out once."""

    def __init__(self, patch: ImportedPatch) -> None:
        self._patch = patch
        self._taken: set[str] = set()
        self._tries: dict[str, count[int]] = {}

    def take(self, wanted: str, chains: int = 1) -> str:
        base = "".join(c if c.isprintable() else " " for c in re.sub(r"[/\\{}]", "-", wanted))
        base = base.strip()[: limits.NAME_LENGTH - _SUFFIX_ROOM].strip()
        base = base if base.strip(".") else "unnamed"
        tries = self._tries.setdefault(base, count(1))
        while True:
            name = base if (number := next(tries)) == 1 else f"{base} {number}"
            family = {name, *(f"{name}-{n + 1}" for n in range(chains) if chains > 1)}
            if not family & self._taken:
                break
        self._taken |= family
        if name != wanted:
            self._patch.note(shown(wanted), f"renamed {shown(name)}")
        return name


def _output(line: Line) -> Keys:
    return {
        "chip": line.chip.name,
        **line.keys,
        **set_keys(null_pixels=line.stretches[0].nulls, depth=line.depth == 16 and 16),
    }


def _chain(
    line: Line, port: int, names: _Names, places: PlaceKeys, patch: ImportedPatch
) -> list[str]:
    keys = {"name": names.take(line.name)} | outlet(port) | _output(line)
    remark = f"was port {line.wanted}" if line.wanted not in (None, keys["port"]) else ""
    parts = segments(line, patch)
    if len(parts) == 1:
        keys |= parts[0].keys
        return [_table("chain", keys | places.of_chain(line, "reverse" in keys), remark)]
    return [
        _table("chain", keys | places.of_chain(line, reverse=False), remark),
        *(_table("chain.segment", part.keys, part.remark) for part in parts),
    ]


def _matrix(grid: Grid, keys: MatrixKeys, names: _Names, places: PlaceKeys) -> list[str]:
    name = names.take(grid.name, len(grid.lines))
    remark = "start, direction and snake are the order in which pixels are sent"
    table = {"name": name} | keys.layout | _output(grid.lines[0]) | places.of_matrix(grid)
    return [
        _table("matrix", table, remark),
        *(_table("matrix.panel", panel) for panel in keys.panels),
    ]


def _table(name: str, keys: Keys, remark: str = "") -> str:
    heading = f"[[{name}]]" + (f"   # {printable(remark[:_WIDTH])}" if remark else "")
    return "\n".join([heading, *(f"{key} = {_value(value)}" for key, value in keys.items())])


def _value(value: object) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_value(each)}' for key, each in value.items())} }}"
    if isinstance(value, list) and len(value) > _ITEMS_ON_A_LINE:
        starts = range(0, len(value), _ITEMS_ON_A_LINE)
        rows = (json.dumps(value[at : at + _ITEMS_ON_A_LINE])[1:-1] for at in starts)
        return "[\n  " + ",\n  ".join(rows) + ",\n]"
    # For numbers, flags and printable text, JSON is also TOML.
    return json.dumps(value, ensure_ascii=False)


def _comment(text: str, indent: str = "# ") -> str:
    return textwrap.fill(
        printable(text),
        _WIDTH,
        initial_indent="# ",
        subsequent_indent=indent,
        break_on_hyphens=False,
    )
