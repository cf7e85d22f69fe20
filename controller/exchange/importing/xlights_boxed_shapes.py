"""The xLights models that are drawn about a middle, then scaled and turned."""

import math
import re

import numpy as np

from controller.exchange.importing.patch import Unusable
from controller.exchange.importing.xlights_geometry import (
    Counts,
    Drawn,
    Nodes,
    along_path,
    alternating,
    in_groups,
    xyz,
)

_MOST_STAR_POINTS = 100


def _strands(model: Drawn, vertical: bool) -> tuple[Counts, Counts, int, int]:
    """Each node's column and row from the bottom left, and how many there are of both."""
    per_string = min(model.count("StrandsPerString", "parm3"), model.strings[0])
    length, count = model.strings[0] // per_string, per_string * len(model.strings)
    strand, step = np.divmod(np.arange(model.nodes), length)
    if model.flag("AlternateNodes"):
        step = alternating(step, length)
    elif not model.flag("NoZig"):
        step = np.where(strand % per_string % 2, length - 1 - step, step)
    x, y, width, height = (
        (strand, step, count, length) if vertical else (step, strand, length, count)
    )
    x = x if model.from_left else width - 1 - x
    return x, y if model.from_bottom else height - 1 - y, width, height


def matrix(model: Drawn) -> Nodes:
    vertical = model.text("DisplayAs") == "Vert Matrix" or model.flag("Vertical")
    x, y, width, height = _strands(model, vertical)
    return model.in_box(xyz(x - width // 2, y - height // 2))


def tree(model: Drawn) -> Nodes:
    x, y, width, height = _strands(model, model.text("StrandDir") != "Horizontal")
    up = y / (height - 1) if height > 1 else np.full(len(y), 0.5)
    style = model.text("DisplayAs").removeprefix("Tree").strip()
    style = style or {"1": "Flat", "2": "Ribbon"}.get(model.text("TreeType"), "")
    degrees = (
        int(style) if re.fullmatch("[0-9]{1,3}", style) else model.count("TreeDegrees", default=360)
    )
    if style in ("Flat", "Ribbon"):
        foot = 4 if style == "Flat" else 5
        return model.in_box(
            xyz((x + 0.5 - width / 2) * (foot + (0.9 - foot) * up), (up - 0.5) * 2 * height)
        )
    ratio = model.number("TreeBottomTopRatio", default=6) or 1
    wide = 3 * height / 1.8 / 2
    foot_radius, top_radius = (wide, wide / ratio) if ratio > 0 else (wide / -ratio, wide)
    gaps = width - 1 if degrees < 350 and width > 1 else width
    angle = np.radians(degrees * (x / gaps - 0.5) + model.number("TreeRotation", default=3))
    if turns := model.number("TreeSpiralRotations"):
        # The nodes are evenly spaced, so the wide turns take more of them.
        heights = np.linspace(0, 1, 11)
        radii = foot_radius + (top_radius - foot_radius) * heights[:-1]
        lengths = np.append(0, np.hypot(math.tau * radii * turns, height).cumsum())
        up = np.interp(up, lengths / lengths[-1], heights)
        angle += math.tau * turns * up
    radius = foot_radius + (top_radius - foot_radius) * up
    nodes = xyz(radius * np.sin(angle), (up - 0.5) * 3 * height, radius * np.cos(angle))
    return model.in_box(nodes, model.number("TreePerspective", default=0.2))


def sphere(model: Drawn) -> Nodes:
    x, y, width, height = _strands(model, vertical=True)
    gap = math.radians(360 - model.number("Degrees", default=360))
    around = math.pi / 2 - gap / 2 + x * (gap - math.tau - gap / width) / width
    south = model.number("StartLatitude", default=-86)
    north = model.number("EndLatitude", default=86)
    down = np.radians(south - 90 + (north - south) * y / max(height - 1, 1))
    nodes = xyz(np.cos(around) * np.sin(down), np.cos(down), np.sin(around) * np.sin(down))
    if model.count("versionNumber") < 8:  # xLights rescales those of older files
        return model.in_box(nodes * height / 3.6 / np.array([1.8, 1, 1.8]), 0.1)
    return model.in_box(nodes * max(width, height) / 3.6, 0.1)


def circle(model: Drawn) -> Nodes:
    layers = model.sizes("circleSizes") or model.sizes("LayerSizes")[::-1] or [model.nodes]
    layer, step, size = in_groups(layers, model.nodes)
    inwards = layer % len(layers) / max(len(layers) - 1, 1)
    if model.text("InsideOut") == "1" and layers[1:]:
        inwards = 1 - inwards
    hole = model.number("centerPercent", "parm3") / 100
    radius = min(max(layers), model.nodes) / 2 * (1 - inwards * (1 - hole))
    angle = math.tau * step / size - math.pi * (model.text("StartSide") == "B")
    return model.in_box(_polar(radius, angle if model.from_left else -angle))


def wreath(model: Drawn) -> Nodes:
    way = 1 if model.from_left == model.from_bottom else -1
    turns = 0.5 * model.from_bottom + way * np.arange(model.nodes) / model.nodes
    return model.in_box(_polar(model.nodes // 2, math.tau * turns))


def star(model: Drawn) -> Nodes:
    tips = min(max(2, model.count("StarPoints", "parm3", default=5)), _MOST_STAR_POINTS)
    layers = model.sizes("starSizes", "LayerSizes")  # from the inside
    layers = layers if layers[1:] else [model.nodes]
    start = model.text("StarStartLocation") or (
        ("Bottom Ctr" if model.from_bottom else "Top Ctr")
        + ("-CW" if model.from_left == model.from_bottom else "-CCW")
    )
    corners = np.arange(2 * tips + 1)
    first = 0 if "Top" in start else math.pi
    if "Top" not in start and "Bottom Ctr" not in start and tips % 2:
        first += math.pi / tips * (1 if "Left" in start else -1)
    angles = first + corners * math.pi / tips * (-1 if "-CCW" in start else 1)
    is_tip = corners % 2 == ("Bottom Ctr" in start)
    outline = _polar(
        np.where(is_tip, 1, 1 / max(1, model.number("starRatio", default=2.618034))), angles
    )

    width = max(1 + int(size * (2 - (n + 1) / len(layers))) for n, size in enumerate(layers))
    hole = model.number("starCenterPercent", default=-1) / 100
    radii = np.linspace(1, hole if hole >= 0 else 1 / len(layers), len(layers)) * width / 2
    if "Inside" in start:
        layers, radii = layers[::-1], radii[::-1]
    layer, step, size = in_groups(layers[::-1], model.nodes)
    return model.in_box(along_path(outline, step / size) * radii[layer % len(layers), None])


def spinner(model: Drawn) -> Nodes:
    length = model.count("NodesPerArm", "parm2")
    arm, step = np.divmod(np.arange(model.nodes), length)
    if model.flag("Alternate"):
        step = alternating(step, length)
    else:
        inwards = (arm % 2 == 1) & model.flag("ZigZag") ^ model.from_bottom
        step = np.where(inwards, length - 1 - step, step)
    arc, arms = model.number("Arc", default=360), int(arm[-1]) + 1
    turn = arc / (arms - 1 if arc < 360 and arms > 1 else arms) * (1 if model.from_left else -1)
    radius = 0.5 + step + model.number("Hollow", default=20) * length / 50
    return model.in_box(_polar(radius, np.radians(180 - model.number("StartAngle") - arm * turn)))


def window_frame(model: Drawn) -> Nodes:
    top, side, bottom = (
        model.count(f"{edge}Nodes", f"parm{number}", default=0)
        for number, edge in enumerate(("Top", "Side", "Bottom"), 1)
    )
    x, y = max(top, bottom) / 2 + 1, (side - 1) / 2
    clockwise = model.text("Rotation") in ("", "CW", "Clockwise")
    # Clockwise from the bottom left. The corners belong to the first edge and the one opposite.
    corners = xyz([-x, -x, x, x, -x], [-y, y, y, -y, -y])
    corner = [[2, 3], [1, 0]][model.from_left][model.from_bottom]
    first = corner if clockwise else (corner - 1) % 4
    counts = [side - 2, top + 2, side - 2, bottom + 2] if first % 2 else [side, top, side, bottom]
    edges = []
    for turn in range(4):
        edge = (first + (turn if clockwise else -turn)) % 4
        inset, count = turn % 2, max(0, counts[edge])
        nodes = np.linspace(corners[edge], corners[edge + 1], count + 2 * inset)
        edges.append(nodes[inset : inset + count][:: 1 if clockwise else -1])
    return model.in_box(np.concatenate(edges)[: model.nodes])


def custom(model: Drawn) -> Nodes:
    """A node in several cells is at their middle, and an unused one between its neighbours."""
    if packed := model.text("CustomModelCompressed"):
        found = re.findall(r"([0-9]{1,9}),([0-9]{1,9}),([0-9]{1,9})(?:,([0-9]{1,9}))?", packed)
        cells = [[int(each or 0) for each in cell] for cell in found]
    else:
        cells = [
            [int(cell), row, column, layer]
            for layer, rows in enumerate(model.text("CustomModel").split("|"))
            for row, columns in enumerate(rows.split(";"))
            for column, cell in enumerate(columns.split(","))
            if re.fullmatch(" *[0-9]{1,9} *", cell)
        ]
    if not (cells := [cell for cell in cells if cell[0]]):
        raise Unusable("its grid cannot be read")
    numbers, rows, columns, layers = np.array(cells).T
    spots = xyz(columns, -rows, -layers)
    spots -= (spots.min(axis=0) + spots.max(axis=0)) / 2
    used, which, times = np.unique(numbers, return_inverse=True, return_counts=True)
    wanted = np.arange(model.nodes) + 1
    return model.in_box(
        xyz(*(np.interp(wanted, used, np.bincount(which, side) / times) for side in spots.T))
    )


def block(model: Drawn) -> Nodes:
    """In place of a shape that is not known."""
    width = math.ceil(math.sqrt(model.nodes))
    y, x = np.divmod(np.arange(model.nodes), width)
    size = model.count("CubeWidth", "parm1") if model.text("DisplayAs") == "Cube" else width
    return model.in_box(xyz(x - x.max() / 2, y - y.max() / 2) * size / width)


def _polar(radius: Nodes | float, angle: Nodes) -> Nodes:
    """Clockwise from the top."""
    return xyz(radius * np.sin(angle), radius * np.cos(angle))
