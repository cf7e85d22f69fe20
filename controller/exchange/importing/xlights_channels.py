"""Start channels: N, output:N, !Controller:N, #universe:N, #address:universe:N, >Model:N and
@Model:N."""

from contextlib import suppress
from graphlib import CycleError, TopologicalSorter

from controller.exchange.importing.patch import ImportedPatch, Unusable
from controller.exchange.importing.xlights_controllers import Networks
from controller.exchange.importing.xlights_models import Model, divide
from controller.exchange.importing.xml_file import whole
from controller.venue.faults import shown
from protocols.wire.packets import SLOTS

_AFTER_MODEL = (">", "<", "@")
_LARGEST_MODEL = 1_000_000_000
_APART = 2**48
"""Models that count from something unknown are first laid out at a multiple of this."""
_MARGIN = _APART // 2
"""Room for start channels that count backwards."""


def model_channels(
    models: list[Model], networks: Networks, patch: ImportedPatch
) -> dict[Model, list[range]]:
    """The channels of each string of each model, counted through the show from 0."""
    resolver = _Resolver(networks, patch)
    named = {model.name: model for model in models}
    sorter: TopologicalSorter[Model] = TopologicalSorter()
    for model in models:
        others = (_target(text) for text in _texts(model) if text.startswith(_AFTER_MODEL))
        sorter.add(model, *(named[name] for name in others if name in named and name != model.name))
    # The sorter still yields every model that a circle does not hold up.
    with suppress(CycleError):
        sorter.prepare()
    problems = dict.fromkeys(models, "its start channel depends on a circle of models")
    found = {}
    while ready := sorter.get_ready():
        for model in ready:
            try:
                found[model] = resolver.resolve(model)
                del problems[model]
            except Unusable as error:
                problems[model] = str(error)
        sorter.done(*ready)
    for model, problem in problems.items():
        patch.note(shown(model.name), f"left out, because {problem}")
    return _packed(found, networks.end, patch)


class _Resolver:
    def __init__(self, networks: Networks, patch: ImportedPatch) -> None:
        self._networks = networks
        self._patch = patch
        self._spans: dict[str, range] = {}
        self._unknown: dict[str, int] = {}

    def resolve(self, model: Model) -> list[range]:
        width = model.width
        starts = [self._channel(text, model) for text in _texts(model)]
        if len(starts) == 1:
            starts = [starts[0] + string.first * width for string in model.strings]
        lengths = [string.nodes * width for string in model.strings]
        if sum(lengths) > _LARGEST_MODEL:
            raise Unusable(f"it has more than {_LARGEST_MODEL:,} channels")
        if model.kind == "Custom" and len(starts) > 1:
            # Its nodes lie in one run from the lowest start; the others only say where to cut it.
            nodes = max(string.first + string.nodes for string in model.strings)
            cuts = [(start - min(starts)) // width for start in starts]
            if max(cuts) < nodes:
                lengths = [string.nodes * width for string in divide(nodes, cuts)]
        if len({start // _APART for start in starts}) > 1:
            raise Unusable("one of its start channels names nothing that is known")
        strings = [range(a, a + length) for a, length in zip(starts, lengths, strict=True)]
        first = min(starts) + model.first_node * width
        self._spans[model.name] = range(first, max(string.stop for string in strings))
        return strings

    def _channel(self, text: str, model: Model) -> int:
        head, _, tail = text.rpartition(":")
        lowest = -100_000_000 if text.startswith(_AFTER_MODEL) else 1
        base = self._base(head)
        if base is None or not text:
            if self._networks.controllers and not model.has_no_controller:
                raise Unusable(f"its start channel {shown(text)} {_why_unknown(text)}")
            base = self._place_for(head or model.name)
        if head.isdecimal() and head != "1" and head not in self._networks.bases:
            remark = "counts from an output that the show lacks, so from channel 1, as in xLights"
            self._patch.note(shown(model.name), remark)
        channel = base + whole(tail if text else "1", "start channel", lowest) - 1
        if channel < 0:
            raise Unusable(f"its start channel {shown(text)} lies before channel 1")
        return channel

    def _base(self, head: str) -> int | None:
        if head.startswith(_AFTER_MODEL):
            span = self._spans.get(head[1:].strip())
            return None if span is None else span.start if head[0] == "@" else span.stop
        if head.startswith("#"):
            parts = [part.strip() for part in head[1:].split(":")]
            head = "#" + ":".join([*parts[:-1], str(whole(parts[-1], "start universe"))])
        elif head.startswith("!"):
            head = f"!{head[1:].strip()}"
        return self._networks.bases.get(head, 0 if not head or head.isdecimal() else None)

    def _place_for(self, head: str) -> int:
        """Far from all else, so that models which count from the same thing keep their order."""
        offset = 0
        if head.startswith("#"):
            host, _, universe = head[1:].rpartition(":")
            head, offset = f"#{host}", whole(universe, "start universe") * SLOTS
        return self._unknown.setdefault(head, (len(self._unknown) + 1) * _APART) + offset + _MARGIN


def _packed(
    found: dict[Model, list[range]], end: int, patch: ImportedPatch
) -> dict[Model, list[range]]:
    """With the models that count from something unknown moved to just after all the others."""
    groups: dict[int, list[Model]] = {}
    for model, strings in found.items():
        groups.setdefault(strings[0].start // _APART, []).append(model)
    for group, models in sorted(groups.items()):
        if group:
            shift = end - min(string.start for model in models for string in found[model])
            for model in models:
                found[model] = [range(a.start + shift, a.stop + shift) for a in found[model]]
                patch.note(
                    shown(model.name),
                    "has no start channel that the show explains, so took the next free ones. "
                    "Its sequences may have it elsewhere",
                )
        end = max(end, *(string.stop for model in models for string in found[model]))
    return found


def _why_unknown(text: str) -> str:
    if text.startswith(_AFTER_MODEL):
        return "follows a model that is missing or was left out"
    return "names no controller or universe of this show"


def _target(text: str) -> str:
    return text[1:].rpartition(":")[0].strip()


def _texts(model: Model) -> list[str]:
    """One start channel for each string, or one for them all."""
    element = model.element
    if element.get("Advanced", "").strip() == "1":
        own = [element.get(f"String{n + 1}", "").strip() for n in range(len(model.strings))]
        if all(own):
            return own
    return [element.get("StartChannel", "1").strip()]
