"""From the strings on an xLights controller's ports to lines of LEDs, by xLights' own rules."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise
from xml.etree.ElementTree import Element

import numpy as np

from controller.exchange.importing.patch import ImportedPatch, Line, Stretch, Unusable
from controller.exchange.importing.xlights_addresses import Addresses
from controller.exchange.importing.xlights_models import Model
from controller.exchange.importing.xlights_ports import (
    Connection,
    Settings,
    Socket,
    default_settings,
    output_keys,
)
from controller.venue.faults import shown
from outputs.chips import Chip

_NEVER_JOIN = (
    "Experience Lights",
    "FPP",
    "Hanson Electronics",
    "KulpLights",
    "MICROCYB",
    "ScottNation",
    "Wallys Lights",
)
"""Vendors to whose controllers xLights uploads each model with its own settings."""


@dataclass(frozen=True, eq=False)
class Piece:
    """What one model has on one port."""

    name: str
    model: Model
    connection: Connection
    socket: Socket
    channels: list[range]

    @property
    def start(self) -> int:
        return min(each.start for each in self.channels)

    @property
    def stop(self) -> int:
        return max(each.stop for each in self.channels)


class Lines:
    """Adds a line to the patch for each port that has pixels. Raises `Unusable`."""

    def __init__(self, controller: Element, addresses: Addresses, patch: ImportedPatch) -> None:
        self.of: dict[Piece, Line] = {}
        """The line of each piece that was imported as pixels."""
        self._default = default_settings(controller)
        self._joins = controller.get("Vendor", "").strip() not in _NEVER_JOIN
        self._addresses = addresses
        self._patch = patch

    def add(self, pieces: list[Piece]) -> None:
        ports: dict[tuple[bool, Socket, int], list[Piece]] = defaultdict(list)
        for number, piece in enumerate(sorted(pieces, key=lambda piece: piece.start)):
            # Serial port 1 is not pixel port 1, and pieces without a port share none.
            alone = 0 if piece.socket.port else number
            ports[piece.connection.is_serial, piece.socket, alone].append(piece)
        for _, plugged in sorted(ports.items()):
            self._add_port(self._without_overlaps(plugged))

    def _without_overlaps(self, pieces: list[Piece]) -> list[Piece]:
        """In the order of their channels. xLights adds them by name, and of two that overlap it
        keeps the one that starts first, or else the longer."""
        kept: list[Piece] = []

        def drop(piece: Piece, other: Piece) -> None:
            problem = f"its channels overlap those of {shown(other.name)} on the same port"
            self._patch.note(shown(piece.name), f"left out, as in xLights, because {problem}")

        for piece in sorted(pieces, key=lambda piece: piece.model.name):
            at = bisect_right(kept, piece.start, key=lambda each: each.start)
            if at and (before := kept[at - 1]).stop > piece.start:
                if before.start < piece.start or before.stop >= piece.stop:
                    drop(piece, before)
                    continue
                at -= 1
            while at < len(kept) and kept[at].start < piece.stop:
                drop(kept.pop(at), piece)
            kept.insert(at, piece)
        return kept

    def _add_port(self, pieces: list[Piece]) -> None:
        chips: dict[Piece, Chip] = {}
        problems: dict[Piece, str] = {}
        for piece in pieces:
            try:
                chips[piece] = piece.connection.chip(self._patch)
            except Unusable as error:
                problems[piece] = str(error)
        if not chips:
            for piece, problem in problems.items():
                self._patch.note(shown(piece.model.name), f"left out, because {problem}")
            return

        settings = self._settings(pieces)
        head = next(iter(chips))
        keys = output_keys(head.name, settings[head], self._default, chips[head], self._patch)
        line = Line(head.name, chips[head], [], 8, keys, head.socket.port or None)
        self._patch.lines.append(line)
        if not head.socket.port:
            self._note(head, "has no port of its own in xLights, so took a spare one")
        elif head.socket.receiver:
            self._note(head, "the smart receiver is left out. Wire it to the board")
        for piece, chip in chips.items():
            if chip.colours == line.chip.colours:
                self.of[piece] = line
                self._compare(piece, chip, settings[piece], line)
            else:
                problems[piece] = f"its pixels have other colours than {shown(line.name)}"
        for piece, problem in problems.items():
            self._note(
                piece,
                f"{problem}, but it has a place on the port of {shown(line.name)}, so its channels "
                "are passed on as if they were pixels",
            )
        nulls = 0
        for run in self._runs(pieces):
            own = settings[run[0]]
            line.stretches.append(self._stretch(run, own, nulls, line.chip.colours))
            nulls = settings[run[-1]].end_nulls or 0
        if nulls:
            self._note(pieces[-1], "null pixels at the end are left out, and get no data")

    def _settings(self, pieces: list[Piece]) -> dict[Piece, Settings]:
        """A model that goes on where the last ended, and asks for nothing new, shares its own."""
        found = {pieces[0]: pieces[0].connection.settings}
        for before, piece in pairwise(pieces):
            own = piece.connection.settings
            if self._joins and before.stop == piece.start and found[before].carry_on(own):
                own = replace(found[before], nulls=None)
            found[piece] = own
        return found

    def _runs(self, pieces: list[Piece]) -> list[list[Piece]]:
        """Each alone, except that models which are no pixels can share one: three relays, say."""
        runs: list[list[Piece]] = []
        for piece in pieces:
            before = runs[-1][-1] if runs else None
            if (
                before
                and before not in self.of
                and piece not in self.of
                and before.stop == piece.start
                and before.connection.settings.carry_on(piece.connection.settings)
            ):
                runs[-1].append(piece)
            else:
                runs.append([piece])
        return runs

    def _stretch(self, run: list[Piece], own: Settings, nulls: int, colours: int) -> Stretch:
        channels = [each for piece in run for each in piece.channels]
        if spare := -sum(map(len, channels)) % colours:
            channels[-1] = range(channels[-1].start, channels[-1].stop + spare)
            self._note(run[-1], "does not fill its last pixel, which counts as a whole one")
        self._patch.reserve(sum(map(len, channels)) // colours)
        slots = np.concatenate([self._addresses.slots(each.start, len(each)) for each in channels])
        return Stretch(
            ", ".join(piece.name for piece in run),
            slots.reshape(-1, colours),
            nulls + (own.nulls or 0),
            own.group or 1,
            own.zigzag or 0,
            bool(own.reverse),
        )

    def _compare(self, piece: Piece, chip: Chip, settings: Settings, line: Line) -> None:
        """Note what the piece loses by being on this line."""
        model = piece.model
        if model.order and model.order != "RGBW"[: model.width]:
            self._patch.note_sent_order(model.name, model.order, "xLights")
        keys = output_keys(piece.name, settings, self._default, chip, self._patch)
        mine, taken = {"chip": chip.name} | keys, {"chip": line.chip.name} | line.keys
        for key in mine | taken:
            if mine.get(key) != taken.get(key):
                change = f"{key} {mine.get(key, 1)} became {taken.get(key, 1)}"
                self._note(piece, f"{change}, as a chain has only one")

    def _note(self, piece: Piece, remark: str) -> None:
        self._patch.note(shown(piece.name), remark)
