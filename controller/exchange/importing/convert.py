"""From a path to the text of a venue file that is known to load."""

from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element

from controller.exchange.importing.patch import ImportedPatch, Refusal
from controller.exchange.importing.qlcplus import read_workspace
from controller.exchange.importing.venue_text import venue_text
from controller.exchange.importing.xlights import read_show
from controller.exchange.importing.xml_file import files_in, read_xml, refuse
from controller.venue.faults import VenueError, shown
from controller.venue.load import parse_venue
from controller.venue.model import Venue

_NETWORKS, _MODELS = "xlights_networks.xml", "xlights_rgbeffects.xml"
_WHAT_TO_NAME = "Name a QLC+ workspace (.qxw) or an xLights show folder"


@dataclass(frozen=True)
class Imported:
    text: str
    venue: Venue
    notes: list[str]
    """What was not carried over as it was."""


def convert(path: Path, controller: str | None = None) -> Imported:
    """Raises `Refusal`."""
    patch = ImportedPatch()
    _read(path, controller, patch)
    text = venue_text(patch)
    try:
        venue = parse_venue(text, Path("the imported venue"))
    except VenueError as error:
        refuse(path, f"no venue can hold this: {error.faults[0].problem}", "Import a smaller part")
    if not venue.chains:
        remedy = "Add an RGB panel or RGB fixtures in QLC+, or a pixel model in xLights"
        raise Refusal("\n".join([*patch.notes, f"There are no pixels to import. {remedy}."]))
    return Imported(text, venue, patch.notes)


def _read(path: Path, controller: str | None, patch: ImportedPatch) -> None:
    folder = path
    if not path.is_dir():
        root = read_xml(path, patch)
        if root.tag == "Workspace":
            if controller is not None:
                refuse(path, "a QLC+ workspace has no controllers", "Leave out --controller")
            return read_workspace(root, path, patch)
        if path.name.casefold() not in (_NETWORKS, _MODELS):
            refuse(path, f"this is XML of another kind, {shown(root.tag)}", _WHAT_TO_NAME)
        folder = path.parent
    layout = _find(folder, _MODELS)
    if layout is None:
        refuse(folder, f"there is no {_MODELS} in this folder", _WHAT_TO_NAME)
    if found := _find(folder, _NETWORKS):
        networks = read_xml(found, patch)
    else:
        networks = Element("Networks")
        patch.note(_NETWORKS, "is not in the folder, so the show was read without controllers")
    return read_show(networks, read_xml(layout, patch), controller, patch)


def _find(folder: Path, name: str) -> Path | None:
    """In any letter case, but the exact name first."""
    found = [path for path in files_in(folder) if path.name.casefold() == name]
    return min(found, key=lambda path: path.name != name, default=None)
