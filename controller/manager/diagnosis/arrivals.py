"""Universes that are patched but silent, or arrive but are not used, and what links the two."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from controller.link.snapshot import Snapshot
from controller.manager.diagnosis import words
from controller.manager.diagnosis.finding import Finding
from controller.manager.diagnosis.refusals import refusal
from controller.manager.diagnosis.zones import excused, unneeded_universes
from controller.patch.plan import Plan
from controller.text import ranges, universe_list
from controller.venue.model import Venue
from protocols.wire.packets import Protocol, Reason

_SHIFT_PATIENCE = 3.0
_SILENCE_PATIENCE = 5.0
"""A still Art-Net universe repeats only every 4 s."""
_MOST_SENDERS = 32
_SENDERS_TRIED = 4
"""These two keep a crowd of senders from making a review slow."""
_ENOUGH_TO_MATCH = 256
"""Only so many strays are remembered, so a large rig never matches in full."""

_Strays = dict[tuple[Reason, Protocol, str], set[int]]
"""Universes, by why they were refused and who sent them."""


class Arrivals:
    """Words its findings anew only when their causes change."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._causes: object = None
        self._findings: list[Finding] = []

    def review(self, state: Snapshot, age: float) -> list[Finding]:
        """`age` is how long this patch has been in force."""
        strays, live = _strays(self._plan.venue, state), state.input.live
        if not strays and live.all():
            return []
        causes = (
            strays,
            live.tobytes(),
            (state.input.lengths > 0).tobytes(),
            bool(state.input.sources),
            min(age, _SILENCE_PATIENCE),
            state.announced,
            unneeded_universes(self._plan, state),
        )
        if causes != self._causes:
            self._causes = causes
            self._findings = list(_explain(self._plan, state, strays, age))
        return self._findings


def _explain(plan: Plan, state: Snapshot, strays: _Strays, age: float) -> Iterator[Finding]:
    silent = _silent(plan, state)
    for (reason, protocol, address), numbers in strays.items():
        if reason is not Reason.UNPATCHED:
            yield from refusal(plan.venue, reason, protocol, address, numbers, numbers & silent)
            silent -= numbers
    if silent and age < _SHIFT_PATIENCE:
        return
    tries = _SENDERS_TRIED
    for (reason, protocol, address), numbers in strays.items():
        if reason is not Reason.UNPATCHED:
            continue
        tries -= 1
        if (
            silent
            and tries >= 0
            and (shifted := _shifted(plan, state, protocol, address, numbers, silent))
        ):
            finding, explained = shifted
            silent -= explained
            yield finding
        else:
            yield _unpatched(plan.venue, protocol, address, numbers)
    if silent and age >= _SILENCE_PATIENCE:
        heard, unneeded = bool(strays or state.input.sources), unneeded_universes(plan, state)
        yield from _silence(plan, state, silent - unneeded, heard or bool(silent & unneeded))
        yield from excused(
            _silence(plan, state, silent & unneeded, heard or bool(silent - unneeded))
        )


def _strays(venue: Venue, state: Snapshot) -> _Strays:
    found: _Strays = defaultdict(set)
    shifts = {Protocol.ARTNET: venue.artnet.universe(0), Protocol.SACN: 0}
    for stray in state.input.strays:
        if (shift := shifts.get(stray.protocol)) is not None:
            found[stray.reason, stray.protocol, stray.address].add(stray.number + shift)
    largest = sorted(found.items(), key=lambda each: (-len(each[1]), each[0]))
    return dict(largest[:_MOST_SENDERS])


def _silent(plan: Plan, state: Snapshot) -> set[int]:
    universes = plan.universes
    live = state.input.live[: len(universes)]
    # A source that is still being sampled has been heard, though it is not live yet.
    unheard = ~live & (state.input.lengths[: len(universes)] == 0)
    return {universes[row] for row in np.flatnonzero(unheard).tolist()}


def _ever_fed(plan: Plan, state: Snapshot) -> set[int]:
    universes = plan.universes
    fed = np.flatnonzero(state.input.fed[: len(universes)])
    return {universes[row] for row in fed.tolist()}


