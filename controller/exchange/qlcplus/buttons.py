"""The Virtual Console: frames of buttons, one under another."""

from itertools import count
from typing import NamedTuple
from xml.etree.ElementTree import Element

from controller.exchange.markup import add, add_each

_WIDTH, _HEIGHT, _GAP, _TITLE = 120, 60, 10, 40
_COLUMNS = 8
_USUAL_DESK = 1920, 1080


class Button(NamedTuple):
    caption: str
    function: int


class Frame(NamedTuple):
    """Starting one of its buttons stops the others."""

    caption: str
    buttons: list[Button]
    titled: bool = False


def add_buttons(workspace: Element, frames: list[Frame]) -> None:
    console = add(workspace, "VirtualConsole")
    desk, ids, y = add(console, "Frame", Caption=""), count(), _GAP
    across, down = _WIDTH + _GAP, _HEIGHT + _GAP
    for caption, buttons, titled in frames:
        frame = add(desk, "SoloFrame", Caption=_literal(caption), ID=next(ids))
        top = _GAP + _TITLE * titled
        height = top + -(-len(buttons) // _COLUMNS) * down
        _place(frame, _GAP, y, _GAP + min(len(buttons), _COLUMNS) * across, height)
        add_each(frame, AllowChildren=True, AllowResize=True, ShowHeader=titled)
        for number, each in enumerate(buttons):
            row, column = divmod(number, _COLUMNS)
            button = add(frame, "Button", Caption=each.caption, ID=next(ids), Icon="")
            _place(button, _GAP + column * across, top + row * down, _WIDTH, _HEIGHT)
            add(button, "Function", ID=each.function)
            add(button, "Action", "Toggle")
        y += height + _GAP
    width, height = _USUAL_DESK
    add(add(console, "Properties"), "Size", Width=width, Height=max(height, y))


def _literal(caption: str) -> str:
    """A frame's title is a Qt label, which takes anything like a tag for HTML."""
    return caption.replace("<", "\N{SINGLE LEFT-POINTING ANGLE QUOTATION MARK}")


def _place(widget: Element, x: int, y: int, width: int, height: int) -> None:
    add(widget, "WindowState", Visible=False, X=x, Y=y, Width=width, Height=height)
