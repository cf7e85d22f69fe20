"""The keys that shape a chain's picture, and what it shows without a console."""

import numpy as np

from controller.venue.curves import Curves
from controller.venue.faults import Place
from controller.venue.model import Colour, Loss
from controller.venue.schema import OutputKeys
from outputs.chips import Chip

_NEUTRAL_K = 6500
_XYZ_TO_SRGB = ((3.2406, -1.5372, -0.4986), (-0.9689, 1.8758, 0.0415), (0.0557, -0.2040, 1.0570))


def resolve_colour(given: OutputKeys, chip: Chip, curves: Curves, at: Place) -> Colour:
    label = chip.name.upper()
    if given.extract_white and chip.colours == 3:
        problem = f"extract_white does not apply to the {label}, which has no white"
        at.fault("extract_white", problem, "Remove it, or check the chip")
    if given.dither and chip.bits == 16:
        at.warn("dither", f"dither does nothing on the {label}, which has 16 bits", "Remove it")
    extract_white = given.extract_white and chip.colours == 4
    inputs = chip.colours - extract_white
    gamma = given.gamma if isinstance(given.gamma, list) else [given.gamma] * inputs
    if len(gamma) != inputs:
        problem = f"gamma has {len(gamma)} colours, but the console sends {inputs}"
        at.fault("gamma", problem, f"Give {inputs}, or one number for all")
    if given.curve and "gamma" in given.model_fields_set:
        at.fault("curve", "curve does not go with gamma", "Remove one or the other")
    return Colour(
        gamma=(*gamma, 1.0)[: chip.colours],
        curve=curves.find(given.curve, inputs, at) if given.curve else None,
        brightness=given.brightness,
        tint=(*tint(given.colour_temperature_k or _NEUTRAL_K), 1.0)[: chip.colours],
        white_balance=(*(given.white_balance or ()), 1.0, 1.0, 1.0, 1.0)[: chip.colours],
        extract_white=extract_white,
        smooth=given.smooth,
        dither=given.dither and chip.bits == 8,
    )


def resolve_loss(given: OutputKeys, inputs: int, at: Place) -> Loss | None:
    for key, action in (("loss_fade_s", "fade"), ("loss_colour", "colour"), ("loss_show", "show")):
        if key in given.model_fields_set and given.on_loss != action and not at.failed("on_loss"):
            at.fault(key, f'{key} applies only with on_loss = "{action}"', "Add that, or remove it")
    colour = given.loss_colour or []
    if given.on_loss == "colour" and not colour:
        at.fault("loss_colour", "loss_colour is missing", "Add it, such as [255, 160, 60]")
    if len(colour) > inputs:
        problem = f"loss_colour has {len(colour)} colours, but the console sends {inputs}"
        at.fault("loss_colour", problem, f"Give {inputs}")
    if given.on_loss in ("hold", "show"):
        return None
    return Loss(
        fade=given.loss_fade_s if given.on_loss == "fade" else 0.0,
        colour=tuple(level * 257 for level in (*colour, 0, 0, 0, 0)[:4]),
    )


def tint(kelvin: float) -> list[float]:
    """The R, G, B factors that turn a neutral white into that of a black body."""
    factors = np.divide(_black_body(kelvin), _black_body(_NEUTRAL_K))
    return [float(factor) for factor in factors / factors.max()]


def _black_body(t: float) -> list[float]:
    """In linear sRGB, by Krystek's approximation of the Planckian locus in CIE 1960 (u, v)."""
    u = np.polyval((1.28641212e-7, 1.54118254e-4, 0.860117757), t)
    u /= np.polyval((7.08145163e-7, 8.42420235e-4, 1), t)
    v = np.polyval((4.20481691e-8, 4.22806245e-5, 0.317398726), t)
    v /= np.polyval((1.61456053e-7, -2.89741816e-5, 1), t)
    return [float(x * 3 * u + y * 2 * v + z * (4 - u - 10 * v)) for x, y, z in _XYZ_TO_SRGB]
