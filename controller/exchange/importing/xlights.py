"""An xLights show: the models of one controller, port by port."""

from bisect import bisect_right
from collections import defaultdict
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from controller.exchange.importing.matrices import area_of
from controller.exchange.importing.patch import (
    Grid,
    ImportedPatch,
    Line,
    Refusal,
    Stretch,
    Unusable,
)
from controller.exchange.importing.xlights_channels import Channels
from controller.exchange.importing.xlights_controllers import Controller, read_controllers
from controller.exchange.importing.xlights_models import Model, matrix_cells, name_of, read_model
from controller.exchange.importing.xlights_ports import Connection, read_connection
from controller.text import counted, printable
from controller.venue.faults import shown
from controller.venue.slots import Indices

STRINGS = 100_000

_Shares = dict[Controller, list[Model]]


class _Piece(NamedTuple):
    """One string of a model."""

    start: int
    name: str
    slots: Indices
    model: Model
    connection: Connection
    port: int


def read_show(networks: Element, layout: Element, wanted: str | None, patch: ImportedPatch) -> None:
    controllers = read_controllers(networks)
    models = _models(layout, patch)
    channels = Channels(models, controllers)
    for model, problem in channels.problems.items():
        patch.note(shown(model.name), f"left out, because {problem}")
    shares = _shares(channels, controllers, patch)
    controller = _choose(shares, wanted, patch)
    patch.origin = f"the xLights controller {shown(controller.name)}"
    patch.first_address = controller.first_address
    try:
        last = int(controller.slots(controller.end - 1, 1)[0])
    except Unusable as error:
        raise _refusal(
            f"Controller {shown(controller.name)}: {error}. Change that in xLights."
        ) from None
    patch.sequence_map = controller.sequence_map()
    if controller.outputs[-1].protocol == "DDP":
        patch.dark_slot = last + 1
    if controller.element.get("ActiveState") == "Inactive":
        patch.note(shown(controller.name), "is inactive in xLights, which sends it nothing")

    pieces: dict[Model, list[_Piece]] = {}
    for model in shares[controller]:
        try:
            pieces[model] = _pieces(model, channels.starts[model], controller, patch)
        except Unusable as error:
            patch.note(shown(model.name), f"left out, because {error}")
    lines = _lines([piece for each in pieces.values() for piece in each], patch)
    for model, own in pieces.items():
        _add_grids(model, [lines[id(piece)] for piece in own], patch)
    for other, theirs in shares.items():
        if other is not controller and theirs:
            subject = f"{shown(other.name)} ({counted(len(theirs), 'model')})"
            patch.note(subject, "left out, as another controller. Import each with --controller")


def _refusal(*lines: str) -> Refusal:
    return Refusal("\n".join(map(printable, lines)))


def _models(layout: Element, patch: ImportedPatch) -> list[Model]:
    models = []
    strings = 0
    for element in layout.iterfind("models/model"):
        try:
            models.append(read_model(element))
            strings += len(models[-1].strings)
        except Unusable as error:
            patch.note(shown(name_of(element)), f"left out, because {error}")
        if strings > STRINGS:
            raise Refusal(f"The show has more than {STRINGS:,} strings. Import a smaller copy.")
    return models


def _shares(channels: Channels, controllers: list[Controller], patch: ImportedPatch) -> _Shares:
    """A model belongs to every controller on which one of its strings starts."""
    shares: _Shares = {controller: [] for controller in controllers}
    ends = [controller.end for controller in controllers]
    for model, starts in channels.starts.items():
        owners = {bisect_right(ends, start) for start in starts} - {len(ends)}
        if not owners or model.element.get("Controller") == "No Controller":
            patch.note(shown(model.name), "left out, because it is on no controller's channels")
            continue
        for index in owners:
            shares[controllers[index]].append(model)
    return shares


def _choose(shares: _Shares, wanted: str | None, patch: ImportedPatch) -> Controller:
    used = [controller for controller, models in shares.items() if models]
    if not used:
        problem = "No controller of this show has a model"
        raise _refusal(*patch.notes, f"{problem}. Add one in xLights, give it models, and save.")
    found = used
    problem = "The show has several controllers"
    if wanted is not None:
        found = [each for each in used if each.name == wanted] or [
            each for each in used if each.name.casefold() == wanted.strip().casefold()
        ]
        problem = f"The show has no single controller {shown(wanted)} with models"
    if len(found) == 1:
        return found[0]
    listed = (f"  {shown(each.name)}: {counted(len(shares[each]), 'model')}" for each in used)
    raise _refusal(f"{problem}. Choose one of these with --controller NAME:", *listed)


