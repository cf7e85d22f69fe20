"""The xLights models that are drawn between two handles, or through points."""

import math

import numpy as np

from controller.exchange.importing.patch import Unusable
from controller.exchange.importing.xlights_geometry import (
    Drawn,
    Nodes,
    along_path,
    alternating,
    in_groups,
    xyz,
)

_CURVE_STEPS = np.linspace(0, 1, 33)[:, None]
_LEAD = {"Leading Segment": 1.0, "Trailing Segment": 0.0}
"""The gap between a corner and the first node after it."""


def single_line(model: Drawn) -> Nodes:
    shares = np.linspace(0, 1, model.nodes) if model.nodes > 1 else np.array([0.5])
    return _each_string_turned(model, model.between_ends(xyz(shares, 0), 1))


def arches(model: Drawn) -> Nodes:
    arc = math.radians(model.number("Arc", "arc", default=180))
    if layers := model.sizes("LayerSizes"):  # from the inside
        layer, step, size = in_groups(layers[::-1] if model.from_bottom else layers, model.nodes)
        inwards = layer % len(layers) / max(len(layers) - 1, 1)
        inwards = inwards if model.from_bottom or not layers[1:] else 1 - inwards
        scale = 1 - inwards * (1 - model.number("Hollow", default=70) / 100)
        share = np.where(size > 1, step / np.maximum(size - 1, 1), 0.5)
        backwards = (layer % 2 == 1) & model.flag("ZigZag") ^ (not model.from_left)
        share, length, arch = np.where(backwards, 1 - share, share), max(layers), 0 * layer
    else:
        length = model.count("NodesPerArch", "parm2")
        arch, step = np.divmod(np.arange(model.nodes)[:: 1 if model.from_left else -1], length)
        share, scale = step / max(length - 1, 1), np.ones(model.nodes)
    angle = arc * (share - 0.5)
    width, gap = length + (length - 1) * math.sin(arc / 2), model.number("Gap")
    x = arch * (width + gap) + (length - 1) * np.sin(angle) * scale + length
    y = length * np.cos(angle)
    foot = y.min() if y.min() > 1 else 0
    nodes = _leaning(model, "ArchesSkew", x, 0 * x, y * scale * model.number("Height", default=1))
    return model.between_ends(nodes - xyz(0, foot), (arch.max() + 1) * (width + gap) - gap)


def candy_canes(model: Drawn) -> Nodes:
    length = model.count("NodesPerCane", "parm2")
    cane, step = np.divmod(np.arange(model.nodes), length)
    cane = cane if model.from_left else cane[-1] - cane
    step = alternating(step, length) if model.flag("AlternateNodes") else step
    width, height = length / 3, model.number("Height", default=1)
    foot, x, y = cane * (width + 2), np.zeros(model.nodes), step.astype(np.float64)
    if model.flag("CandyCaneSticks"):
        foot += width / 2
    else:
        upright = length * 2 // 3
        bend = math.pi * np.maximum(step - upright + 1, 0) / (length - upright)
        x = (1 - np.cos(bend)) * width / 2 * height
        y = np.minimum(step, upright - 1) + np.sin(bend) * width / 2
        if model.flag("CandyCaneReverse"):
            foot, x = foot + width, -x
    y = y * height * model.number("CandyCaneHeight", default=1)
    nodes = _leaning(model, "CandyCaneSkew", foot, x, y)
    return model.between_ends(nodes, (cane.max() + 1) * (width + 2) - 2)


def icicles(model: Drawn) -> Nodes:
    drop, step, size = in_groups(model.sizes("DropPattern") or [3, 4, 5, 4], model.strings[0])
    step = alternating(step, size) if model.flag("AlternateNodes") else step
    x = drop + (drop[-1] + 1) * np.arange(len(model.strings))[:, None]
    width = int(x.max())
    x = (x if model.from_left else width - x) if width else x + 0.5
    y = step * model.number("Height", default=1) + x * model.number("Shear")
    return model.between_ends(xyz(x, y), width)


def poly_line(model: Drawn) -> Nodes:
    points = _points(model)
    drop, step, size = in_groups(model.sizes("DropPattern") or [1], model.nodes)
    legs = [points[at : at + 2] for at in range(len(points) - 1)]
    curves = model.numbers("cPointData")
    for at, *handles in np.reshape(curves[: len(curves) // 7 * 7], (-1, 7)):
        if 0 <= at < len(legs):
            legs[int(at)] = _curve(
                points[int(at)], np.reshape(handles, (2, 3)), points[int(at) + 1]
            )
    if not legs:
        raise Unusable("it has only one point")
    if model.text("Seg1"):
        tops = np.concatenate([_on_leg(model, at, leg) for at, leg in enumerate(legs)])
    else:
        tops = along_path(np.concatenate(legs), (np.arange(drop[-1] + 1) + 0.5) / (drop[-1] + 1))
    if len(tops) <= drop[-1]:
        raise Unusable("its segments do not hold its nodes")
    step = alternating(step, np.abs(size)) if model.flag("AlternateNodes") else step
    hanging = xyz(0, -10 * model.number("ModelHeight", default=1) * step * np.sign(size))
    return _each_string_turned(model, _scaled(model, tops[drop] + hanging))


def multi_point(model: Drawn) -> Nodes:
    return _each_string_turned(model, _scaled(model, _points(model)))


def _points(model: Drawn) -> Nodes:
    numbers = model.numbers("PointData")[: 3 * model.count("NumPoints", default=2)]
    if len(numbers) < 3:
        raise Unusable("it has no points")
    return np.reshape(numbers[: len(numbers) // 3 * 3], (-1, 3))


def _scaled(model: Drawn, nodes: Nodes) -> Nodes:
    return nodes * model.vector("Scale{}", 1) + model.vector("WorldPos{}")


def _curve(start: Nodes, handles: Nodes, end: Nodes) -> Nodes:
    t, rest = _CURVE_STEPS, 1 - _CURVE_STEPS
    weights = np.hstack([rest**3, 3 * rest**2 * t, 3 * rest * t**2, t**3])
    return weights @ np.vstack([start, handles, end])


def _on_leg(model: Drawn, at: int, leg: Nodes) -> Nodes:
    drops = min(model.count(f"Seg{at + 1}", default=0), model.nodes)
    lead, next_lead = (_LEAD.get(model.text(f"Corner{at + n}"), 0.5) for n in (1, 2))
    return along_path(leg, (lead + np.arange(drops)) / (lead + drops - next_lead or 1))


def _leaning(model: Drawn, old_name: str, foot: Nodes, x: Nodes, y: Nodes) -> Nodes:
    """Each node is turned about its foot."""
    angle = math.radians(model.number(old_name, "Angle"))
    cos, sin = math.cos(angle), math.sin(angle)
    return xyz(foot + x * cos - y * sin, x * sin + y * cos)


def _each_string_turned(model: Drawn, nodes: Nodes) -> Nodes:
    if model.from_left:
        return nodes
    return np.concatenate([part[::-1] for part in np.split(nodes, np.cumsum(model.strings)[:-1])])
