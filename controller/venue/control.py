"""A zone as a console fixture: what each of its channels means.

Consoles store these numbers in their shows, so none of them may ever change.
"""

from typing import NamedTuple

from controller.effects.catalogue import EFFECTS
from controller.venue.programme import Rgbw


class Channel(NamedTuple):
    name: str
    offset: int
    """Of its first slot, from 0."""
    slots: int = 1
    """Two are coarse and fine."""


class Range(NamedTuple):
    first: int
    last: int
    name: str


DIMMER = Channel("Dimmer", 0, 2)
CONTENT = Channel("Content", 2)
COLOUR = Channel("Red", 3, 2), Channel("Green", 5, 2), Channel("Blue", 7, 2)
SECOND_COLOUR = Channel("Second red", 9), Channel("Second green", 10), Channel("Second blue", 11)
SPEED = Channel("Speed", 12)
SIZE = Channel("Size", 13)
SHOW = Channel("Show", 14)
FADE = Channel("Fade", 15)
CHANNELS = (DIMMER, CONTENT, *COLOUR, *SECOND_COLOUR, SPEED, SIZE, SHOW, FADE)
FOOTPRINT = 16

OWN = Range(0, 9, "Own show")
"""Whatever the zone would show anyway. Values that are in no range mean this too."""
PLAIN = Range(10, 19, "Colour")
EFFECT_RANGES = tuple(Range(20 + 10 * n, 29 + 10 * n, name) for n, name in enumerate(EFFECTS))
NUMBERED = Range(240, 255, "Show by number")
CONTENTS = (OWN, PLAIN, *EFFECT_RANGES, NUMBERED)

SPEEDS = Range(0, 0, "Usual"), Range(1, 1, "Still"), Range(2, 255, "Slow to fast")
SIZES = Range(0, 0, "Usual"), Range(1, 255, "Small to large")
_USUAL, _STEPS_TO_DOUBLE = 128, 32


class Settings(NamedTuple):
    """All but the content and the show's number, which count only once they have come to rest."""

    dimmer: float
    colour: Rgbw
    second_colour: Rgbw
    speed: float
    size: float
    fade: float

    @classmethod
    def of(cls, slots: bytes) -> "Settings":
        speed = slots[SPEED.offset]
        return cls(
            dimmer=_level(slots, DIMMER) / 0xFFFF,
            colour=_colour(slots, COLOUR),
            second_colour=_colour(slots, SECOND_COLOUR),
            speed=0.0 if speed == 1 else _factor(speed),
            size=_factor(slots[SIZE.offset]),
            fade=slots[FADE.offset] / 10,
        )


def content_of(value: int) -> Range:
    return next((each for each in CONTENTS if each.first <= value <= each.last), OWN)


def _level(slots: bytes, channel: Channel) -> int:
    return slots[channel.offset] << 8 | slots[channel.offset + channel.slots - 1]


def _colour(slots: bytes, channels: tuple[Channel, ...]) -> Rgbw:
    red, green, blue = (_level(slots, channel) for channel in channels)
    return red, green, blue, 0


def _factor(value: int) -> float:
    """From a sixteenth to about sixteen. 0 is 1, so that an unpatched channel is harmless."""
    return float(2 ** (((value or _USUAL) - _USUAL) / _STEPS_TO_DOUBLE))
