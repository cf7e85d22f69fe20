"""What `pixelgate export` says of the files that it has written."""

from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING

import typer

from controller.commands.terminal import say
from controller.text import counted, universe_list

if TYPE_CHECKING:
    from controller.exchange.gdtf.rig import Rig
    from controller.venue.model import Venue


def say_list(title: str, lines: list[str]) -> None:
    if lines:
        typer.echo(f"\n{title}:")
    for line in lines:
        say(f"  {line}")


def say_rig(rig: "Rig", venue: "Venue") -> None:
    width, height = rig.stage.size
    say(f"The fixtures are in {universe_list(rig.patch.universes)}.")
    say(f"The LEDs span {width:,.2f} by {height:,.2f} m, at --scale {rig.stage.scale:g}.")
    say_list("Left out", rig.patch.left_out)
    say_list("Note", [*map(str, venue.warnings), *_notes(rig, venue)])


def addresses(rig: "Rig") -> list[str]:
    """A fixture type holds none. Like fixtures that follow one another share a line."""
    from protocols.wire.packets import SLOTS

    lines = []
    for layer in rig.layers:
        for (file, _), run in groupby(layer.units, lambda unit: (unit.type.file_name, unit.run)):
            first, *others = run
            universe, channel = divmod(first.first_slot, SLOTS)
            more = f", and {len(others)} more in a row, for {layer.name}" if others else ""
            lines.append(f"{file}: {universe + 1}.{channel + 1}{more}")
    return lines


def _notes(rig: "Rig", venue: "Venue") -> Iterator[str]:
    universe, artnet = rig.patch.universes[0], venue.artnet
    if artnet.enabled and universe <= artnet.last_universe:
        address = artnet.port_address(universe)
        yield f"For Art-Net, have the console send universe {universe} as Port-Address {address}."
    if unplaced := rig.stage.unplaced:
        yield (
            f'Places were made up for {counted(len(unplaced), "chain")}, such as "{unplaced[0]}". '
            "To say where one hangs, give it a place."
        )
    for group in rig.patch.groups:
        if others := sorted({head.fixture.owner for head in group.heads.values()} - {group.name}):
            yield f'"{group.name}" reads channels of "{others[0]}", whose fixtures work both.'
    if rig.patch.zones:
        yield "Once the console sends, a zone with control channels is dark until its dimmer is up."
