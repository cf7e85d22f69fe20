"""One who looked for us from an address that is on none of this computer's networks."""

from typing import NamedTuple

from protocols.wire.packets import Protocol


class Outsider(NamedTuple):
    protocol: Protocol
    address: str
    interface: int
    """The index of the one that its packet came in by; 0 if that is not known."""
    broadcast: bool
    """No router passes that on, so it is on our own cable."""
    refused: bool
    """We sent no reply."""
