"""The size of each kind of xLights model, and how it divides into strings."""

import re
from bisect import bisect_left
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from controller.exchange.importing.patch import Unusable
from controller.exchange.importing.xlights_controllers import NO_CONTROLLER
from controller.exchange.importing.xml_file import attribute, whole
from controller.venue import limits
from controller.venue.faults import shown
from controller.venue.schema import WalkTable
from controller.venue.slots import Indices, walk

_MOST_STRINGS = 1_024
_ON_ONE_PORT = ("Arches", "Candy Canes", "Channel Block", "DMX")
"""Each arch, cane or channel is a string to xLights, and can have a start channel of its own."""


class String(NamedTuple):
    first: int
    """Counted in nodes from the model's first."""
    nodes: int


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    kind: str
    element: Element
    strings: list[String]
    width: int
    """Channels of a node."""
    order: str | None
    """Of the colours as xLights sends them; None unless the nodes are RGB or RGBW pixels."""
    first_node: int = 0
    """A custom model need not use its lowest numbers."""

    @property
    def takes_one_port(self) -> bool:
        return self.kind in _ON_ONE_PORT

    @property
    def has_no_controller(self) -> bool:
        return self.element.get("Controller", "").strip() == NO_CONTROLLER


def name_of(element: Element) -> str:
    return element.get("name", "").strip()


def read_model(element: Element) -> Model:
    """Any model, pixels or not, since the next may start where it ends."""
    name, kind = name_of(element), _kind(element)
    if kind in ("DMX", "Channel Block"):
        channels = _size(element, "DmxChannelCount", "NumChannels", "parm1")
        return Model(name, kind, element, _parts(element, channels, 1), 1, None)
    string_type = element.get("StringType", "").strip() or "RGB Nodes"
    found = re.fullmatch("([RGBW]{3,5}) Nodes", string_type)
    order = found[1] if found and sorted(found[1]) in (sorted("RGB"), sorted("RGBW")) else None
    width = len(found[1]) if found else _width(element, string_type)
    if kind == "Custom":
        numbers = _custom_nodes(element)
        # With individual start channels, String1 and so on are those.
        prefixes = ["NodeStart"] + ["String"] * (not attribute(element, "Advanced"))
        strings = _divided(element, max(numbers), "CustomStrings", *prefixes)
        return Model(name, kind, element, strings, width, order, min(numbers) - 1)
    is_dumb = not found and string_type != "Node Single Color"
    return Model(name, kind, element, _strings(element, kind, is_dumb), width, order)


def _kind(element: Element) -> str:
    """Without the variant, as in "Tree 360", "Horiz Matrix" and "DmxSkull"."""
    kind = element.get("DisplayAs", "").strip()
    if kind.lower().startswith("dmx"):
        return "DMX"
    return next((word for word in ("Matrix", "MultiPoint", "Tree") if word in kind), kind)


def _width(element: Element, string_type: str) -> int:
    if string_type == "Superstring":
        return sum(key.startswith("SuperStringColour") for key in element.attrib) or 1
    if string_type.startswith(("Single Color", "Node Single Color", "Strobes")):
        return 1
    return 4 if string_type.startswith("4 Channel") else 3


def _size(element: Element, *names: str, default: int = 1) -> int:
    return attribute(element, *names, default=default, lowest=1)


def _count(element: Element, *names: str) -> int:
    return whole(str(_size(element, *names)), "number of strings", 1, _MOST_STRINGS)


def _strands(element: Element, nodes: int) -> int:
    return min(attribute(element, "StrandsPerString", "parm3") or 1, nodes)


