"""Universes that more than one source sends."""

from collections import defaultdict, deque
from collections.abc import Iterator
from typing import NamedTuple

from controller.engine.pipeline import Pipeline
from controller.manager.diagnosis import words
from controller.manager.diagnosis.finding import Finding
from controller.text import universe_list
from protocols.wire.ddp import FIRST_PAGE

_ROUTINE_LOOKS = 4
_URGENT_LOOKS = 32
"""A main and a backup may share every universe. So few are looked at in a review, until one of
them turns out to have changed."""


class _Contest(NamedTuple):
    priority: int
    leaders: tuple[str, ...]
    outranked: tuple[tuple[str, int], ...]


class Rivals:
    def __init__(self, show: Pipeline) -> None:
        self._show = show
        self._contested: list[int] = []
        self._contests: dict[int, _Contest | None] = {}
        self._turns: deque[int] = deque()
        self._urgent = 0
        self._findings: list[Finding] = []

    def review(self) -> list[Finding]:
        contested = self._show.receiver.contested()
        if changed := contested != self._contested:
            self._contested = contested
            self._contests = {number: self._contests.get(number) for number in contested}
            self._turns = deque(sorted(contested, key=lambda n: self._contests[n] is not None))
            self._urgent = len(contested)
        looks = min(len(contested), _URGENT_LOOKS if self._urgent else _ROUTINE_LOOKS)
        routine, self._urgent = not self._urgent, max(0, self._urgent - looks)
        for _ in range(looks):
            universe = self._turns[0]
            self._turns.rotate(-1)
            if (contest := self._contest(universe)) != self._contests[universe]:
                self._contests[universe], changed = contest, True
        if changed:
            self._urgent = len(contested) if routine else self._urgent
            self._findings = list(self._describe())
        return self._findings

    def _contest(self, universe: int) -> _Contest | None:
        receiver = self._show.receiver
        views = [(str(each.source), receiver.view(each)) for each in receiver.streams_on(universe)]
        # Sources with a priority for each slot share a universe on purpose.
        if len(views) < 2 or any(view.by_slot for _, view in views):
            return None
        top = max(view.priority for _, view in views)
        leaders = sorted(name for name, view in views if view.priority == top)
        outranked = sorted((name, view.priority) for name, view in views if view.priority < top)
        return _Contest(top, tuple(leaders), tuple(outranked))

    def _describe(self) -> Iterator[Finding]:
        alike = defaultdict(list)
        for universe, contest in self._contests.items():
            if contest:
                alike[contest].append(universe)
        rule = "highest level" if self._show.venue.merge == "htp" else "latest change"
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
