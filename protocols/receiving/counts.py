"""What became of the packets of one protocol."""

from collections import Counter
from dataclasses import dataclass, field

from protocols.wire.packets import Reason


@dataclass
class Counts:
    packets: int = 0
    missed: int = 0
    """Sequence numbers that did not come in their turn."""
    late: int = 0
    """Packets that came after their turn, and so may be among the missed."""
    tolerated: int = 0
    """Packets that were used although a length field was wrong."""
    dropped: Counter[Reason] = field(default_factory=Counter)
