"""The size of each kind of xLights model, and how it divides into strings."""

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from controller.exchange.importing.patch import Unusable
from controller.exchange.importing.xml_file import attribute, whole
from controller.venue import limits
from controller.venue.faults import shown
from controller.venue.schema import WalkTable
from controller.venue.slots import Indices, walk

_MOST_STRINGS = 1_024
_OF_EQUAL_STRINGS = ("Single Line", "Icicles", "Circle", "Star", "Wreath", "Sphere")


class String(NamedTuple):
    first: int
    """Counted in nodes from the model's first."""
    nodes: int


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    element: Element
    strings: list[String]
    """What goes on one port each."""
    width: int
    """Channels of a node."""
    order: str | None
    """Of the colours as xLights sends them; None unless the nodes are RGB or RGBW pixels."""


def name_of(element: Element) -> str:
    return element.get("name", "").strip()


def read_model(element: Element) -> Model:
    name, kind = name_of(element), element.get("DisplayAs", "").strip()
    if kind.startswith("Dmx") or kind == "Channel Block":
        channels = _size(element, "DmxChannelCount", "NumChannels", "parm1")
        return Model(name, element, [String(0, channels)], 1, None)
    nodes = element.get("StringType", "RGB Nodes").strip()
    strings = _strings(element, kind)
    if found := re.fullmatch("([RGBW]{3,5}) Nodes", nodes):
        is_pixel = sorted(found[1]) in (sorted("RGB"), sorted("RGBW"))
        return Model(name, element, strings, len(found[1]), found[1] if is_pixel else None)
    if nodes == "Node Single Color":
        return Model(name, element, strings, 1, None)
    if not re.match("Single Color|Strobes|[34] Channel", nodes) or kind == "Custom":
        raise Unusable(f"its string type, {shown(nodes)}, is not RGB or RGBW pixels")
    # A dumb string is one node, whatever its length.
    count = _size(element, "NumStrings", "NumArches", "NumCanes", "parm1")
    return Model(name, element, [String(0, count)], int(nodes[0]) if nodes[0] in "34" else 1, None)


def _size(element: Element, *names: str) -> int:
    return attribute(element, *names, default=1, lowest=1)


def _count(element: Element, *names: str) -> int:
    return whole(str(_size(element, *names)), "number of strings", 1, _MOST_STRINGS)


def _strings(element: Element, kind: str) -> list[String]:
    def sizes(*names: str, lowest: int = 1) -> list[int]:
        """Older files have parm1, parm2 and parm3 in place of these names."""
        return [
            attribute(element, name, f"parm{number}", default=1, lowest=lowest)
            for number, name in enumerate(names, 1)
        ]

    if kind in _OF_EQUAL_STRINGS or kind == "Spinner" or "Matrix" in kind or "Tree" in kind:
        nodes = _size(element, "NodesPerString", "NodesPerArm", "parm2")
        nodes *= _size(element, "ArmsPerString", "parm3") if kind == "Spinner" else 1
        return [String(n * nodes, nodes) for n in range(_count(element, "NumStrings", "parm1"))]
    match kind:
        case "Arches":
            arches, nodes = sizes("NumArches", "NodesPerArch")
            return [String(0, nodes if element.get("LayerSizes") else arches * nodes)]
        case "Candy Canes":
            canes, nodes = sizes("NumCanes", "NodesPerCane")
            return [String(0, canes * nodes)]
        case "Window Frame":
            top, side, bottom = sizes("TopNodes", "SideNodes", "BottomNodes", lowest=0)
            return _divided(element, top + 2 * side + bottom, 1)
        case "Cube":
            width, height, depth = sizes("CubeWidth", "CubeHeight", "CubeDepth")
            return _divided(element, width * height * depth, _count(element, "Strings"))
        case "Poly Line":
            nodes = _size(element, "NodesPerString", "parm2")
            return _divided(element, nodes, _count(element, "PolyStrings"), "PolyNode")
        case "MultiPoint":
            nodes = _size(element, "NumPoints")
            return _divided(element, nodes, _count(element, "MultiStrings"), "MultiNode")
        case "Custom":
            # With individual start channels, String1 and so on are those.
            prefixes = ["NodeStart"] + ["String"] * (not attribute(element, "Advanced"))
            count = _count(element, "CustomStrings")
            return _divided(element, _highest_node(element), count, *prefixes)
    raise Unusable(f"a model of kind {shown(kind)} has no pixels that pixelgate knows")


def _divided(element: Element, nodes: int, count: int, *prefixes: str) -> list[String]:
    """Evenly, unless attributes such as PolyNode2 give the strings' first nodes."""
    firsts = [0]
    if count > 1:
        stated = [
            attribute(element, *(f"{prefix}{n + 1}" for prefix in prefixes)) for n in range(count)
        ]
        firsts = [first - 1 if first else n * nodes // count for n, first in enumerate(stated)]
    ends = dict(pairwise([*sorted(firsts), nodes]))
    if len(ends) < count or max(firsts) >= nodes:
        raise Unusable("it has a string without nodes")
    return [String(first, ends[first] - first) for first in firsts]


def _highest_node(element: Element) -> int:
    if cells := element.get("CustomModelCompressed"):
        numbers = re.finditer(r"(?:^|;) *([0-9]{1,9})", cells)
    else:
        numbers = re.finditer(r"([0-9]{1,9})", element.get("CustomModel", ""))
    return max((int(number[1]) for number in numbers), default=0)


def matrix_cells(model: Model) -> list[Indices] | None:
    """For a matrix, the (x, y) of each string's pixels, from the top left."""
    element, nodes = model.element, model.strings[0].nodes
    kind = element.get("DisplayAs", "")
    if "Matrix" not in kind:
        return None
    strands = min(_size(element, "StrandsPerString", "parm3"), nodes)
    if nodes % strands or element.get("AlternateNodes") == "true":
        raise Unusable("its strands are uneven or its nodes alternate")
    if nodes * len(model.strings) > limits.PIXELS:
        raise Unusable("it is larger than a venue")
    vertical = kind == "Vert Matrix" or element.get("Vertical") == "true"
    from_bottom, from_right = element.get("StartSide", "B") == "B", element.get("Dir") == "R"
    order = WalkTable.model_validate(
        {
            "start": f"{'bottom' if from_bottom else 'top'}-{'right' if from_right else 'left'}",
            "direction": "columns" if vertical else "rows",
            "snake": element.get("NoZig") != "true",
        }
    )
    # Every string starts on the same side, however the one before it ended.
    if vertical:
        cells, step = (
            walk(strands, nodes // strands, order),
            (-strands if from_right else strands, 0),
        )
    else:
        cells, step = (
            walk(nodes // strands, strands, order),
            (0, -strands if from_bottom else strands),
        )
    return [cells + np.array(step, np.int32) * n for n in range(len(model.strings))]
