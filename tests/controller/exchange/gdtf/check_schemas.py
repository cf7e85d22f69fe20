"""Holds exports against the schemas of GDTF and MVR, which are no part of the project.

    python -m tests.controller.exchange.gdtf.check_schemas FOLDER

The folder has gdtf.xsd and mvr.xsd, from github.com/mvrdevelopment/tools.
"""

import io
import sys
from pathlib import Path
from zipfile import ZipFile

from lxml import etree

from controller.exchange.gdtf.mvr import mvr_file
from controller.exchange.gdtf.rig import Choices, Rig
from tests.controller.exchange.gdtf.venues import every_form
from tests.controller.venue.files import load


def documents(name, content):
    """The name and text of all XML in a zip, and in the zips within it."""
    with ZipFile(io.BytesIO(content)) as archive:
        for member in archive.namelist():
            if member.endswith(".xml"):
                yield name, archive.read(member)
            else:
                yield from documents(member, archive.read(member))


def main(folder):
    schemas = {kind: etree.XMLSchema(file=str(folder / f"{kind}.xsd")) for kind in ("gdtf", "mvr")}
    checked, faults = 0, []
    for choices in (Choices(), Choices(per_pixel=True, plan=True, scale=1000)):
        for name, text in documents("scene.mvr", mvr_file(Rig(load(every_form()), choices))):
            schema = schemas[name.rpartition(".")[2]]
            schema.validate(etree.fromstring(text))
            faults += [f"{name}, line {each.line}: {each.message}" for each in schema.error_log]
            checked += 1
    print(*faults, f"Checked {checked} GDTF and MVR files: {len(faults)} faults.", sep="\n")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if sys.argv[1:] else __doc__)
