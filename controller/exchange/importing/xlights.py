"""An xLights show: the models of one controller, port by port."""

from bisect import bisect_right
from collections import defaultdict
from xml.etree.ElementTree import Element

import numpy as np

from controller.exchange.importing.matrices import area_of
from controller.exchange.importing.patch import Grid, ImportedPatch, Line, Refusal, Unusable
from controller.exchange.importing.xlights_addresses import CHOSEN_SIZE, Addresses
from controller.exchange.importing.xlights_channels import model_channels
from controller.exchange.importing.xlights_controllers import (
    NO_CONTROLLER,
    Controller,
    Networks,
    merged,
    read_networks,
)
from controller.exchange.importing.xlights_lines import Lines, Piece
from controller.exchange.importing.xlights_models import Model, matrix_cells, name_of, read_model
from controller.exchange.importing.xlights_ports import Connection
from controller.text import counted, printable, ranges
from controller.venue.faults import shown

STRINGS = 100_000

_Shares = dict[Controller, list[Piece]]
"""What each controller has, for those that have anything."""


def read_show(root: Element, layout: Element, wanted: str | None, patch: ImportedPatch) -> None:
    networks = read_networks(root)
    channels = model_channels(_models(layout, patch), networks, patch)
    nobody = Controller(NO_CONTROLLER, Element(""))
    shares = _shares(_pieces(channels, patch), networks, nobody)
    chosen = _choose(shares, nobody, wanted, patch)
    entries = [each for each in chosen if each is not nobody] or [nobody]
    controller = merged(entries) if entries[1:] else entries[0]
    patch.origin = f"the xLights controller {shown(controller.name)}"
    if controller is nobody:
        patch.origin = "the xLights models that have no controller"
    if any(each.element.get("ActiveState") == "Inactive" for each in entries):
        patch.note(shown(controller.name), "is inactive in xLights, which sends it nothing")

    unassigned = shares[nobody] if nobody in chosen else []
    pieces = _strings([piece for each in chosen for piece in shares[each]], controller, patch)
    try:
        addresses = Addresses(controller.outputs, _unsent(controller, pieces, unassigned), networks)
        lines = Lines(controller.element, addresses, patch)
    except Unusable as error:
        problem = f"Controller {shown(controller.name)}: {error}. Change that in xLights."
        raise _refusal(problem) from None
    patch.first_address = addresses.first_address
    patch.sequence_map = addresses.sequence_map()
    patch.dark_slot = addresses.after_ddp or patch.dark_slot
    if addresses.chosen:
        first, last = addresses.chosen
        patch.note(
            "Addresses",
            "xLights does not send all these models by E1.31, Art-Net or DDP, so their addresses "
            f"were chosen: universe {ranges(range(first, last + 1))}, of {CHOSEN_SIZE} channels. "
            "Sequences play as they are. To send live, set up E1.31 as [[shows.map]] shows",
        )
    for box in _boxes(pieces, unassigned, controller):
        lines.add(box)

    imported: dict[Model, list[Line]] = defaultdict(list)
    for piece in pieces:
        if piece in lines.of:
            imported[piece.model].append(lines.of[piece])
    for model, own in imported.items():
        _add_grids(model, own, patch)
    if controller is not nobody:
        for piece in unassigned:
            if piece in lines.of:
                remark = "is on no controller in xLights. To leave it out, give --controller"
                patch.note(shown(piece.name), remark)
    for other, theirs in shares.items():
        if other not in chosen:
            subject = f"{shown(other.name)} ({_count(theirs)})"
            if any(piece.model.order for piece in theirs):
                remark = "left out, as another controller. Import each with --controller"
            else:
                remark = "left out, as a controller without pixels"
            patch.note(subject, remark)


def _refusal(*lines: str) -> Refusal:
    return Refusal("\n".join(map(printable, lines)))


def _count(pieces: list[Piece]) -> str:
    return counted(len({piece.model for piece in pieces}), "model")


def _models(layout: Element, patch: ImportedPatch) -> list[Model]:
    models: dict[str, Model] = {}
    strings = 0
    for element in layout.iterfind("models/model"):
        name = name_of(element)
        if models.pop(name, None):
            patch.note(shown(name), "occurs twice. As in xLights, the later one counts")
        try:
            models[name] = read_model(element)
            strings += len(models[name].strings)
        except Unusable as error:
            patch.note(shown(name), f"left out, because {error}")
        if strings > STRINGS:
            raise Refusal(f"The show has more than {STRINGS:,} strings. Import a smaller copy.")
    return list(models.values())


def _pieces(channels: dict[Model, list[range]], patch: ImportedPatch) -> list[Piece]:
    pieces = []
    for model, strings in channels.items():
        try:
            connection = Connection(model)
        except Unusable as error:
            patch.note(shown(model.name), f"left out, because {error}")
            continue
        step = connection.strings_per_port
        parts = [strings[first : first + step] for first in range(0, len(strings), step)]
        for number, (part, socket) in enumerate(zip(parts, connection.sockets(), strict=False), 1):
            name = f"{model.name}-{number}" if parts[1:] else model.name
            pieces.append(Piece(name, model, connection, socket, part))
    return pieces


