import pytest

from controller.venue.faults import VenueError
from tests.controller.rehearsal import venue


def zone(name, chains, more=""):
    return f'[[zone]]\nname = "{name}"\nchains = {chains}\n{more}\n'


def test_a_venue_that_names_no_zone_is_one():
    assert [(z.name, z.chains) for z in venue("", "").programme.zones.values()] == [
        ("all", ("a", "b"))
    ]


def test_a_counted_chain_goes_into_a_zone_whole():
    zones = venue("count = 2", extra=zone("bar", ["a"])).programme.zones
    assert zones["bar"].chains == ("a-1", "a-2")


@pytest.mark.parametrize(
    ("extra", "why"),
    [
        (zone("bar", ["a"]) + zone("door", ["b", "a"]), 'chain "a" is already in zone "bar"'),
        (zone("bar", ["a"]) + zone("bar", ["b"]), "another zone has this name"),
        (zone("bar", ["c"]), 'unknown chain "c"'),
        (zone("bar", []), "chains cannot be"),
        (zone("a/b", ["a"]), "name cannot be"),
        (zone("bar", ["a"]) * 257, "more than 256 zones"),
    ],
    ids=lambda text: text[:30],
)
def test_faults_name_their_cause(extra, why):
    with pytest.raises(VenueError, match=why):
        venue("", "", extra=extra)


def test_a_misspelt_show_is_a_warning_with_a_guess():
    extra = zone("bar", ["a"], 'shows = ["wram"]') + '[[look]]\nname = "warm"\ncolour = [1, 2, 3]'
    assert 'Did you mean "warm"?' in str(venue("", extra=extra).warnings[0])
