"""Turning off the LEDs that a reload leaves behind, which would otherwise stay lit for good."""

from collections.abc import Sequence

from outputs.board import BoardSpec, Frame, Port


def blank_unused(frame: Frame, spec: BoardSpec, ports: Sequence[Port]) -> Frame:
    """A frame for `spec`, made black wherever `ports` do not reach."""
    kept = {port.number: port.length for port in ports}
    data = b"".join(
        line[: kept.get(port.number, 0)] + port.black[kept.get(port.number, 0) :]
        for port, line in spec.lines(frame.data)
    )
    return Frame(data, frame.unfed)