def _shifted(
    plan: Plan,
    state: Snapshot,
    protocol: Protocol,
    address: str,
    strays: set[int],
    silent: set[int],
) -> tuple[Finding, set[int]] | None:
    """If renumbering this sender would fit the patch: that, and the universes it would light."""
    heard, streams = state.input, state.input.streams
    own = [s.number for s in heard.sources if s.protocol is protocol and s.address == address]
    used = {plan.universes[row] for row in streams.row[np.isin(streams.source, own)].tolist()}
    sent, wanted = strays | used, silent | used
    worked = silent <= _ever_fed(plan, state)
    for shift in dict.fromkeys((1, -1, min(sent) - min(wanted), min(strays) - min(silent))):
        matched = {universe - shift for universe in sent} & wanted
        fits = len(matched) == len(sent)
        if abs(shift) == 1:
            fits |= matched == wanted
        else:
            # Some shift makes any universes fit, also those that are meant for another node.
            fits &= len(matched) >= min(len(wanted) / 2, _ENOUGH_TO_MATCH) and not worked
        if fits and len(matched) > len(used):
            break
    else:
        return None
    venue, dark = plan.venue, matched & silent
    stray_wire = words.on_wire(venue, protocol, strays)
    renumber = f"make the console at {address} send {words.on_wire(venue, protocol, matched)}"
    first_address = venue.artnet.first_address + shift
    if protocol is Protocol.ARTNET and first_address >= 0:
        remedy = f"Set first_address = {first_address} under [artnet], or {renumber}."
    else:
        change = f"{'raise' if shift > 0 else 'lower'} each `universe` by {abs(shift)}"
        remedy = words.sentence(f"{renumber}, or {change} in the venue file")
    problem = (
        f"{stray_wire} {words.is_or_are(strays)} arriving but {words.is_or_are(strays)} not "
        f"patched, and {words.on_wire(venue, protocol, dark)} {words.is_or_are(dark)} patched "
        "but silent."
    )
    return Finding("numbering_shifted", "error", stray_wire, problem, remedy), dark


def _unpatched(venue: Venue, protocol: Protocol, address: str, numbers: set[int]) -> Finding:
    wire, verb = words.on_wire(venue, protocol, numbers), words.is_or_are(numbers)
    remedy = "Nothing, if that is for other fixtures."
    if patchable := {number for number in numbers if number > 0}:
        remedy += f" To use it, patch {universe_list(patchable)}."
    problem = f"{wire} {verb} arriving from {address} but {verb} not patched."
    return Finding("unpatched", "info", wire, problem, remedy)


def _silence(plan: Plan, state: Snapshot, silent: set[int], heard: bool) -> Iterator[Finding]:
    lost = silent & _ever_fed(plan, state)
    silent = silent - lost
    for listing in state.announced:
        if announced := silent.intersection(listing.universes):
            silent -= announced
            yield Finding(
                "announced_not_arriving",
                "warning",
                f"sACN {ranges(announced)}",
                f'"{listing.name}" at {listing.address} announces sACN {ranges(announced)}, '
                "but no levels arrive.",
                "Check that its output is on. If it multicasts, check IGMP snooping and the "
                "querier on the switch, or send unicast to this computer.",
            )
    if lost:
        subject = universe_list(lost)
        yield Finding(
            "source_lost",
            "warning",
            subject,
            words.sentence(f"{subject} stopped arriving"),
            "Check the console and its cable. Until then, the chains follow their `on_loss`.",
        )
    if not silent:
        return
    subject = universe_list(silent)
    inlets = {p: inlet for p, inlet in state.sockets.items() if p is not Protocol.DDP}
    send = " or ".join(words.on_wire(plan.venue, p, silent) for p in inlets) or subject
    if heard or lost:
        problem = words.sentence(f"{subject} {words.is_or_are(silent)} patched but silent")
        yield Finding("silent", "warning", subject, problem, f"Make the console send {send}.")
        return
    remedy = f"Make the console send {send} to this computer. Check the cable and the firewall"
    if hosts := sorted({inlet.address.host for inlet in inlets.values()} - {"0.0.0.0"}):
        remedy += f"; with `listen` set, only packets sent to {words.listed(hosts)} arrive"
    yield Finding(
        "nothing_arriving",
        "warning",
        subject,
        f"No levels are arriving, so every patched universe is silent ({ranges(silent)}).",
        f"{remedy}. `pixelgate doctor` checks this computer.",
    )
