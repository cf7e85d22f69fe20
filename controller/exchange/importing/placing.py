"""Give each line a port on a virtual board: its old number if that is possible."""

from collections import Counter

from controller.exchange.importing.patch import ImportedPatch, Line
from controller.venue.faults import shown
from outputs.usb_protocol import CAPACITY, LARGEST_FIELD, PORTS, padded


def place(patch: ImportedPatch) -> dict[Line, int]:
    """Ports counted from 0 across all boards, in order."""
    ports: dict[int, Line] = {}
    load: Counter[int] = Counter()

    def take(port: int, line: Line) -> bool:
        room = padded(_length(line))
        if port in ports or load[port // PORTS] + room > CAPACITY:
            return False
        ports[port] = line
        load[port // PORTS] += room
        return True

    waiting = []
    for line in patch.lines:
        if _length(line) > LARGEST_FIELD:
            problem = f"left out, because {line.leds:,} LEDs are more than a port holds"
            patch.note(shown(line.name), problem)
        elif not (line.wanted and take(line.wanted - 1, line)):
            waiting.append(line)
    port = max(ports, default=-1) + 1
    for line in waiting:
        while not take(port, line):
            port += 1
        if line.wanted:
            remark = f"moved from port {line.wanted} to a spare one, as that or its board is full"
            patch.note(shown(line.name), remark)
    return {line: port for port, line in sorted(ports.items())}


def board_name(port: int) -> str:
    return f"board-{port // PORTS + 1}"


def outlet(port: int) -> dict[str, object]:
    return {"board": board_name(port), "port": port % PORTS + 1}


def _length(line: Line) -> int:
    return line.leds * line.chip.pixel_bytes
