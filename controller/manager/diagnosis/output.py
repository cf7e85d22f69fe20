"""What keeps good levels from the LEDs: boards, supplies and overrides."""

from collections import defaultdict, deque
from collections.abc import Iterator

from controller.engine.pipeline import Pipeline
from controller.manager.diagnosis import words
from controller.manager.diagnosis.finding import Finding
from controller.manager.diagnosis.recent import Recent
from outputs.drivers import DRIVERS
from outputs.writer import Writer

_BOARDS_A_REVIEW = 8
_SECONDS = 10
_FEWEST_SKIPS = 20
_SKIP_SHARE = 0.1
_RECONNECT_SECONDS = 600
_FEWEST_RECONNECTS = 3
_VISIBLE_GAIN = 0.99


class Boards:
    def __init__(self, show: Pipeline) -> None:
        self._show = show
        self._frames: dict[str, Recent] = defaultdict(lambda: Recent(_SECONDS))
        self._reconnects: dict[str, Recent] = defaultdict(lambda: Recent(_RECONNECT_SECONDS))
        self._turns = deque(show.rig.writers)
        self._troubles: dict[str, list[Finding]] = {}

    def review(self, now: float) -> Iterator[Finding]:
        writers = self._show.rig.writers
        for _ in range(min(len(self._turns), _BOARDS_A_REVIEW)):
            name = self._turns[0]
            self._turns.rotate(-1)
            self._troubles[name] = list(self._review_counts(writers[name], now))
        for name, writer in writers.items():
            if writer.stats.up:
                yield from self._troubles.get(name, ())
            elif writer.tried.is_set():
                self._frames[name].forget()  # An absent board skips every frame.
                yield _down(writer)

    def _review_counts(self, writer: Writer, now: float) -> Iterator[Finding]:
        name, stats = writer.spec.name, writer.stats
        shown, skipped = self._frames[name].growth(now, stats.frames, stats.skipped)
        if skipped >= max(_FEWEST_SKIPS, _SKIP_SHARE * (shown + skipped)):
            yield _skipping(writer, skipped / (shown + skipped))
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


def _down(writer: Writer) -> Finding:
    name, stats = writer.spec.name, writer.stats
    # A driver says what happened, and then what to do.
    cause, _, remedy = (stats.problem or "it does not answer").partition(". ")
    return Finding(
        "board_down",
        "error",
        f"board {name}",
        words.sentence(f'board "{name}" is down since {words.clock_time(stats.since)}: {cause}'),
        remedy or "Check its cable and power. It is picked up again by itself.",
    )


def _skipping(writer: Writer, share: float) -> Finding:
    spec = writer.spec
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


def review_supplies(show: Pipeline) -> Iterator[Finding]:
    for limiter in show.limiters:
        if limiter.gain < _VISIBLE_GAIN:
            supply = limiter.supply
            yield Finding(
                "supply_limiting",
                "info",
                f"supply {supply.name}",
                f'Supply "{supply.name}" dims its chains to {limiter.gain:.0%} to stay within '
                f"{supply.amps:g} A; this look wants {limiter.wanted_amps:.1f} A.",
                "Lower the chains' `brightness` for an even level, or fit a larger supply.",
            )


def review_overrides(show: Pipeline) -> Iterator[Finding]:
    overrides = show.overrides
    if overrides.blackout:
        problem = "Blackout is on, so the LEDs are dark."
        yield Finding("blackout", "warning", "blackout", problem, "Turn it off on the page.")
    if overrides.master < 1:
        yield Finding(
            "master",
            "info" if overrides.master else "warning",
            "master",
            f"Master brightness is at {overrides.master:.0%}.",
            "Raise it on the page for full brightness.",
        )
    if overrides.patterns:
        yield Finding(
            "pattern",
            "warning",
            "test pattern",
            f"A test pattern hides the console on {words.named('chain', overrides.patterns)}.",
            "Release it on the page, or wait for it to time out.",
        )
