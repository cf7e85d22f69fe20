"""Building XML. Whatever is given as text or as an attribute stays text."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring


def add(parent: Element, tag: str, text: object = None, /, **attributes: object) -> Element:
    child = SubElement(parent, tag, {key: str(value) for key, value in attributes.items()})
    child.text = None if text is None else str(text)
    return child


def add_each(parent: Element, /, **texts: object) -> None:
    for tag, text in texts.items():
        add(parent, tag, text)


def xml_bytes(root: Element, doctype: bool = False) -> bytes:
    indent(root, " ")
    prologue = '<?xml version="1.0" encoding="UTF-8"?>\n' + f"<!DOCTYPE {root.tag}>\n" * doctype
    return f"{prologue}{tostring(root, encoding='unicode')}\n".encode()
