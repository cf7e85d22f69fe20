"""Draws a picture of each effect for docs/looks.md. Run it with `make gallery`."""

from pathlib import Path

import numpy as np
from PIL import Image

from controller.effects.catalogue import EFFECTS, painter

HEIGHT = 72
PAPER = 48
STRIP_SECONDS = 12
RING_LEDS = 36


def frames(effect: str, points: np.ndarray, phases: np.ndarray) -> np.ndarray:
    """8-bit colours, by phase and LED."""
    low, high = points.min(axis=0), points.max(axis=0)
    longer = (high - low).max()
    places = ((points - (low + high) / 2) / longer).astype(np.float32)
    seeds = np.arange(len(places), dtype=np.uint32)
    paint = painter(effect, (), 1, 0, places, seeds, tuple((high - low) / longer)).paint
    return np.array([np.broadcast_to(paint(phase) >> 8, (len(places), 3)) for phase in phases])


def cells(width: int, height: int) -> np.ndarray:
    return np.indices((height, width))[::-1].reshape(2, -1).T


def strip(effect: str) -> np.ndarray:
    return frames(effect, cells(60, 1), np.linspace(0, STRIP_SECONDS, HEIGHT)).repeat(2, axis=1)


def ring(effect: str, phase: float) -> np.ndarray:
    angles = np.arange(RING_LEDS) * (2 * np.pi / RING_LEDS)
    (leds,) = frames(effect, np.c_[np.cos(angles), np.sin(angles)], np.array([phase]))
    x, y = (cells(HEIGHT, HEIGHT) - (HEIGHT - 1) / 2).T / (HEIGHT / 2)
    picture = leds[np.rint(np.arctan2(y, x) / angles[1]).astype(int) % RING_LEDS]
    picture[np.abs(np.hypot(x, y) - 0.85) > 0.13] = PAPER
    return picture.reshape(HEIGHT, HEIGHT, 3)


def matrix(effect: str, phase: float) -> np.ndarray:
    picture = frames(effect, cells(60, HEIGHT // 2), np.array([phase])).reshape(-1, 60, 3)
    return picture.repeat(2, axis=0).repeat(2, axis=1)


def main() -> None:
    gap = np.full((HEIGHT, 6, 3), PAPER)
    for effect in EFFECTS:
        # Late enough that a wipe is under way.
        panels = [strip(effect), gap, ring(effect, 4.5), gap, matrix(effect, 4.5)]
        picture = Image.fromarray(np.hstack(panels).astype(np.uint8))
        picture.save(Path(__file__).with_name(f"{effect}.png"), optimize=True)


if __name__ == "__main__":
    main()
