"""Randomness that is a function of its arguments, so every host draws the same."""

import numpy as np
from numpy.typing import NDArray

from controller.effects.palette import Floats, ease


def chance(who: NDArray[np.uint64], draw: Floats | int) -> Floats:
    """From 0 up to 1, and unrelated for each `who` and each whole number `draw`."""
    bits = who * 0x9E3779B97F4A7C15 + np.asarray(draw).astype(np.int64).view(np.uint64)
    # SplitMix64's finaliser.
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits ^= bits >> shift
        bits *= factor
    return (bits >> 32).astype(np.uint32) / 2**32


def wander(who: NDArray[np.uint64], steps: float) -> Floats:
    """Between 0 and 1, gliding to a new value with each step. No two turn at the same moment."""
    own = steps + chance(who, -1)
    step = np.floor(own)
    last = chance(who, step)
    return last + (chance(who, step + 1) - last) * ease(own - step)
