"""Levels for the patch that arrive, but are turned away."""

from collections.abc import Iterator

from controller.manager.diagnosis import words
from controller.manager.diagnosis.finding import Finding
from controller.venue.model import Venue
from protocols.receiving.cells import MOST_SOURCES
from protocols.wire.packets import Protocol, Reason


def refusal(
    venue: Venue,
    reason: Reason,
    protocol: Protocol,
    address: str,
    numbers: set[int],
    dark: set[int],
) -> Iterator[Finding]:
    """`dark` are those of the universes that no other source sends."""
    wire = words.on_wire(venue, protocol, numbers)
    what = f"{wire} from {address} {words.is_or_are(numbers)}"
    if reason is Reason.NOT_ALLOWED:
        yield not_allowed(protocol, address, what, needed=bool(dark))
    elif reason is Reason.PREVIEW and dark:
        yield Finding(
            "preview_only",
            "error",
            wire,
            f"{what} marked as preview data, which is never shown.",
            "Take the console out of blind or preview, or turn off its sACN preview option.",
        )
    elif reason is Reason.SOURCE_LIMIT:
        yield Finding(
            "too_many_sources",
            "warning",
            wire,
            f"{what} ignored, because a universe takes {MOST_SOURCES} sources at most.",
            f"Stop the sources that are not needed, or set `allow` under [{protocol}].",
        )
    elif reason is Reason.MERGE_CANCELLED:
        yield Finding(
            "merge_cancelled",
            "warning",
            wire,
            f"{what} ignored, because another console took over by cancelling the merge.",
            "Stop the other console's output to hand over.",
        )


def not_allowed(protocol: Protocol, address: str, what: str, needed: bool) -> Finding:
    return Finding(
        "not_allowed",
        "error" if needed else "info",
        f"{protocol.label} from {address}",
        f"{what} refused, because that address is not allowed.",
        f'If it is your console, add "{address}" to `allow` under [{protocol}].',
    )
