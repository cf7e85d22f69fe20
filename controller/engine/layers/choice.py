"""What has been chosen for a zone by hand, and how an action changes that."""

from dataclasses import dataclass, replace

from controller.link.zones import Action, Content


@dataclass(frozen=True)
class Choice:
    """It lasts until it is released, or the zone's schedule next changes."""

    made: float
    """This and `since` are by the wall clock."""
    content: Content | None = None
    """None leaves it to the schedule, as does a `level` of None."""
    since: float = 0.0
    """When the content was chosen."""
    level: float | None = None
    off: bool = False


def after(choice: Choice | None, action: Action, wall: float) -> Choice | None:
    choice = Choice(wall) if action.release or choice is None else choice
    if action.content is not None:
        choice = replace(choice, content=action.content, since=wall, off=False)
    if action.level is not None:
        choice = replace(choice, level=action.level)
    if action.on is not None:
        choice = replace(choice, off=not action.on)
    chose_nothing = choice.content is None and choice.level is None and not choice.off
    return None if chose_nothing else choice
