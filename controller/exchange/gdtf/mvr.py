"""The .mvr file: a scene, and the fixture types that it uses."""

from xml.etree.ElementTree import Element

from controller.exchange.gdtf.archive import archive
from controller.exchange.gdtf.names import MANUFACTURER
from controller.exchange.gdtf.places import decimal
from controller.exchange.gdtf.rig import Rig, Unit
from controller.exchange.markup import add, add_each, xml_bytes
from controller.release import VERSION


def mvr_file(rig: Rig) -> bytes:
    root = Element("GeneralSceneDescription", verMajor="1", verMinor="6")
    root.attrib.update(provider=MANUFACTURER, providerVersion=VERSION)
    layers = add(add(root, "Scene"), "Layers")
    for layer in rig.layers:
        children = add(add(layers, "Layer", uuid=layer.uuid, name=layer.name), "ChildList")
        for position, unit in enumerate(layer.units, 1):
            _add_fixture(children, unit, position)
    return archive({"GeneralSceneDescription.xml": xml_bytes(root)} | rig.type_files)


def _add_fixture(parent: Element, unit: Unit, position: int) -> None:
    fixture = add(parent, "Fixture", uuid=unit.uuid, name=unit.name)
    millimetres = ",".join(decimal(side * 1000, 2) for side in unit.place.tolist())
    add_each(
        fixture,
        Matrix=f"{{1,0,0}}{{0,1,0}}{{0,0,1}}{{{millimetres}}}",
        GDTFSpec=unit.type.file_name,
        GDTFMode=unit.type.mode,
        FixtureID=unit.number,
        FixtureIDNumeric=unit.number,
        UnitNumber=position,
    )
    # MVR counts breaks from 0, though GDTF counts them from 1.
    add(add(fixture, "Addresses"), "Address", unit.first_slot + 1, **{"break": 0})
    add(fixture, "ChildList")
