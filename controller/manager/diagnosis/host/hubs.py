"""Boards that share one full-speed link, as Linux's sysfs tells it.

Device `1-2.3` is on port 3 of hub `1-2`. `speed` is in Mbit/s (the kernel's ABI page
sysfs-bus-usb). A high-speed hub's `bDeviceProtocol` is 01 for one transaction translator and 02 for
one on each port (drivers/usb/core/hub.c). Root hubs, named `usb1`, have a link for each port.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from controller.manager.diagnosis import words
from controller.manager.diagnosis.finding import Finding
from controller.venue.model import Venue
from outputs.board import BoardSpec, Found
from outputs.drivers import DRIVERS

_FULL_SPEED, _HIGH_SPEED = "12", "480"
_SINGLE_TT = "01"
_SHARED_BYTES_PER_SECOND = 800_000
_REMEDY = "Use a multi-TT hub, or sockets of the computer that are not behind one hub."


def check_hubs(venue: Venue | None, found: Sequence[Found], root: Path) -> Iterator[Finding]:
    """With no venue, the boards are those `found`, and their load is unknown."""
    sharing: dict[Path, dict[str, float]] = defaultdict(dict)
    for device in sorted((root / "sys/bus/usb/devices").glob("*-*")):
        if _read(device, "speed") != _FULL_SPEED:
            continue
        serial = _read(device, "serial")
        for spec in venue.boards if venue else ():
            if venue and _is(device, serial, spec, root):
                load = DRIVERS[spec.driver].link_bytes(spec) * venue.fps
                sharing[_link(device)][spec.name] = load
        if not venue and any(each.driver and each.serial == serial for each in found):
            sharing[_link(device)][serial] = 0
    for hub, loads in sharing.items():
        if len(loads) > 1:
            yield _finding(hub, loads, venue)


def _read(device: Path, attribute: str) -> str:
    try:
        return (device / attribute).read_text("utf-8", errors="replace").strip()
    except OSError:
        return ""


def _is(device: Path, serial: str, spec: BoardSpec, root: Path) -> bool:
    if spec.serial:
        return spec.serial.casefold() == serial.casefold()
    if not spec.device:
        return False
    tty = (root / spec.device.lstrip("/")).resolve().name
    return device.resolve() in (root / "sys/class/tty" / tty).resolve().parents


def _link(device: Path) -> Path:
    """The furthest device upstream that everything behind it shares 12 Mbit/s through."""
    while "." in device.name:
        hub = device.with_name(device.name.rpartition(".")[0])
        if _read(hub, "speed") == _HIGH_SPEED:
            return hub if _read(hub, "bDeviceProtocol") == _SINGLE_TT else device
        device = hub
    return device


def _finding(hub: Path, loads: dict[str, float], venue: Venue | None) -> Finding:
    kind = "single-TT" if _read(hub, "speed") == _HIGH_SPEED else "full-speed"
    product = _read(hub, "product")
    subject = f"hub {hub.name}" + (f" ({product})" if product else "")
    problem = f"{words.named('board', loads)} share 12 Mbit/s on the {kind} {subject}"
    if venue is None:
        remedy = f"Give `pixelgate doctor` the venue file to see if they fit. If not: {_REMEDY}"
        return Finding("shared_hub", "warning", subject, words.sentence(problem), remedy)
    load = sum(loads.values())
    problem = words.sentence(
        f"{problem}. At {venue.fps:g} fps they need {load / 1000:,.0f} kB/s, and it carries "
        f"about {_SHARED_BYTES_PER_SECOND // 1000}"
    )
    if load > _SHARED_BYTES_PER_SECOND:
        return Finding("shared_hub", "warning", subject, problem, _REMEDY)
    return Finding("shared_hub", "info", subject, problem, f"Nothing now. To grow: {_REMEDY}")
