"""What the venue says to DDP queries."""

import math
from importlib.metadata import version

from controller.venue.model import Venue
from protocols.wire import ddp


class DdpDisplay:
    """Replies are numbered by the ID that was queried."""

    def __init__(self, venue: Venue) -> None:
        read = [chain.slots[chain.slots >= ddp.FIRST_SLOT] for chain in venue.chains]
        first = min(int(slots.min()) for slots in read if slots.size)
        last = max(int(slots.max()) for slots in read if slots.size)
        # xLights only adds the ports up, at three bytes a light. One port over all that is read
        # gives it the right size despite gaps, overlaps, white and 16 bits, and fits any packet.
        lights = math.ceil((last - first + 1) / 3)
        port = {"port": 0, "ts": 0, "l": lights, "ss": first - ddp.FIRST_SLOT}
        status = {"man": "pixelgate", "mod": "pixelgate", "ver": version("pixelgate")}
        self._answers: dict[int, dict[str, object]] = {
            ddp.STATUS: {"status": {**status, "push": True, "ntp": False}},
            ddp.CONFIG: {"config": {"ports": [port]}},
        }

    def reply(self, number: int, _asker: str) -> bytes:
        return ddp.encode_reply(ddp.Query(number), self._answers.get(number))
