"""How an action changes what has been chosen for a zone by hand."""

from dataclasses import replace

from controller.link.zones import Action, Choice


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
