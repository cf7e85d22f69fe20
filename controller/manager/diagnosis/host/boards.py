"""Whether the boards are there, and may be opened."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from controller.manager.diagnosis import words
from controller.manager.diagnosis.finding import Finding, Severity
from outputs.board import BoardSpec, Found
from outputs.drivers import DRIVERS

_MAY_BE_THE_SHOW = "another program has it open"


def check_boards(found: Sequence[Found], specs: Sequence[BoardSpec] | None) -> Iterator[Finding]:
    """`specs` are the venue's boards, if there is a venue."""
    wanted = [spec for spec in specs or () if DRIVERS[spec.driver].needs_serial]
    absent = []
    for spec in wanted:
        match = next((each for each in found if _is(each, spec)), None)
        device = spec.device or (match.device if match else None)
        if not (match or (device and Path(device).exists())):
            absent.append(spec)
        elif device and os.name == "posix" and not os.access(device, os.R_OK | os.W_OK):
            yield Finding(
                "usb_permission",
                "error",
                f"board {spec.name}",
                f'This user may not open {device}, which is board "{spec.name}".',
                "Add this user to its group (on Debian: dialout) and log in again.",
            )
    for each in found:
        if each.problem:
            needed = any(_is(each, spec) or _might_be(each, spec) for spec in wanted)
            yield _unusable(each, "error" if needed else "warning" if specs is None else "info")
    for spec in absent:
        if not any(_might_be(each, spec) for each in found):
            yield Finding(
                "board_absent",
                "error",
                f"board {spec.name}",
                f'Board "{spec.name}" ({spec.serial or spec.device}) is not plugged in.',
                "Check its cable, and compare the venue file with `pixelgate boards`.",
            )


def _is(found: Found, spec: BoardSpec) -> bool:
    if spec.serial:
        return (found.serial or "").casefold() == spec.serial.casefold()
    return found.device == spec.device


def _might_be(found: Found, spec: BoardSpec) -> bool:
    return found.serial is None and found.driver == spec.driver


def _unusable(found: Found, severity: Severity) -> Finding:
    cause, _, remedy = (found.problem or "").partition(". ")
    if cause == _MAY_BE_THE_SHOW:
        severity, remedy = "info", f"Nothing, if that is the running show. Otherwise: {remedy}"
    return Finding(
        "usb_permission" if cause == "permission denied" else "board_unusable",
        severity,
        found.description,
        words.sentence(f"{found.description}: {cause}"),
        remedy or "Plug it in again.",
    )
