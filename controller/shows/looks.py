"""A look on some places."""

import numpy as np

from controller.effects.catalogue import painter
from controller.effects.effect import Painter
from controller.patch.area import Places
from controller.venue.programme import Look

_NOWHERE = Places(np.zeros((0, 2), np.float32), (0.0, 0.0), np.zeros(0, np.uint32))


def painter_of(look: Look, places: Places | None) -> Painter:
    """Without places, which an effect that is fading out may have lost, its first colour."""
    points, extent, seeds = places or _NOWHERE
    effect, colours = (look.effect, look.colours) if places else (None, look.colours or ((0,) * 4,))
    return painter(effect, colours, look.size, look.direction, points, seeds, extent)