def _strings(element: Element, kind: str, is_dumb: bool) -> list[String]:
    """A dumb string is one node, whatever its length. Older files say parm1, parm2 and parm3."""

    def alike(nodes: int, used: int | None = None) -> list[String]:
        count = _count(element, "NumStrings", "parm1")
        step, length = (1, 1) if is_dumb else (nodes, used or nodes)
        return [String(n * step, length) for n in range(count)]

    def divided(nodes: int, *names: str) -> list[String]:
        return [String(0, 1)] if is_dumb else _divided(element, nodes, *names)

    match kind:
        case "Single Line" | "Wreath":
            return alike(_size(element, "NodesPerString", "parm2", default=50))
        case "Circle" | "Icicles" | "Star":
            return alike(_size(element, "NodesPerString", "parm2"))
        case "Matrix" | "Sphere" | "Tree":
            # Strands are equal, so a remainder is dropped. The next string still starts after it.
            nodes = _size(element, "NodesPerString", "parm2")
            return alike(nodes, nodes - nodes % _strands(element, nodes))
        case "Spinner":
            arms = _size(element, "ArmsPerString", "parm3")
            return alike(arms * _size(element, "NodesPerArm", "parm2"))
        case "Arches":
            # Even of dumb strings, an arch has a node for each of its segments.
            layered = element.get("LayerSizes", "").strip()
            arches = 1 if layered else _size(element, "NumArches", "parm1")
            return _parts(element, arches, _size(element, "NodesPerArch", "parm2"))
        case "Candy Canes":
            nodes = 1 if is_dumb else _size(element, "NodesPerCane", "parm2")
            return _parts(element, _size(element, "NumCanes", "parm1"), nodes)
        case "Window Frame":
            top, side, bottom = (
                attribute(element, f"{edge}Nodes", f"parm{number}")
                for number, edge in enumerate(("Top", "Side", "Bottom"), 1)
            )
            return [String(0, 1)] if is_dumb else divide(top + 2 * side + bottom, [0])
        case "Cube":
            width, height, depth = (
                _size(element, f"Cube{side}", f"parm{number}")
                for number, side in enumerate(("Width", "Height", "Depth"), 1)
            )
            return divided(width * height * depth, "Strings")
        case "Poly Line":
            return divided(_poly_line_nodes(element), "PolyStrings", "PolyNode")
        case "MultiPoint":
            return divided(_size(element, "NumPoints"), "MultiStrings", "MultiNode")
        case "Image" | "Label":
            return [String(0, 1)]
    raise Unusable(f"a model of kind {shown(kind)} is unknown to pixelgate")


def _parts(element: Element, count: int, nodes: int) -> list[String]:
    """Arches, canes or channels: one string, unless each has its own start channel."""
    if count <= _MOST_STRINGS and attribute(element, "Advanced"):
        return [String(n * nodes, nodes) for n in range(count)]
    return [String(0, count * nodes)]


def _divided(element: Element, nodes: int, count_name: str, *prefixes: str) -> list[String]:
    """Evenly, unless attributes such as PolyNode2 give the strings' first nodes."""
    count = _count(element, count_name)
    if count == 1:
        return divide(nodes, [0])
    stated = [attribute(element, *(f"{each}{n + 1}" for each in prefixes)) for n in range(count)]
    return divide(
        nodes, [min(at, nodes) - 1 if at else n * nodes // count for n, at in enumerate(stated)]
    )


def divide(nodes: int, firsts: list[int]) -> list[String]:
    """Each string reaches to the next higher one's first node."""
    if not nodes:
        raise Unusable("it has no nodes")
    ends = dict(pairwise([*sorted(set(firsts)), nodes]))
    return [String(first, ends[first] - first) for first in firsts]


def _poly_line_nodes(element: Element) -> int:
    """It is made of whole drops, whose lengths repeat. Most have a single node to a drop."""
    pattern = re.findall("[0-9]{1,6}", element.get("DropPattern", ""))
    sums = [0, *accumulate([int(drop) or 1 for drop in pattern] or [1])]
    if element.get("Seg1", "").strip():
        points = _size(element, "NumPoints", default=2)
        segments = (re.fullmatch("Seg([0-9]{1,6})", key) for key in element.attrib)
        drops = sum(attribute(element, seg[0]) for seg in segments if seg and int(seg[1]) < points)
        rounds, rest = divmod(drops, len(sums) - 1)
        return rounds * sums[-1] + sums[rest]
    rounds, rest = divmod(attribute(element, "NodesPerString", "parm2"), sums[-1])
    return rounds * sums[-1] + sums[bisect_left(sums, rest)]


def _custom_nodes(element: Element) -> set[int]:
    if cells := element.get("CustomModelCompressed"):
        found = re.finditer(r"(?:^|;) *([0-9]{1,9})", cells)
    else:
        found = re.finditer(r"([0-9]{1,9})", element.get("CustomModel", ""))
    if numbers := {int(number[1]) for number in found} - {0}:
        return numbers
    raise Unusable("it has no nodes")


def matrix_cells(model: Model) -> list[Indices] | None:
    """For a matrix, the (x, y) of each string's pixels, from the top left."""
    element, nodes = model.element, model.strings[0].nodes
    if model.kind != "Matrix":
        return None
    strands = _strands(element, nodes)
    if element.get("AlternateNodes") == "true":
        raise Unusable("its nodes alternate")
    if nodes * len(model.strings) > limits.PIXELS:
        raise Unusable("it is larger than a venue")
    vertical = element.get("DisplayAs") == "Vert Matrix" or element.get("Vertical") == "true"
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
