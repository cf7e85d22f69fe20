"""The rig's layout, and a picture of it whose size does not grow with the rig."""

import base64
import math

import numpy as np
from numpy.typing import NDArray

from controller import memory
from controller.manager.web import shapes
from controller.patch.plan import Plan
from controller.patch.render import read_picture
from controller.shows.patterns import PATTERNS
from controller.venue.map_sample import Sample, sample_map
from controller.venue.model import Chain, Venue

MOST_SAMPLES = 16_384
"""More than a venue can have chains, so that thinning always gets there."""
MOST_ON_MAP = 10_000


class Previews:
    def __init__(self) -> None:
        self._laid_out: tuple[shapes.Layout, dict[str, NDArray[np.intp]]] | None = None
        self._mapped: tuple[int, dict[str, Sample]] | None = None

    def layout(self, plan: Plan, generation: int) -> shapes.Layout:
        return self._lay_out(plan, generation)[0]

    def map(self, plan: Plan, generation: int) -> shapes.VenueMap:
        is_placed = plan.venue.map.is_placed
        samples = self._map_samples(plan, generation)
        return {
            "generation": generation,
            "unplaced": sum(not is_placed(name) for name in samples),
            "chains": [
                {"name": name, "placed": is_placed(name), "places": _short(sample.places)}
                for name, sample in samples.items()
                if len(sample.leds)
            ],
        }

    def preview(self, plan: Plan, generation: int, frames: dict[str, bytes]) -> shapes.Preview:
        """`frames` has the line bytes of each board that has had any."""
        samples = self._lay_out(plan, generation)[1]
        wires = {
            (board.name, port.number): wire or port.black
            for board in plan.venue.boards
            for port, wire in board.lines(frames.get(board.name, b""))
        }
        mapped = self._map_samples(plan, generation)
        chains, on_map = {}, []
        for chain in plan.venue.chains:
            own = samples[chain.name]
            leds = np.concatenate([own, mapped[chain.name].leds])
            colours = _colours(chain, wires[chain.board, chain.port], leds)
            chains[chain.name] = base64.b64encode(colours[: 3 * len(own)]).decode()
            on_map.append(colours[3 * len(own) :])
        whole = base64.b64encode(b"".join(on_map)).decode()
        return {"generation": generation, "chains": chains, "map": whole}

    def _map_samples(self, plan: Plan, generation: int) -> dict[str, Sample]:
        if not self._mapped or self._mapped[0] != generation:
            names = [chain.name for chain in plan.venue.chains]
            self._mapped = generation, sample_map(plan.venue.map, names, MOST_ON_MAP)
            memory.give_back()
        return self._mapped[1]

    def _lay_out(
        self, plan: Plan, generation: int
    ) -> tuple[shapes.Layout, dict[str, NDArray[np.intp]]]:
        """Also which LEDs of each chain are sampled."""
        venue = plan.venue
        if self._laid_out and self._laid_out[0]["generation"] == generation:
            return self._laid_out
        thinning = 1
        while (samples := _sample(venue, thinning)) is None:
            thinning += math.ceil(thinning / 2)
        side = _side(thinning)
        matrices: list[shapes.LaidMatrix] = []
        for matrix in venue.matrices:
            cells = {name: places[samples[name]].tolist() for name, places in matrix.cells.items()}
            matrices.append(
                {
                    "name": matrix.name,
                    "width": matrix.width,
                    "height": matrix.height,
                    "step": side,
                    "cells": cells,
                }
            )
        matrix_of = {name: matrix.name for matrix in venue.matrices for name in matrix.cells}
        chains: list[shapes.LaidChain] = []
        for chain in venue.chains:
            chains.append(
                {
                    **placed(chain),
                    "matrix": matrix_of.get(chain.name),
                    "step": side if chain.name in matrix_of else thinning,
                    "samples": len(samples[chain.name]),
                }
            )
        layout: shapes.Layout = {
            "generation": generation,
            "patterns": list(PATTERNS),
            "universes": list(plan.universes),
            "boards": [{"name": board.name, "driver": board.driver} for board in venue.boards],
            "chains": chains,
            "matrices": matrices,
        }
        self._laid_out = layout, samples
        return self._laid_out


def placed(chain: Chain) -> shapes.Placed:
    return {
        "name": chain.name,
        "board": chain.board,
        "port": chain.port,
        "chip": chain.chip.name,
        "pixels": chain.pixels,
    }


def _short(places: NDArray[np.float32]) -> list[list[float]]:
    """Without the digits that widening to 64 bits would add."""
    return [[float(str(x)), float(str(y))] for x, y in places]


def _side(thinning: int) -> int:
    return math.ceil(math.sqrt(thinning))


def _sample(venue: Venue, thinning: int) -> dict[str, NDArray[np.intp]] | None:
    """About one LED in `thinning`; None if those are too many."""
    cells = {name: places for matrix in venue.matrices for name, places in matrix.cells.items()}
    samples, total = {}, 0
    for chain in venue.chains:
        if chain.name in cells:
            leds = np.flatnonzero(~(cells[chain.name] % _side(thinning)).any(axis=1))
        else:
            leds = np.arange(0, chain.pixels, thinning)
        samples[chain.name] = leds
        if (total := total + len(leds)) > MOST_SAMPLES:
            return None
    return samples


def _colours(chain: Chain, wire: bytes, leds: NDArray[np.intp]) -> bytes:
    picture = read_picture(chain, wire)[leds] >> 8
    if picture.shape[1] > 3:
        picture = np.minimum(picture[:, :3] + picture[:, 3:], 255)
    return picture.astype(np.uint8).tobytes()
