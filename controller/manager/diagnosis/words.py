"""Phrases that findings share."""

import re
import time
from collections.abc import Collection, Iterable
from itertools import islice

from controller.text import ranges
from controller.venue.model import Venue
from protocols.wire.packets import Protocol

_MOST_NAMES = 3
_SAME_DAY = 20 * 3600
# A name in quotes may hold a full stop.
_FIRST_SENTENCE = re.compile(r'(?:"[^"]*"|[^"])*?\.(?= )')


def on_wire(venue: Venue, protocol: Protocol, numbers: Iterable[int]) -> str:
    """Universes as a console that speaks this protocol numbers them, such as "Art-Net 0-3"."""
    if protocol is Protocol.ARTNET:
        numbers = map(venue.artnet.port_address, numbers)
    return f"{protocol.label} {ranges(numbers)}"


def is_or_are(things: Collection[object]) -> str:
    return "is" if len(things) == 1 else "are"


def listed(words: Collection[str]) -> str:
    """Such as "a, b and c" or "a, b, c and 5 more"."""
    shown = list(islice(words, _MOST_NAMES))
    if len(words) > len(shown):
        shown.append(f"{len(words) - len(shown)} more")
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))


def named(noun: str, names: Collection[str]) -> str:
    """Such as 'chains "left" and "right"'."""
    quoted = [f'"{name}"' for name in names]
    return f"{noun}{'' if len(names) == 1 else 's'} {listed(quoted)}"


def sentence(text: str) -> str:
    """With a capital and a full stop, but sACN keeps its small s."""
    start = text if text.startswith("sACN") else text[:1].upper() + text[1:]
    return start.removesuffix(".") + "."


def problem_and_remedy(message: str) -> tuple[str, str]:
    """Its first sentence, and the others."""
    first = _FIRST_SENTENCE.match(message)
    problem = first[0] if first else message
    return problem, message[len(problem) :].strip()


def clock_time(moment: float) -> str:
    """Such as "21:04", with the date once that could mean either of two days."""
    recent = time.time() - moment < _SAME_DAY
    return time.strftime("%H:%M" if recent else "%d %b %H:%M", time.localtime(moment))
