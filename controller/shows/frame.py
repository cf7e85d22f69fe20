"""What every kind of file is read into."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from controller.errors import ShowError

Numbers = NDArray[np.int64]
"""Universes. Pages of DDP's buffer count on from `ddp.FIRST_PAGE`."""


class ShowFrame(NamedTuple):
    """The levels of some universes at one moment."""

    at: float
    """Seconds from the start."""
    universes: Numbers
    slots: NDArray[np.uint8]
    """A row for each universe."""


class FormatError(Exception):
    """What is wrong with a file, to follow its name in a sentence, and what to do."""

    def about(self, name: str) -> ShowError:
        return ShowError(f'The show "{name}" {self}.')
