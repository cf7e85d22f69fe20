"""What playback tells about itself."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["scene", "recording", "sequence"]


@dataclass(frozen=True)
class Entry:
    """A show in the folder. Its name has no suffix."""

    name: str
    kind: Kind
    seconds: float
    size: int
    """In bytes."""
    problem: str | None
    """Why it cannot be played."""


@dataclass(frozen=True)
class Playing:
    name: str
    position: float
    seconds: float
    loop: bool
    over_console: bool


@dataclass(frozen=True)
class Recording:
    name: str
    seconds: float
    frames: int
    dropped: int
    """Frames left out because the disk was too slow."""
    size: int


@dataclass(frozen=True)
class State:
    playing: Playing | None
    """What the operator started."""
    recording: Recording | None
    played: frozenset[str]
    """The chains that `playing` reaches."""
    standing_in: dict[str, str]
    """For each chain that now shows its `on_loss` or start-up show, that show's name."""
    problems: tuple[str, ...]
    """Whole sentences: a show that cannot be played, a recording that ended early."""
