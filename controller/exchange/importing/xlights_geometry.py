"""What the shapes of xLights models are built from: their attributes, and their place in the world.

A node is (x, y, z) as xLights has it, with y up. Nodes are in the order of their channels.
"""

import re
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import ArrayLike, NDArray

from controller.exchange.importing.xml_file import attribute, decimal

Nodes = NDArray[np.float64]
Counts = NDArray[np.int64]


class Drawn:
    """The attributes of a model that say how it is drawn. Each may raise `Unusable`."""

    def __init__(self, element: Element, strings: list[int]) -> None:
        self.element = element
        self.strings = strings
        """How many nodes each has."""
        self.nodes = sum(strings)
        self.from_left = element.get("Dir") != "R"
        self.from_bottom = element.get("StartSide", "B") == "B"

    def text(self, *names: str) -> str:
        return next(filter(None, (self.element.get(name, "").strip() for name in names)), "")

    def flag(self, name: str) -> bool:
        return self.text(name) == "true"

    def count(self, *names: str, default: int = 1) -> int:
        return attribute(self.element, *names) or default

    def number(self, *names: str, default: float = 0.0) -> float:
        return decimal(text, names[0]) if (text := self.text(*names)) else default

    def numbers(self, name: str) -> list[float]:
        return [decimal(each, name) for each in self.text(name).split(",") if each.strip()]

    def sizes(self, *names: str) -> list[int]:
        """Such as of layers or drops."""
        return [int(each) for each in re.findall("-?[0-9]{1,6}", self.text(*names)) if int(each)]

    def vector(self, pattern: str, default: float = 0.0) -> Nodes:
        return np.array([self.number(pattern.format(axis), default=default) for axis in "XYZ"])

    def in_box(self, nodes: Nodes, tilt: float = 0.0) -> Nodes:
        """Scaled and turned about their middle. `tilt` is how a flat layout shows their depth."""
        x, y, z = np.radians(self.vector("Rotate{}"))
        turn = _turn(0, tilt) @ _turn(2, z) @ _turn(1, y) @ _turn(0, x)
        return self._moved((nodes * self.vector("Scale{}", 1)) @ turn.T)

    def between_ends(self, nodes: Nodes, width: float) -> Nodes:
        """With x from 0 at the first handle to `width` at the second, and never upside down."""
        span = self.vector("{}2")
        length = float(np.linalg.norm(span))
        along = span / length if length else np.array([1.0, 0, 0])
        x, y, z = -along if along[0] < 0 else along
        # Where the shortest turn from the x axis to (x, y, z) takes the y axis.
        up = np.array([-y, 1 - y * y / (1 + x), -y * z / (1 + x)])
        lean = np.radians(self.number("RotateX"))
        up = up * np.cos(lean) + np.cross(along, up) * np.sin(lean)
        return self._moved(nodes[:, :2] @ np.stack([along, up]) * length / (width or 1))

    def _moved(self, nodes: Nodes) -> Nodes:
        return nodes + self.vector("WorldPos{}")


def xyz(x: ArrayLike, y: ArrayLike, z: ArrayLike = 0) -> Nodes:
    return np.stack(np.broadcast_arrays(x, y, z), axis=-1).reshape(-1, 3).astype(np.float64)


def alternating(steps: Counts, length: int | Counts) -> Counts:
    """Every second place on the way out, and the others on the way back."""
    return np.where(steps < (length + 1) // 2, 2 * steps, 2 * (length - steps) - 1)


def in_groups(sizes: list[int], nodes: int) -> tuple[Counts, Counts, Counts]:
    """For each node its group, its number within it, and that group's size. The sizes repeat."""
    lengths = np.array(sizes)
    ends = np.abs(lengths).cumsum()
    rounds, steps = np.divmod(np.arange(nodes), ends[-1])
    group = np.searchsorted(ends, steps, side="right")
    return rounds * len(sizes) + group, steps - (ends - np.abs(lengths))[group], lengths[group]


def along_path(points: Nodes, shares: Nodes) -> Nodes:
    """`shares` of the way along the straight lines through `points`, from 0 to 1."""
    lengths = np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
    return xyz(*(np.interp(shares * lengths[-1], lengths, side) for side in points.T))


def _turn(axis: int, angle: float) -> Nodes:
    cos, sin = np.cos(angle), np.sin(angle)
    return np.roll(np.array([[1, 0, 0], [0, cos, -sin], [0, sin, cos]]), (axis, axis), (0, 1))