def _shares(pieces: list[Piece], networks: Networks, nobody: Controller) -> _Shares:
    """A piece belongs to the controller on whose channels it starts."""
    ends = [
        (out.end, each) for each in networks.controllers for out in each.outputs if out.channels
    ]
    ends.sort(key=lambda entry: entry[0])
    shares: _Shares = {each: [] for each in (*networks.controllers, nobody)}
    for piece in pieces:
        at = bisect_right(ends, piece.start, key=lambda entry: entry[0])
        has_none = at == len(ends) or piece.model.has_no_controller
        shares[nobody if has_none else ends[at][1]].append(piece)
    return {controller: own for controller, own in shares.items() if own}


def _choose(
    shares: _Shares, nobody: Controller, wanted: str | None, patch: ImportedPatch
) -> list[Controller]:
    """The entries of one controller. Unless one is named, the models that have none come too."""
    if not shares:
        raise _refusal(*patch.notes, "The show has no usable model. Add one in xLights, and save.")
    offered = [each for each, own in shares.items() if any(piece.model.order for piece in own)]
    if wanted is None:
        found = [each for each in offered if each is not nobody]
        if len({each.address or each for each in found}) <= 1:
            return [each for each in shares if each in found or each is nobody] or [*shares][:1]
        problem = "The show has several controllers"
    else:
        loose = wanted.strip().casefold()
        by_name = [each for each in shares if each.name == wanted] or [
            each for each in shares if each.name.casefold() == loose
        ]
        if len(by_name) == 1:
            return by_name
        if by_address := [each for each in shares if loose and each.address.casefold() == loose]:
            return by_address
        problem = f"The show has no single controller {shown(wanted)} with models"
    listed = (f"  {shown(each.name)}: {_count(shares[each])}" for each in offered or shares)
    raise _refusal(f"{problem}. Choose one of these with --controller NAME:", *listed)


def _strings(pieces: list[Piece], controller: Controller, patch: ImportedPatch) -> list[Piece]:
    """Those that can be on a data line."""
    # Beside a network controller's pixel ports, a serial one feeds DMX fixtures and the like.
    has_pixel_ports = any(output.is_received for output in controller.outputs)
    kept = []
    for piece in pieces:
        model, connection = piece.model, piece.connection
        if not connection.is_string or (connection.is_serial and has_pixel_ports):
            problem = f"it is connected by {shown(connection.protocol)}, and not to a pixel port"
        elif connection.is_serial and not model.order:
            problem = "it is not made of RGB or RGBW pixels"
        elif not connection.port and model.element.get("ShadowModelFor"):
            problem = "it is the shadow of another model and has no port"
        else:
            kept.append(piece)
            continue
        patch.note(shown(model.name), f"left out, because {problem}")
    return kept


def _boxes(
    pieces: list[Piece], unassigned: list[Piece], controller: Controller
) -> list[list[Piece]]:
    """Sets of pieces for which one port number means one port; the controller's own first."""
    # A Null or serial controller may be a mere placeholder, with models that run past its end.
    is_open_ended = bool(controller.outputs) and not controller.outputs[-1].is_received
    strangers = {p for p in unassigned if p.model.has_no_controller or not is_open_ended}
    boxes: dict[str | None, list[Piece]] = {None: []}
    for piece in pieces:
        box = piece.model.element.get("Controller", "") if piece in strangers else None
        boxes.setdefault(box, []).append(piece)
    return list(boxes.values())


def _unsent(controller: Controller, pieces: list[Piece], unassigned: list[Piece]) -> range:
    """The channels that need an address although xLights may not send them to one."""
    firsts = [output.first for output in controller.outputs if not output.is_received]
    if firsts or not controller.outputs:
        needy = pieces
    else:
        needy = [piece for piece in unassigned if piece.model.order]
    if not needy:
        return range(0)
    first = min(firsts or [piece.start for piece in needy]) if controller.outputs else 0
    # A model that is no pixel may be rounded up to one.
    stop = max(piece.stop + (0 if piece.model.order else 3) for piece in needy)
    return range(min(first, *(piece.start for piece in needy)), stop)


def _add_grids(model: Model, lines: list[Line], patch: ImportedPatch) -> None:
    try:
        cells = matrix_cells(model)
        if cells and (len(cells) != len(lines) or any(line.stretches[1:] for line in lines)):
            raise Unusable("it shares a port, or lies partly on another controller")
    except Unusable as error:
        patch.note(shown(model.name), f"imported as plain chains, because {error}")
        return
    if cells is None:
        patch.note("Shapes", "models keep every pixel, but the page draws them as plain chains")
    elif area_of(whole := np.concatenate(cells)):
        patch.grids.append(Grid(model.name, lines, whole))
    else:
        patch.grids += [
            Grid(line.name, [line], own) for line, own in zip(lines, cells, strict=True)
        ]
        remark = "became a matrix for each string, as its strings do not form one snake"
        patch.note(shown(model.name), remark)
