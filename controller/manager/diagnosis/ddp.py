"""DDP that misses the patch, or is in another format."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from controller.link.snapshot import Snapshot
from controller.manager.diagnosis.finding import Finding
from controller.manager.diagnosis.layout import Layout
from controller.manager.diagnosis.refusals import not_allowed
from controller.manager.diagnosis.zones import excused, unneeded_universes
from controller.patch.plan import Plan
from protocols.receiving.report import Report
from protocols.wire.ddp import FIRST_PAGE
from protocols.wire.packets import SLOTS, Protocol, Reason

_PATIENCE = 5.0
_OFFSET_REMEDY = (
    'In xLights, turn off "Keep Channel Numbers" for this controller. Otherwise make `ddp_offset` '
    "and `pixels` match the sender."
)


class Ddp:
    """For a plan that has pages."""

    def __init__(self, plan: Plan, layout: Layout) -> None:
        self._plan = plan
        self._first_row = len(plan.universes)
        self._end = (plan.pages[-1] - FIRST_PAGE) * SLOTS + layout.ends[-1]
        self._formats = set().union(*layout.formats[self._first_row :])

    def review(self, state: Snapshot, age: float) -> Iterator[Finding]:
        heard = state.input
        live = heard.live[self._first_row :]
        refusals = list(self._refusals(heard, needed=not live.all()))
        yield from refusals
        yield from self._other_formats(heard)
        if not refusals:
            yield from self._excess(heard)
            if age >= _PATIENCE and not live.all():
                silence = [
                    self._silence(heard, np.flatnonzero(~live).tolist(), nothing=not live.any())
                ]
                unneeded = unneeded_universes(self._plan, state) >= set(self._plan.pages)
                yield from excused(silence) if unneeded else silence

    def _refusals(self, heard: Report, needed: bool) -> Iterator[Finding]:
        offsets = defaultdict(list)
        for stray in heard.strays:
            if stray.protocol is Protocol.DDP:
                offsets[stray.reason, stray.address].append(stray.number)
        for (reason, address), found in offsets.items():
            if reason is Reason.NOT_ALLOWED:
                yield not_allowed(Protocol.DDP, address, f"DDP from {address} is", needed)
            elif reason is Reason.UNPATCHED:
                yield Finding(
                    "ddp_out_of_range",
                    "error" if needed else "warning",
                    f"DDP from {address}",
                    f"DDP from {address} writes at offset {min(found)}, which no chain reads. "
                    f"The patch ends at byte {self._end - 1}.",
                    _OFFSET_REMEDY,
                )

    def _excess(self, heard: Report) -> Iterator[Finding]:
        """What lands on the last page is not refused, even if it is beyond the last chain."""
        last_page = (self._plan.pages[-1] - FIRST_PAGE) * SLOTS
        if last_page + int(heard.lengths[-1]) > self._end:
            problem = f"DDP arrives for offsets beyond byte {self._end - 1}, where the patch ends."
            yield Finding("ddp_out_of_range", "info", "DDP", problem, _OFFSET_REMEDY)

    def _other_formats(self, heard: Report) -> Iterator[Finding]:
        for source in heard.sources:
            colours, bits = source.pixel_format
            subject = f"DDP from {source.address}"
            if bits and all(bits != patched for _, patched in self._formats):
                yield Finding(
                    "depth_differs",
                    "error",
                    subject,
                    f"{subject} has {bits} bits a colour; the patch expects {24 - bits}.",
                    f"Set depth = {bits} on the DDP chains, or change the sender.",
                )
            if colours and all(colours != patched for patched, _ in self._formats):
                sent, expected = ("RGB", "RGBW") if colours == 3 else ("RGBW", "RGB")
                yield Finding(
                    "colours_differ",
                    "error",
                    subject,
                    f"{subject} has {sent} pixels; the patch expects {expected}.",
                    f"Make the sender send {expected}, or check the chains' `chip`.",
                )

    def _silence(self, heard: Report, pages: list[int], nothing: bool) -> Finding:
        if nothing:
            port = self._plan.venue.ddp.listen.port
            remedy = f"Send DDP to this computer, UDP port {port}. Check the cable and firewall."
            fed = heard.fed[self._first_row :].any()
            code, problem = (
                ("source_lost", "DDP stopped arriving.")
                if fed
                else ("nothing_arriving", "Chains are patched to DDP, but none is arriving.")
            )
            return Finding(code, "warning", "DDP", problem, remedy)
        offset = (self._plan.pages[pages[0]] - FIRST_PAGE) * SLOTS
        problem = f"DDP is arriving, but not for the patched bytes around offset {offset}."
        return Finding("silent", "warning", "DDP", problem, _OFFSET_REMEDY)