def _pieces(
    model: Model, starts: list[int], controller: Controller, patch: ImportedPatch
) -> list[_Piece]:
    if not model.order:
        raise Unusable("it is not made of RGB or RGBW pixels")
    connection = read_connection(model, controller, patch)
    if not connection.port and model.element.get("ShadowModelFor"):
        raise Unusable("it is the shadow of another model and has no port")
    if model.order != "RGBW"[: model.width]:
        patch.note_sent_order(model.name, model.order, "xLights")
    pieces = []
    for index, (string, start) in enumerate(zip(model.strings, starts, strict=True)):
        name = f"{model.name}-{index + 1}" if len(starts) > 1 else model.name
        if not controller.first <= start < controller.end:
            patch.note(
                shown(name), "left out, because it starts outside this controller's channels"
            )
            continue
        patch.reserve(string.nodes)
        slots = controller.slots(start, string.nodes * model.width).reshape(-1, model.width)
        port = connection.port and connection.port + index // connection.strings_per_port
        if connection.cascades and index:
            port = 0
        pieces.append(_Piece(start, name, slots, model, connection, port))
    return pieces


def _lines(pieces: list[_Piece], patch: ImportedPatch) -> dict[int, Line]:
    """Adds a line for each port. Returns the line of each piece, by its id."""
    ports: dict[tuple[int, int], list[_Piece]] = defaultdict(list)
    # As in xLights, models follow one another on a port in the order of their channels.
    for number, piece in enumerate(sorted(pieces, key=lambda piece: piece.start)):
        ports[piece.port, piece.connection.remote if piece.port else number].append(piece)
    lines = {}
    for (port, _), chained in sorted(ports.items()):
        head = chained[0]
        line = Line(head.name, head.connection.chip, [], 8, head.connection.keys, port or None)
        patch.lines.append(line)
        if not port:
            patch.note(shown(head.name), "has no port of its own in xLights, so took a spare one")
        elif head.connection.remote:
            patch.note(shown(head.name), "the smart receiver is left out. Wire it to the board")
        pending = 0
        for piece in chained:
            lines[id(piece)] = line
            pending = _append(piece, line, pending, patch)
        if pending:
            patch.note(
                shown(chained[-1].name), "null pixels at the end are left out, and get no data"
            )
    return lines


def _append(piece: _Piece, line: Line, nulls: int, patch: ImportedPatch) -> int:
    """After `nulls` dark LEDs. Returns the number that follow it."""
    own = piece.connection
    if own.chip.colours != line.chip.colours:
        problem = f"its pixels have other colours than {shown(line.name)} on the same port"
        patch.note(shown(piece.name), f"left out, because {problem}. Later LEDs are out of step")
        return nulls
    mine, taken = {"chip": own.chip.name} | own.keys, {"chip": line.chip.name} | line.keys
    for key in mine | taken:
        if mine.get(key) != taken.get(key):
            patch.note(
                shown(piece.name),
                f"{key} {mine.get(key, 1)} became {taken.get(key, 1)}, as a chain has only one",
            )
    line.stretches.append(
        Stretch(piece.name, piece.slots, nulls + own.nulls, own.group, own.zigzag, own.reverse)
    )
    return own.end_nulls


def _add_grids(model: Model, lines: list[Line], patch: ImportedPatch) -> None:
    try:
        cells = matrix_cells(model) if lines else None
        if cells and (len(cells) != len(lines) or any(line.stretches[1:] for line in lines)):
            raise Unusable("it shares a port, or lies partly on another controller")
    except Unusable as error:
        patch.note(shown(model.name), f"imported as plain chains, because {error}")
        return
    if cells is None:
        if lines:
            patch.note("Shapes", "models keep every pixel, but the page draws them as plain chains")
    elif area_of(whole := np.concatenate(cells)):
        patch.grids.append(Grid(model.name, lines, whole))
    else:
        patch.grids += [
            Grid(line.name, [line], own) for line, own in zip(lines, cells, strict=True)
        ]
        remark = "became a matrix for each string, as its strings do not form one snake"
        patch.note(shown(model.name), remark)
