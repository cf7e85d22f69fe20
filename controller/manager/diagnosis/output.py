"""What keeps good levels from the LEDs: boards, supplies and overrides."""

from collections import defaultdict
from collections.abc import Iterator

from controller.link.snapshot import Snapshot
from controller.manager.diagnosis import words
from controller.manager.diagnosis.finding import Finding
from controller.manager.diagnosis.recent import Recent
from controller.venue.model import Venue
from outputs.board import BoardSpec
from outputs.drivers import DRIVERS
from outputs.stats import Stats

_SECONDS = 10
_FEWEST_SKIPS = 20
_SKIP_SHARE = 0.1
_RECONNECT_SECONDS = 600
_FEWEST_RECONNECTS = 3
_VISIBLE_GAIN = 0.99


class Boards:
    def __init__(self, venue: Venue) -> None:
        self._specs = venue.boards
        self._frames: dict[str, Recent] = defaultdict(lambda: Recent(_SECONDS))
        self._reconnects: dict[str, Recent] = defaultdict(lambda: Recent(_RECONNECT_SECONDS))

    def review(self, state: Snapshot) -> Iterator[Finding]:
        for spec in self._specs:
            stats, tried = state.boards[spec.name]
            troubles = list(self._review_counts(spec, stats, state.now))
            if stats.up:
                yield from troubles
            elif tried:
                self._frames[spec.name].forget()  # An absent board skips every frame.
                yield _down(spec.name, stats)

    def _review_counts(self, spec: BoardSpec, stats: Stats, now: float) -> Iterator[Finding]:
        name = spec.name
        shown, skipped = self._frames[name].growth(now, stats.frames, stats.skipped)
        if skipped >= max(_FEWEST_SKIPS, _SKIP_SHARE * (shown + skipped)):
            yield _skipping(spec, skipped / (shown + skipped))
        (returns,) = self._reconnects[name].growth(now, stats.reconnects)
        if returns >= _FEWEST_RECONNECTS:
            yield Finding(
                "board_unsteady",
                "warning",
                f"board {name}",
                f'Board "{name}" dropped out {returns} times in the last '
                f"{_RECONNECT_SECONDS // 60} minutes.",
                "Use a shorter USB cable and a powered hub, away from the LEDs' power wiring.",
            )


def _down(name: str, stats: Stats) -> Finding:
    # A driver says what happened, and then what to do.
    cause, _, remedy = (stats.problem or "it does not answer").partition(". ")
    return Finding(
        "board_down",
        "error",
        f"board {name}",
        words.sentence(f'board "{name}" is down since {words.clock_time(stats.since)}: {cause}'),
        remedy or "Check its cable and power. It is picked up again by itself.",
    )


def _skipping(spec: BoardSpec, share: float) -> Finding:
    remedy = "run `pixelgate doctor` to look for a shared hub, and check this computer's load."
    if seconds := DRIVERS[spec.driver].frame_seconds(spec):
        remedy = (
            f"Its chains allow {int(1 / seconds)} fps. If the console sends more, lower its rate "
            f"or spread the pixels over more ports. If not, {remedy}"
        )
    problem = f'Board "{spec.name}" skips {share:.0%} of its frames.'
    return Finding(
        "board_skipping", "warning", f"board {spec.name}", problem, words.sentence(remedy)
    )


def review_supplies(venue: Venue, state: Snapshot) -> Iterator[Finding]:
    for supply in venue.supplies:
        if (limiter := state.supplies[supply.name]).gain < _VISIBLE_GAIN:
            yield Finding(
                "supply_limiting",
                "info",
                f"supply {supply.name}",
                f'Supply "{supply.name}" dims its chains to {limiter.gain:.0%} to stay within '
                f"{supply.amps:g} A; this picture wants {limiter.wanted_amps:.1f} A.",
                "Lower the chains' `brightness` for an even level, or fit a larger supply.",
            )


def review_overrides(state: Snapshot) -> Iterator[Finding]:
    if state.blackout:
        problem = "Blackout is on, so the LEDs are dark."
        yield Finding("blackout", "warning", "blackout", problem, "Turn it off on the page.")
    if state.master < 1:
        yield Finding(
            "master",
            "info" if state.master else "warning",
            "master",
            f"Master brightness is at {state.master:.0%}.",
            "Raise it on the page for full brightness.",
        )
    if state.patterns:
        yield Finding(
            "pattern",
            "warning",
            "test pattern",
            f"A test pattern hides the console on {words.named('chain', state.patterns)}.",
            "Release it on the page, or wait for it to time out.",
        )
