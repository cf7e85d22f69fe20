"""Which channels a fixture's mode has, from QLC+'s fixture definitions (.qxf)."""

import re
from collections.abc import Iterator
from contextlib import suppress
from os.path import expanduser
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from controller.exchange.importing.patch import ImportedPatch, Refusal, Unusable
from controller.exchange.importing.xml_file import files_in, read_xml, text_of, whole
from controller.venue.faults import shown

QLCPLUS_FOLDERS = (
    # The user's own go first, as in QLC+.
    "~/.qlcplus/fixtures",
    "~/Library/Application Support/QLC+/Fixtures",
    "~/QLC+/Fixtures",
    "/usr/share/qlcplus/fixtures",
    "/usr/local/share/qlcplus/fixtures",
    "/Applications/QLC+.app/Contents/Resources/Fixtures",
    "C:/QLC+/Fixtures",
    "C:/QLC+5/Fixtures",
)
DIMMER, OTHER = "*", "?"

_GENERIC_MODES = {
    "Generic RGB": ("RGB", "GRB", "BGR", "RGB Dimmer", "Dimmer RGB"),
    "Generic RGBW": ("RGBW", "WRGB", "RGBW Dimmer", "WRGB Dimmer", "Dimmer RGBW", "Dimmer WRGB"),
}
"""These come with QLC+, so nobody keeps their files. Each mode's name spells its channels."""
_PRESET = re.compile("Intensity(Red|Green|Blue|White|(?:Master)?Dimmer)(Fine)?")


class Mode(NamedTuple):
    channels: str
    """A letter each: R, G, B or W, in lower case if fine; or `DIMMER`, or `OTHER`."""
    heads: dict[int, int]
    """The head of each channel that has one."""


class Definitions:
    """Files are read only if a fixture needs them."""

    def __init__(self, folder: Path, patch: ImportedPatch) -> None:
        # `Path.expanduser` would raise for a user who has no home.
        installed = (Path(expanduser(each)) for each in QLCPLUS_FOLDERS)  # noqa: PTH111
        self._folders = [folder, *(each for each in installed if each.is_absolute())]
        self._patch = patch
        self._listings: dict[Path, list[Path]] = {}
        self._roots: dict[Path, dict[tuple[str, str], Element]] = {}
        self._modes: dict[tuple[str, str, str], Mode | str] = {}

    def mode(self, maker: str, model: str, name: str) -> Mode:
        if (key := (maker, model, name)) not in self._modes:
            self._modes[key] = self._find(maker, model, name)
        if isinstance(found := self._modes[key], str):
            raise Unusable(found)
        return found

    def _find(self, maker: str, model: str, name: str) -> Mode | str:
        """Or else what is wrong."""
        no_mode = f"the definition of {shown(model)} has no mode {shown(name)}"
        problem = (
            f"there is no definition of {shown(f'{maker} {model}')}. "
            "Copy its .qxf into the workspace's folder"
        )
        for folder in self._folders_for(maker):
            if (root := self._read(folder).get((maker, model))) is not None:
                for mode in root.iterfind("Mode"):
                    if mode.get("Name", "").strip() == name:
                        return _mode(root, mode)
                problem = no_mode
        if maker != "Generic" or model not in _GENERIC_MODES:
            return problem
        if name not in _GENERIC_MODES[model]:
            return no_mode
        return Mode(name.replace("Dimmer", DIMMER).replace(" ", ""), {})

    def _folders_for(self, maker: str) -> Iterator[Path]:
        """QLC+ has a folder for each maker, and users keep one called fixtures."""
        # Only the first word counts: the folder Philips_Selecon has fixtures by Philips.
        names = (_first_word(maker), "fixtures")
        for folder in self._folders:
            yield folder
            yield from (path for path in self._list(folder) if _first_word(path.name) in names)

    def _list(self, folder: Path) -> list[Path]:
        if folder not in self._listings:
            self._listings[folder] = []
            with suppress(Refusal):
                self._listings[folder] = files_in(folder)
        return self._listings[folder]

    def _read(self, folder: Path) -> dict[tuple[str, str], Element]:
        if folder not in self._roots:
            roots = self._roots[folder] = {}
            for path in self._list(folder):
                if path.suffix.lower() != ".qxf":
                    continue
                try:
                    root = read_xml(path, self._patch)
                except Refusal as refusal:
                    self._patch.note("A fixture definition is not read", str(refusal).rstrip("."))
                else:
                    roots[text_of(root, "Manufacturer"), text_of(root, "Model")] = root
        return self._roots[folder]


def _first_word(name: str) -> str:
    return re.split(r"[\W_]", name.casefold(), maxsplit=1)[0]


def _mode(root: Element, mode: Element) -> Mode:
    letters = {each.get("Name", "").strip(): _letter(each) for each in root.iterfind("Channel")}
    channels = sorted(
        mode.iterfind("Channel"), key=lambda each: whole(each.get("Number"), "channel number")
    )
    heads = {
        whole(channel.text, "head's channel"): number
        for number, head in enumerate(mode.iterfind("Head"))
        for channel in head.iterfind("Channel")
    }
    return Mode("".join(letters.get((each.text or "").strip(), OTHER) for each in channels), heads)


def _letter(channel: Element) -> str:
    if preset := _PRESET.fullmatch(channel.get("Preset", "")):
        colour, fine = preset[1], bool(preset[2])
    elif text_of(channel, "Group") == "Intensity":
        # Before 4.12 there were no presets, and a dimmer was an intensity without a colour.
        colour = text_of(channel, "Colour").replace("Generic", "") or "Dimmer"
        fine = channel.find("Group[@Byte='1']") is not None
    else:
        return OTHER
    if colour.endswith("Dimmer"):
        return DIMMER
    if colour not in ("Red", "Green", "Blue", "White"):
        return OTHER
    return colour[0].lower() if fine else colour[0]
