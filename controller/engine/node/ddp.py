"""What the venue says to DDP queries."""

from controller.release import VERSION
from controller.venue.model import Venue
from protocols.wire import ddp


class DdpDisplay:
    """Replies are numbered by the ID that was queried."""

    def __init__(self, venue: Venue) -> None:
        read = [chain.slots[chain.slots >= ddp.FIRST_SLOT] for chain in venue.chains]
        first = min(int(slots.min()) for slots in read if slots.size)
        last = max(int(slots.max()) for slots in read if slots.size)
        status = {"man": "pixelgate", "mod": "pixelgate", "ver": VERSION}
        self._answers: dict[int, dict[str, object]] = {
            ddp.STATUS: {"status": {**status, "push": True, "ntp": False}},
            # No "ports": xLights reads any list of them as empty, and then sets 0 channels.
            ddp.CONFIG: {"config": {"offset": first - ddp.FIRST_SLOT, "bytes": last - first + 1}},
        }

    def reply(self, number: int) -> bytes:
        return ddp.encode_reply(ddp.Query(number), self._answers.get(number))
