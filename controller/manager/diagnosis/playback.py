"""Shows that stand in for the console, cannot be played, or are not recorded whole."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from controller.link.playback import PlaybackState
from controller.manager.diagnosis import words
from controller.manager.diagnosis.finding import Finding


def excuse_silence(
    findings: Iterable[Finding], state: PlaybackState, chains: int
) -> Iterator[Finding]:
    """A venue that runs on shows alone must not look unwell for want of a console."""
    all_lit = len(state.played.union(state.standing_in)) == chains > 0
    for each in findings:
        excused = all_lit and each.code == "nothing_arriving"
        yield replace(each, severity="info") if excused else each


def review_playback(state: PlaybackState) -> Iterator[Finding]:
    for text in state.problems:
        problem, remedy = words.problem_and_remedy(text)
        remedy = remedy or "`pixelgate show list` says what can be played."
        yield Finding("show_problem", "warning", "shows", problem, remedy)
    if (playing := state.playing) and playing.over_console:
        yield Finding(
            "show_over_console",
            "warning",
            f"show {playing.name}",
            f'Show "{playing.name}" hides the console.',
            "Stop it on the page, or with `pixelgate show stop`.",
        )
    chains_of = defaultdict(list)
    for chain, name in state.standing_in.items():
        chains_of[name].append(chain)
    for name, chains in chains_of.items():
        yield Finding(
            "standing_in",
            "info",
            f"show {name}",
            f'Show "{name}" stands in for the console on {words.named("chain", chains)}.',
            "Nothing, if the console is meant to be off. It takes over as soon as it sends.",
        )
