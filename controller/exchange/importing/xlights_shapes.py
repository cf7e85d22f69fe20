"""Where the pixels of an xLights model hang, seen from the front as in its flat layout."""

from collections.abc import Callable

import numpy as np

from controller.exchange.importing import xlights_boxed_shapes as boxed
from controller.exchange.importing import xlights_line_shapes as lines
from controller.exchange.importing.patch import ImportedPatch, Unusable
from controller.exchange.importing.xlights_geometry import Drawn, Nodes
from controller.exchange.importing.xlights_models import Model
from controller.venue import limits
from controller.venue.faults import shown
from controller.venue.shapes import Places

_SHAPES: dict[str, Callable[[Drawn], Nodes]] = {
    "Arches": lines.arches,
    "Candy Canes": lines.candy_canes,
    "Circle": boxed.circle,
    "Custom": boxed.custom,
    "Icicles": lines.icicles,
    "Matrix": boxed.matrix,
    "MultiPoint": lines.multi_point,
    "Poly Line": lines.poly_line,
    "Single Line": lines.single_line,
    "Sphere": boxed.sphere,
    "Spinner": boxed.spinner,
    "Star": boxed.star,
    "Tree": boxed.tree,
    "Window Frame": boxed.window_frame,
    "Wreath": boxed.wreath,
}


def string_places(model: Model, patch: ImportedPatch) -> list[Places] | None:
    """For each of its strings, in the order of the channels. None leaves it to be laid out."""
    if model.element.get("WorldPosX") is None:
        patch.note("Shapes", "models that have no position in xLights are laid out in rows")
        return None
    # Strings may be numbered in another order than their nodes, and two may be the same nodes.
    parts = sorted(set(model.strings))
    drawn = Drawn(model.element, [part.nodes for part in parts])
    try:
        if model.kind == "Custom":
            drawn.nodes += parts[0].first
        places = _places(model, drawn, patch)[drawn.nodes - sum(drawn.strings) :]
    except Unusable as error:
        patch.note(shown(model.name), f"has no place on the map, because {error}")
        return None
    found = dict(zip(parts, np.split(places, np.cumsum(drawn.strings)[:-1]), strict=True))
    return [found[string] for string in model.strings]


def _places(model: Model, drawn: Drawn, patch: ImportedPatch) -> Places:
    if drawn.nodes > limits.PIXELS:
        raise Unusable("it is larger than a venue")
    if min(drawn.sizes("LayerSizes", "starSizes", "circleSizes"), default=1) < 0:
        raise Unusable("a layer has a size below 0")
    shape = _SHAPES.get(model.kind) if model.order else None
    if shape is None:
        patch.note(shown(model.name), "is a plain block on the map, where its shape is in xLights")
    with np.errstate(all="ignore"):
        places = (shape or boxed.block)(drawn)[:, :2] * np.array([1.0, -1.0])
    if len(places) != drawn.nodes:
        raise Unusable("its shape does not hold its nodes")
    if not (np.abs(places) <= limits.COORDINATE / 4).all():
        raise Unusable("it is too large or too far away")
    return places
