"""The comparison itself lets additions pass, and nothing else."""

import json

import pytest

from tests.release.description import Description
from tests.release.released import text

TEXT, NULL = {"type": "string"}, {"type": "null"}


def breaks(*keys, value):
    """After setting this place in the release's description, or with None removing it."""
    place = later = json.loads(text("openapi.json"))
    for key in keys[:-1]:
        place = place[key]
    if value is None:
        del place[keys[-1]]
    else:
        place[keys[-1]] = value
    return list(Description(json.loads(text("openapi.json"))).broken_by(Description(later)))


@pytest.mark.parametrize(
    ("place", "value", "is_break"),
    [
        ("Board properties heat", TEXT, False),
        ("Board properties serial", TEXT, False),
        ("Stored properties kind enum", ["scene", "recording", "sequence", "look"], False),
        ("Play properties zone", TEXT, False),
        ("Master properties master maximum", 2, False),
        ("Board properties fps", None, True),
        ("Board properties frames", {"type": "number"}, True),
        ("Board properties name", {"anyOf": [TEXT, NULL]}, True),
        ("Board required", ["name"], True),
        ("Source properties universes items", TEXT, True),
        ("Play properties loop", None, True),
        ("Play required", ["name", "loop"], True),
        ("Master properties master maximum", 0.5, True),
    ],
)
def test_a_change_to_a_field(place, value, is_break):
    assert bool(breaks("components", "schemas", *place.split(), value=value)) == is_break


def test_a_route_that_is_removed():
    assert breaks("paths", "/healthz", value=None) == ["GET /healthz is gone"]
