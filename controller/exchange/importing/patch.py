"""What a reader makes of another program's files, before it is placed on boards and written."""

from dataclasses import dataclass, field

from controller.text import printable
from controller.venue import limits
from controller.venue.faults import shown
from controller.venue.shapes import Places
from controller.venue.slots import Indices
from outputs.chips import Chip
from protocols.wire.packets import SLOTS
from protocols.wire.sacn import HIGHEST_UNIVERSE

SEGMENTS = 10_000
UNSENT = -1
"""In place of a slot that the sender never fills."""


class Refusal(Exception):
    """Nothing can be imported. The message says why, and what to do."""


class Unusable(Exception):
    """One fixture or model cannot be imported. The message ends "left out, because ..."."""


@dataclass(frozen=True, eq=False)
class Stretch:
    """Pixels that follow one another on a data line."""

    name: str
    slots: Indices
    """With shape (input pixel, its slots as sent), numbered as `Chain.slots`."""
    nulls: int = 0
    """Dark LEDs before it."""
    group: int = 1
    zigzag: int = 0
    reverse: bool = False
    places: Places | None = None
    """Of each input pixel; NaN for one whose place is not known."""

    @property
    def leds(self) -> int:
        return len(self.slots) * self.group


@dataclass(eq=False)
class Line:
    """The LEDs of one port: a chain to be."""

    name: str
    chip: Chip
    stretches: list[Stretch]
    depth: int = 8
    keys: dict[str, str | float] = field(default_factory=dict)
    """Output keys, such as order and gamma."""
    wanted: int | None = None
    """Its port on the controller that it comes from."""

    @property
    def leds(self) -> int:
        return sum(stretch.nulls + stretch.leds for stretch in self.stretches)


@dataclass(frozen=True, eq=False)
class Grid:
    """Lines of one stretch each that form a picture: a matrix, if a [[matrix]] can express it."""

    name: str
    lines: list[Line]
    cells: Indices
    """The (x, y) of every pixel of those lines, from the top left."""


@dataclass
class ImportedPatch:
    origin: str = ""
    lines: list[Line] = field(default_factory=list)
    grids: list[Grid] = field(default_factory=list)
    first_address: int | None = None
    """None unless the sender uses Art-Net."""
    sequence_map: list[dict[str, int]] = field(default_factory=list)
    """The keys of each [[shows.map]]."""
    dark_slot: int = (HIGHEST_UNIVERSE - 1) * SLOTS
    """Where the slots of a pixel that nothing sends begin."""
    _notes: dict[str, dict[str, None]] = field(default_factory=dict)
    _pixels: int = 0
    _segments: int = 0

    def note(self, subject: str, remark: str) -> None:
        """Record something that is not carried over as it was."""
        self._notes.setdefault(remark, {})[subject] = None

    def note_sent_order(self, name: str, order: str, program: str) -> None:
        self.note(
            shown(name),
            f"{program} sends the colours as {order}. The show is right, but the page and test "
            f"patterns swap colours until {program} sends red first and `order` does the swapping",
        )

    @property
    def notes(self) -> list[str]:
        """Subjects that share a remark share a note."""
        return [
            printable(f"{', '.join(subjects)}: {remark}.")
            for remark, subjects in self._notes.items()
        ]

    def reserve(self, pixels: int = 0, segments: int = 0) -> None:
        """Call before spending the memory or the time."""
        self._pixels += pixels
        self._segments += segments
        for count, most, what in (
            (self._pixels, limits.PIXELS, "pixels"),
            (self._segments, SEGMENTS, "segments"),
        ):
            if count > most:
                raise Refusal(
                    f"The venue would have more than {most:,} {what}. "
                    "Check the sizes and universes, or import a part of the rig."
                )
