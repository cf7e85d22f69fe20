"""Universes that more than one source sends."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from controller.manager.diagnosis import words
from controller.manager.diagnosis.finding import Finding
from controller.patch.plan import Plan
from controller.text import universe_list
from protocols.receiving.report import Report, Streams
from protocols.wire.ddp import FIRST_PAGE


class _Contest(NamedTuple):
    priority: int
    leaders: tuple[str, ...]
    outranked: tuple[tuple[str, int], ...]


class Rivals:
    """Words its findings anew only when the streams change."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._seen: object = None
        self._findings: list[Finding] = []

    def review(self, heard: Report) -> list[Finding]:
        labels = {source.number: source.label for source in heard.sources}
        seen = labels, [each.tobytes() for each in heard.streams]
        if seen != self._seen:
            self._seen = seen
            self._findings = list(self._describe(self._contests(heard.streams, labels)))
        return self._findings

    def _contests(self, streams: Streams, labels: dict[int, str]) -> dict[_Contest, list[int]]:
        """With the universes of each."""
        # Sources with a priority for each slot share a universe on purpose.
        shown = ~streams.waiting
        shared = shown & (np.bincount(streams.row, shown)[streams.row] > 1)
        shared &= ~np.isin(streams.row, streams.row[streams.by_slot])
        columns = (
            each[shared].tolist() for each in (streams.row, streams.source, streams.priority)
        )
        alike, numbers = defaultdict(list), self._plan.rows
        for row, group in groupby(sorted(zip(*columns, strict=True)), itemgetter(0)):
            rivals = sorted((labels[source], priority) for _, source, priority in group)
            top = max(priority for _, priority in rivals)
            leaders = tuple(name for name, priority in rivals if priority == top)
            outranked = tuple(each for each in rivals if each[1] < top)
            alike[_Contest(top, leaders, outranked)].append(numbers[row])
        return alike

    def _describe(self, alike: dict[_Contest, list[int]]) -> Iterator[Finding]:
        rule = "highest level" if self._plan.venue.merge == "htp" else "latest change"
        for (top, leaders, outranked), numbers in alike.items():
            subject = "DDP" if numbers[0] >= FIRST_PAGE else universe_list(numbers)
            if len(leaders) > 1:
                yield Finding(
                    "equal_priority",
                    "warning",
                    subject,
                    f"{'Two' if len(leaders) == 2 else len(leaders)} consoles are at priority "
                    f"{top} on {subject}, so the {rule} wins: {words.listed(leaders)}.",
                    "Unless they are meant to merge, stop one or give it a lower sACN priority. "
                    "Art-Net counts as 100.",
                )
            for name, priority in outranked:
                yield Finding(
                    "outranked",
                    "info",
                    subject,
                    f"{name} (priority {priority}) is not shown on {subject}: "
                    f"{leaders[0]} has priority {top}.",
                    f"Nothing, if it is a backup. To take over, raise its priority above {top}.",
                )
