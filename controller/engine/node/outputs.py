"""What ArtPollReply says of each universe, worked out for all of them at once."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from controller.patch.plan import Plan
from controller.venue.model import Chain
from protocols.receiving.receiver import Receiver
from protocols.wire.artnet_reply import Failsafe, Output

_FULL = 0xFFFF


def output_states(receiver: Receiver, ltp: bool) -> bytes:
    """The `Output` of each row."""
    artnet, others = receiver.winners()
    states = (
        int(Output.FLOWING) * receiver.merger.live
        | int(Output.MERGING) * ((artnet > 0) & (artnet + others > 1))
        | int(Output.SACN) * ((artnet == 0) & (others > 0))
        | int(Output.LTP) * ltp
    )
    return bytes(states.astype(np.uint8))


def failsafes(plan: Plan) -> bytes:
    """The `Failsafe` of each row. Where its chains differ, what they show together is a scene."""
    rows_of: dict[Failsafe, list[NDArray[np.intp]]] = defaultdict(list)
    for each in plan.chains.values():
        rows_of[_failsafe(each.chain)].append(each.rows)
    found = np.zeros(len(plan.universes) + len(plan.pages), np.uint8)
    seen = np.zeros(len(found), np.bool_)
    for failsafe, parts in rows_of.items():
        rows = np.concatenate(parts)
        found[rows], seen[rows] = np.where(seen[rows], Failsafe.SCENE, failsafe), True
    return found.tobytes()


def _failsafe(chain: Chain) -> Failsafe:
    if chain.loss is None:
        return Failsafe.SCENE if chain.loss_show else Failsafe.HOLD
    if not any(chain.loss.colour):
        return Failsafe.ZERO
    return Failsafe.FULL if min(chain.loss.colour[:3]) == _FULL else Failsafe.SCENE
