"""Start channels: N, !Controller:N, #universe:N, #address:universe:N, >Model:N and @Model:N."""

from contextlib import suppress
from graphlib import CycleError, TopologicalSorter

from controller.exchange.importing.patch import Unusable
from controller.exchange.importing.xlights_controllers import Controller, Output
from controller.exchange.importing.xlights_models import Model
from controller.exchange.importing.xml_file import whole
from controller.venue.faults import shown

_AFTER_MODEL = (">", "<", "@")


class Channels:
    """Where each string of each model starts, in channels of the show from 0."""

    def __init__(self, models: list[Model], controllers: list[Controller]) -> None:
        self.starts: dict[Model, list[int]] = {}
        self.problems = dict.fromkeys(models, "its start channel depends on a circle of models")
        self._spans: dict[str, tuple[int, int]] = {}
        self._controllers = {each.name: each for each in reversed(controllers)}
        self._outputs: dict[tuple[str, int], Output] = {}
        for controller in controllers:
            for output in controller.outputs:
                for host in ("", output.host, controller.element.get("IP", "")):
                    self._outputs.setdefault((host, output.universe), output)

        named = {model.name: model for model in models}
        sorter: TopologicalSorter[Model] = TopologicalSorter()
        for model in models:
            others = (_target(text) for text in _texts(model) if text.startswith(_AFTER_MODEL))
            sorter.add(
                model, *(named[name] for name in others if name in named and name != model.name)
            )
        # The sorter still yields every model that the circle does not hold up.
        with suppress(CycleError):
            sorter.prepare()
        while ready := sorter.get_ready():
            for model in ready:
                try:
                    self._resolve(model)
                    del self.problems[model]
                except Unusable as error:
                    self.problems[model] = str(error)
                    self._spans.pop(model.name, None)
            sorter.done(*ready)

    def _resolve(self, model: Model) -> None:
        texts = _texts(model)
        starts: list[int] = []
        for index, string in enumerate(model.strings):
            if index < len(texts):
                start = self._channel(texts[index]) + (len(texts) == 1) * string.first * model.width
            else:
                start = starts[0] + (string.first - model.strings[0].first) * model.width
            starts.append(start)
            first, end = self._spans.get(model.name, (start, start))
            self._spans[model.name] = (
                min(first, start),
                max(end, start + string.nodes * model.width),
            )
        self.starts[model] = starts

    def _channel(self, text: str) -> int:
        problem = f"its start channel {shown(text)} names nothing that is known"
        head, _, tail = text.rpartition(":")
        number = whole(tail, "start channel", -100_000_000 if text.startswith(_AFTER_MODEL) else 1)
        base = None
        if not head:
            base = 0
        elif head.startswith(_AFTER_MODEL) and (span := self._spans.get(_target(text))):
            base = span[0] if head[0] == "@" else span[1]
        elif head[0] == "!" and (controller := self._controllers.get(_target(text))):
            base = controller.first
        elif head[0] == "#":
            host, _, universe = head[1:].rpartition(":")
            output = self._outputs.get((host.strip(), whole(universe, "start universe")))
            base = output.first if output else None
        if base is None or base + number < 1:
            raise Unusable(problem)
        return base + number - 1


def _target(text: str) -> str:
    return text[1:].rpartition(":")[0].strip()


def _texts(model: Model) -> list[str]:
    """One start channel for each string, or one for them all."""
    element = model.element
    own = [element.get(f"String{n + 1}", "").strip() for n in range(len(model.strings))]
    if element.get("Advanced", "").strip() == "1" and all(own):
        return own
    return [element.get("StartChannel", "1").strip()]
