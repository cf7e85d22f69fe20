"""What is being played and recorded."""

from dataclasses import dataclass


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
class PlaybackState:
    playing: Playing | None
    """What the operator started."""
    recording: Recording | None
    played: frozenset[str]
    """The chains that `playing` reaches."""
    standing_in: dict[str, str]
    """For each chain that now shows its `on_loss` or start-up show, that show's name."""
    problems: tuple[str, ...]
    """Whole sentences: a show that cannot be played, a recording that ended early."""
