"""Sequence numbers: E1.31's rule, which we apply to Art-Net as well."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

STALE = -1
"""It repeats the last or was overtaken. Further back than that, the sender has restarted."""
UNCHECKED = -2
ARTNET_MEMORY = 1.0
"""After this much silence, any number will do."""

_LATE_WINDOW = 20


@cache
def verdicts(zero_is_unchecked: bool) -> NDArray[np.int8]:
    """By last and new number: how many packets went missing between, `STALE` or `UNCHECKED`."""
    last, new = np.indices((256, 256))
    step = (new - last) % 256
    # Art-Net never uses 0, and QLC+ skips it in sACN too.
    passed_zero = (new > 0) & (new < last)
    table = np.where(step < 128, step - 1 - passed_zero, 0).astype(np.int8)
    table[-step % 256 < _LATE_WINDOW] = STALE
    if zero_is_unchecked:
        table[0, :] = table[:, 0] = UNCHECKED
    return table
