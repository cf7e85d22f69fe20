"""Shows, in words for a terminal."""

import math
from typing import TYPE_CHECKING

from controller.text import counted

if TYPE_CHECKING:
    from controller.manager.web.show_shapes import Playback, Stored


def activity(playback: "Playback") -> list[str]:
    lines = []
    if playing := playback["playing"]:
        parts = [f'Playing "{playing["name"]}"']
        if playing["seconds"]:
            parts.append(f"{_clock(playing['position'])} of {_length(playing['seconds'])}")
            parts += ["looped"] * playing["loop"]
        parts.append("over the console" if playing["over_console"] else "where no console sends")
        lines.append(f"{', '.join(parts)}.")
    if recording := playback["recording"]:
        so_far = f"{_clock(recording['seconds'])}, {counted(recording['frames'], 'frame')}"
        lines.append(f'Recording "{recording["name"]}", {so_far}.')
    return lines


def listing(shows: "list[Stored]") -> list[str]:
    width = max((len(show["name"]) for show in shows), default=0)
    lines = []
    for show in shows:
        length = _length(show["seconds"]) if show["seconds"] else ""
        lines.append(
            f"{show['name']:{width}}  {show['kind']:9} {length:>7} {_size(show):>10}".rstrip()
        )
        if show["problem"]:
            lines.append(f"  {show['problem']}")
    return lines or ["There are no shows yet. Capture, record or upload one."]


def kept(show: "Stored") -> str:
    length = f"{_length(show['seconds'])}, " if show["seconds"] else ""
    return f'Kept {show["kind"]} "{show["name"]}" ({length}{_size(show)}).'


def _clock(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(int(seconds), 60))


def _length(seconds: float) -> str:
    return _clock(math.ceil(seconds))


def _size(show: "Stored") -> str:
    if not (size := show["bytes"]):
        return ""
    return f"{size / 1e6:,.1f} MB" if size >= 1e6 else f"{math.ceil(size / 1e3)} kB"
