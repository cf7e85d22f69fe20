"""[[look]]: a colour, a white or an effect."""

from controller.effects.catalogue import EFFECTS
from controller.effects.effect import SETTINGS
from controller.effects.palette import written
from controller.venue import limits
from controller.venue import show_names as names
from controller.venue.colour import tint
from controller.venue.faults import Place, choose_from, shown
from controller.venue.programme import Look, Rgbw, rgbw
from controller.venue.schema import LookTable, VenueTable
from controller.venue.shows import ShowNames
from controller.venue.tables import read_each, require

_KINDS = ("effect", "colour", "colour_temperature_k")


def resolve_looks(venue: VenueTable, top: Place, shows: ShowNames) -> dict[str, Look]:
    if len(venue.look) > limits.LOOKS:
        top.give_up("look", f"there are more than {limits.LOOKS} looks", "Remove some of them")
    looks = {}
    for given, at in read_each(LookTable, venue.look, top, "look"):
        require(given, at, "name")
        name = shows.define(given.name, at)
        _check_kind(given, at)
        colours = _colours(given, at)
        if name:
            look = Look(name, given.effect, colours, given.speed, given.size, given.direction % 360)
            looks[names.key(name)] = look
    return looks


def _check_kind(given: LookTable, at: Place) -> None:
    kinds = [key for key in _KINDS if getattr(given, key) is not None]
    if not kinds and not at.failed(*_KINDS):
        remedy = 'Add colour = [255, 160, 60], colour_temperature_k = 2700 or effect = "wave"'
        if given.colours:
            remedy = 'Add one that plays its colours, such as effect = "gradient"'
        at.fault("effect", "it has no colour and no effect", remedy)
    for key in kinds[1:]:
        remedy = "Remove one or the other"
        if given.effect is not None:
            remedy = "Give an effect its colours as a list, such as colours = [[255, 160, 60]]"
        at.fault(key, f"{key} does not go with {kinds[0]}", remedy)


def _colours(given: LookTable, at: Place) -> tuple[Rgbw, ...]:
    if given.effect is None:
        _warn_of_unused(given, at, (), "without an effect")
        if given.colour_temperature_k:
            return (_inputs([255 * share for share in tint(given.colour_temperature_k)]),)
        return (_inputs(given.colour or []),)
    effect = EFFECTS.get(given.effect)
    if effect is None:
        remedy = choose_from(given.effect, EFFECTS, most=len(EFFECTS))
        at.fault("effect", f"unknown effect {shown(given.effect)}", remedy)
        return ()
    _warn_of_unused(given, at, effect.settings, f"in the effect {shown(effect.name)}")
    if given.colours and "colours" in effect.settings:
        return tuple(map(_inputs, given.colours))
    return effect.colours


def _warn_of_unused(given: LookTable, at: Place, used: tuple[str, ...], where: str) -> None:
    for key in SETTINGS:
        if key in given.model_fields_set and key not in used:
            at.warn(key, f"{key} does nothing {where}", "Remove it")


def _inputs(colour: str | list[float]) -> Rgbw:
    if isinstance(colour, str):
        return written(colour)[0]
    return rgbw(colour)
