"""Under which numbers QLC+'s own universes reach the network."""

from collections.abc import Iterable
from typing import NamedTuple
from xml.etree.ElementTree import Element

from controller.exchange.importing.patch import ImportedPatch, Refusal, Unusable
from controller.exchange.importing.xml_file import text_of, whole
from protocols.wire import artnet, sacn


class _Output(NamedTuple):
    artnet: bool
    number: int
    """As on the wire."""


def universe_numbers(root: Element, used: Iterable[int], patch: ImportedPatch) -> dict[int, int]:
    """The venue's universe for each of QLC+'s, which count from 0. Sets `first_address`."""
    elements = {each.get("ID", "").strip(): each for each in root.iterfind("*/*/Universe[@ID]")}
    is_4_9 = text_of(root, "Creator/Version").startswith("4.9.")
    outputs: dict[int, _Output | None] = {}
    for own in sorted(used):
        try:
            outputs[own] = _output(own, elements.get(str(own), Element("")), is_4_9, patch)
        except Unusable as error:
            raise Refusal(f"{_subject(own)}: {error}. Correct its output in QLC+.") from None

    offsets = {out.number - own for own, out in outputs.items() if out and out.artnet}
    if offsets:
        # Where one offset allows it, the venue's universes keep the numbers that QLC+ shows.
        patch.first_address = max(0, *offsets) if len(offsets) == 1 else 0
    numbers: dict[int, int] = {}
    owners: dict[int, int] = {}
    for own, output in outputs.items():
        number = output.number if output else own + 1
        if output and output.artnet:
            number += 1 - (patch.first_address or 0)
        numbers[own] = number
        if (other := owners.setdefault(number, own)) != own:
            patch.note(
                _subject(own),
                f"arrives as universe {number}, as does {_subject(other)}, so their pixels share "
                "slots. Give each its own number in QLC+",
            )
    return numbers


def _subject(own: int) -> str:
    return f"QLC+ universe {own + 1}"


def _output(own: int, universe: Element, is_4_9: bool, patch: ImportedPatch) -> _Output | None:
    found = []
    for output in universe.iterfind("Output"):
        given = {k: v for each in output.iterfind("PluginParameters") for k, v in each.items()}
        if output.get("Plugin") == "ArtNet":
            number = given.get("outputUni", str(own))
            found.append(_Output(True, whole(number, "outputUni", 0, artnet.HIGHEST_ADDRESS)))
        elif output.get("Plugin") == "E1.31":
            number = given.get("universe", str(own + 1))
            # Only 4.9 heeds this key, and counts from 0. Later versions keep it but ignore it.
            if is_4_9 and "outputUni" in given:
                number = str(whole(given["outputUni"], "outputUni") + 1)
            found.append(_Output(False, whole(number, "universe", 1, sacn.HIGHEST_UNIVERSE)))
            _check_sacn(own, found[-1].number, given, patch)
    if not found:
        remark = "has no Art-Net or E1.31 output. Give it one in QLC+, with the default number"
        patch.note(_subject(own), remark)
    elif len(set(found)) > 1:
        patch.note(_subject(own), "has several network outputs, of which the first is patched")
    return found[0] if found else None


def _check_sacn(own: int, number: int, given: dict[str, str], patch: ImportedPatch) -> None:
    if given.get("multicast") == "0":
        if (port := given.get("ucastPort", str(sacn.PORT))) != str(sacn.PORT):
            patch.note(_subject(own), f"is sent to UDP port {port[:8]}. Set [sacn] listen to match")
        return
    # QLC+ does not move the group along with the universe's number.
    group = given.get("mcastFullIP") or f"239.255.0.{given.get('mcastIP', own + 1)}"
    if group != (proper := f"239.255.{number // 256}.{number % 256}"):
        patch.note(
            _subject(own),
            f"is sACN universe {number} but goes to group {group[:15]}, where it will not be "
            f"heard. In QLC+, set {proper} or unicast",
        )
