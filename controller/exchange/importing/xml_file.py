"""XML from other people's computers: any usual encoding, within limits, and with no entities."""

import math
import re
from contextlib import suppress
from pathlib import Path
from typing import NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from controller.decoding import MARK, marked_encoding, with_strays
from controller.exchange.importing.patch import ImportedPatch, Refusal, Unusable
from controller.text import printable
from controller.venue.faults import shown

FILE_BYTES = 50_000_000
NESTING = 64
ELEMENTS = 1_000_000

_DECLARED = re.compile(rb"""\s*<\?xml[^>]{1,80}encoding\s*=\s*["']([\w.-]{1,40})""")
_SAVE_AGAIN = "Save it again from the program that made it"


def refuse(path: Path, problem: str, remedy: str, line: int | None = None) -> NoReturn:
    where = f"{path}:{line}" if line else path
    raise Refusal(printable(f"{where}: {problem}. {remedy}.")) from None


def files_in(folder: Path) -> list[Path]:
    """Without hidden files, such as those that macOS leaves on a memory stick."""
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    except OSError as error:
        refuse(folder, f"cannot be read: {error.strerror}", "Check the path and permissions")


def read_xml(path: Path, patch: ImportedPatch) -> Element:
    """The root. Namespaces are not resolved, so tags are as written."""
    try:
        if path.exists() and not path.is_file():
            refuse(path, "this is not an ordinary file", "Check the path")
        with path.open("rb") as file:
            data = file.read(FILE_BYTES + 1)
    except OSError as error:
        refuse(path, f"cannot be read: {error.strerror}", "Check the path and permissions")
    if len(data) > FILE_BYTES:
        refuse(path, f"the file is larger than {FILE_BYTES:,} bytes", "Check the path")
    return _parse(_decode(data, path, patch), path)


def _decode(data: bytes, path: Path, patch: ImportedPatch) -> str:
    marked = marked_encoding(data)
    encodings = [marked or "utf-8"]
    declared = _DECLARED.match(data)
    # An editor that changes the encoding leaves the declaration as it was.
    if not marked and declared and not declared[1].lower().startswith(b"utf"):
        encodings.append(declared[1].decode())
    for encoding in encodings:
        with suppress(UnicodeError, LookupError):
            return data.decode(encoding)
    if marked:
        refuse(path, "this is not a text file, or it is damaged", _SAVE_AGAIN)
    patch.note(shown(path.name), "what is not UTF-8 was read as Windows-1252. Check the names")
    return with_strays(data)


def _parse(text: str, path: Path) -> Element:
    parser, builder = expat.ParserCreate(), TreeBuilder()
    depth = elements = 0

    def give_up(problem: str) -> NoReturn:
        refuse(path, problem, _SAVE_AGAIN, parser.CurrentLineNumber + skipped)

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, elements
        depth, elements = depth + 1, elements + 1
        if depth > NESTING:
            give_up(f"elements are nested more than {NESTING} deep")
        if elements > ELEMENTS:
            give_up(f"there are more than {ELEMENTS:,} elements")
        builder.start(tag, attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag)

    def doctype(_name: str, system: str | None, _public: str | None, subset: int) -> None:
        if system or subset:
            give_up("the DOCTYPE declares entities or names another file, which is not allowed")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, doctype
    parser.buffer_text = True
    body = text.lstrip(f"{MARK} \t\r\n")
    skipped = text.count("\n", 0, len(text) - len(body))
    try:
        parser.Parse(body.rstrip("\0\x1a"), True)
    except expat.ExpatError as error:
        problem = f"not valid XML: {expat.ErrorString(error.code)}"
        refuse(path, problem, _SAVE_AGAIN, error.lineno + skipped)
    except UnicodeError:
        refuse(path, "this is not a text file, or it is damaged", _SAVE_AGAIN)
    return builder.close()


def text_of(element: Element, tag: str) -> str:
    return element.findtext(tag, "").strip()


def whole(text: str | None, what: str, lowest: int = 0, highest: int = 100_000_000) -> int:
    digits = (text or "").strip()
    if not re.fullmatch(r"-?[0-9]{1,12}", digits) or not lowest <= int(digits) <= highest:
        raise Unusable(f"its {what} is {shown(digits)}, not a number from {lowest} to {highest:,}")
    return int(digits)


def attribute(element: Element, *names: str, default: int = 0, lowest: int = 0) -> int:
    """The whole number in the first of `names` that is there."""
    for name in names:
        if text := element.get(name, "").strip():
            return whole(text, name, lowest)
    return default


def decimal(text: str, what: str) -> float:
    with suppress(ValueError):
        # Some locales have xLights write a decimal comma.
        if math.isfinite(number := float(text.replace(",", "."))):
            return number
    raise Unusable(f"its {what} is {shown(text)}, not a number")
