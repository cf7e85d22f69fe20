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


class Shapes:
    """Works out each model once, and only if it is imported."""

    def __init__(self, patch: ImportedPatch) -> None:
        self._patch = patch
        self._found: dict[Model, list[Places] | None] = {}
        self._nodes = 0

    def places(self, model: Model, first: int, strings: int, pixels: int) -> Places:
        """Of some of its strings, in the order of their channels; NaN if they are not known."""
        if model not in self._found:
            self._found[model] = self._of_strings(model)
        if found := self._found[model]:
            if len(places := np.concatenate(found[first : first + strings])) == pixels:
                return places
            self._note(model, "its start channels cut it elsewhere than its strings")
        return np.full((pixels, 2), np.nan)

    def _of_strings(self, model: Model) -> list[Places] | None:
        if model.element.get("WorldPosX") is None:
            self._patch.note("Shapes", "models that have no position in xLights get no place")
            return None
        # Strings may be numbered in another order than their nodes, and two may be the same nodes.
        parts = sorted(set(model.strings))
        drawn = Drawn(model.element, [part.nodes for part in parts])
        skipped = parts[0].first if model.kind == "Custom" else 0
        drawn.nodes += skipped
        self._nodes += drawn.nodes
        try:
            if self._nodes > limits.PIXELS:
                raise Unusable(f"the models have more than {limits.PIXELS:,} nodes")
            places = _places(model, drawn, self._patch)[skipped:]
        except Unusable as error:
            self._note(model, str(error))
            return None
        found = dict(zip(parts, np.split(places, np.cumsum(drawn.strings)[:-1]), strict=True))
        return [found[string] for string in model.strings]

    def _note(self, model: Model, reason: str) -> None:
        self._patch.note(shown(model.name), f"has no place on the map, because {reason}")


def _places(model: Model, drawn: Drawn, patch: ImportedPatch) -> Places:
    if min(drawn.sizes("LayerSizes", "starSizes", "circleSizes"), default=1) < 0:
        raise Unusable("a layer has a size below 0")
    shape = _SHAPES.get(model.kind)
    if shape is None:
        patch.note(shown(model.name), "is a plain block on the map, as its shape is not imported")
    with np.errstate(all="ignore"):
        places: Places = (shape or boxed.block)(drawn)[:, :2] * np.array([1.0, -1.0])
    if len(places) != drawn.nodes:
        raise Unusable("its shape does not hold its nodes")
    if not (np.abs(places) <= limits.COORDINATE / 4).all():
        raise Unusable("it is too large or too far away")
    return places
