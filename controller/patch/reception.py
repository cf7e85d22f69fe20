"""What a venue asks of the receiver."""

from collections.abc import Sequence

import numpy as np

from controller.venue import control
from controller.venue.model import Venue
from protocols.receiving.pairs import Pairs
from protocols.receiving.rules import Rules
from protocols.wire.packets import SLOTS


def rules_of(venue: Venue) -> Rules:
    listeners = venue.listeners.items()
    return Rules(
        first_address=venue.artnet.first_address,
        ltp=venue.merge == "ltp",
        sampling=venue.sacn.sampling,
        obey_force_sync=venue.sacn.obey_force_sync,
        timeouts={protocol: listener.timeout for protocol, listener in listeners},
        allow={protocol: listener.allow for protocol, listener in listeners},
    )


def pairs_of(venue: Venue, universes: Sequence[int]) -> Pairs:
    pairs = Pairs(len(universes))
    indexes = np.array(universes, np.int32) - 1
    wide = np.array([(c.offset, c.offset + 1) for c in control.CHANNELS if c.slots == 2])
    controls = (first + wide for first in venue.controls.values())
    for halves in (*(chain.slots.reshape(-1, 2) for chain in venue.chains), *controls):
        index, slot = np.divmod(halves[halves[:, 0] != halves[:, 1]], SLOTS)
        pairs.add(np.searchsorted(indexes, index) * SLOTS + slot)
    return pairs
