"""The XML that workspaces and fixture definitions share."""

from xml.etree.ElementTree import Element

from controller.exchange.markup import add, add_each, xml_bytes


def document(kind: str) -> Element:
    root = Element(kind, xmlns=f"http://www.qlcplus.org/{kind}")
    creator = add(root, "Creator")
    add_each(creator, Name="Q Light Controller Plus", Version="4.12.6", Author="pixelgate")
    return root


def serialise(root: Element) -> bytes:
    # QLC+ knows a file by its DOCTYPE.
    return xml_bytes(root, doctype=True)
