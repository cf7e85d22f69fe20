"""[[look]] and [[playlist]]."""

import pytest

from controller.effects.catalogue import EFFECTS
from controller.venue.load import parse_venue
from controller.venue.programme import Look, Playlist
from controller.venue.show_names import RULE
from tests.controller.venue.files import faults, left, load, rig

WARM = {"name": "Warm", "colour": [255, 160, 60]}


def with_look(**keys):
    return rig(left(), look=[{"name": "it", **keys}])


def with_playlists(**entries):
    playlists = [{"name": name, "entries": each} for name, each in entries.items()]
    return rig(left(), look=[WARM], playlist=playlists)


def nested(depth):
    return with_playlists(**{f"p{n}": [f"p{n - 1}" if n else "warm"] for n in range(depth)})


@pytest.mark.parametrize(
    ("written", "inputs"),
    [
        ([255, 160, 60], (0xFFFF, 0xA0A0, 0x3C3C, 0)),
        ("#FFa03c", (0xFFFF, 0xA0A0, 0x3C3C, 0)),
        ("#00000080", (0, 0, 0, 0x8080)),
        ([0.004, 0.25, 0, 1], (1, 64, 0, 257)),
    ],
)
def test_a_colour_is_what_a_console_would_send(written, inputs):
    assert load(with_look(colour=written)).programme.looks == {"it": Look("it", None, (inputs,))}


@pytest.mark.parametrize(
    ("kelvin", "shares"),
    # The second is CIE illuminant A, at x = 0.44757 and y = 0.40745, in linear sRGB.
    [(6500, (1, 1, 1, 0)), (2856, (1, 0.448, 0.126, 0))],
)
def test_a_white_has_the_colour_of_its_temperature(kelvin, shares):
    (colour,) = load(with_look(colour_temperature_k=kelvin)).programme.looks["it"].colours
    assert [level / 65535 for level in colour] == pytest.approx(shares, abs=0.03)


def test_an_effect_takes_its_settings_or_else_its_own_colours():
    text = with_look(effect="Wave", colours=["#ff0000", [0, 0, 1]], speed=0, size=2, direction=-90)
    colours = ((65535, 0, 0, 0), (0, 0, 257, 0))
    assert load(text).programme.looks["it"] == Look("it", "wave", colours, 0, 2, 270)
    assert load(with_look(effect="wave")).programme.looks["it"].colours == EFFECTS["wave"].colours


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, "it has no colour and no effect. Add colour ="),
        ({"colours": ["#ff0000"]}, 'such as effect = "gradient"'),
        ({"color": [1, 2, 3]}, 'Did you mean "colour"?'),
        ({"colour": "red"}, 'such as [255, 160, 60], or "#ffa03c"'),
        ({"colour": [256, 0, 0]}, "from 0 to 255"),
        ({"colour": [1, 2]}, "colour cannot be [1, 2]"),
        ({"colour": [1, 2, 3], "colour_temperature_k": 2700}, "does not go with colour"),
        ({"colour": [1, 2, 3], "effect": "wave"}, "colours = [[255, 160, 60]]"),
        ({"effect": "rainbwo"}, 'Did you mean "rainbow"?'),
        ({"effect": "strobe"}, '"noise", "water"'),
        ({"effect": "wave", "colours": [255, 0, 0]}, "a list of 1 to 16 colours"),
        ({"effect": "wave", "colours": ["#ff0000"] * 17}, "a list of 1 to 16 colours"),
        ({"effect": "wave", "speed": float("nan")}, "a number from 0 to 20"),
        ({"effect": "wave", "size": 0}, "a number from 0.01 to 20"),
        ({"effect": "wave", "direction": "up"}, "270 up"),
        ({"effect": "wave", "name": "a/b"}, f'name cannot be "a/b". Use {RULE}'),
    ],
)
def test_a_mistake_in_a_look_gets_one_fault_with_its_remedy(keys, words):
    (fault,) = faults(with_look(**keys))
    assert words in fault


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"effect": "rainbow", "colours": ["#ff0000"]}, 'colours does nothing in the effect "rain'),
        ({"colour": [1, 2, 3], "speed": 2}, "speed does nothing without an effect"),
    ],
)
def test_a_setting_that_does_nothing_gets_a_warning(keys, words):
    (warning,) = load(with_look(**keys)).warnings
    assert words in str(warning)


def test_looks_and_playlists_can_be_named_wherever_a_show_is():
    chain = left(start_show="WARM", on_loss="show", loss_show="evening")
    zone = {"name": "bar", "chains": ["left"], "shows": ["evening", "warm"]}
    playlist = {"name": "Evening", "entries": ["warm"]}
    venue = load(rig(chain, zone=[zone], look=[WARM], playlist=[playlist]))
    assert (venue.chains[0].start_show, venue.chains[0].loss_show) == ("Warm", "Evening")
    assert (venue.programme.zones["bar"].shows, venue.warnings) == (("Evening", "Warm"), ())


def test_a_look_and_a_playlist_cannot_share_a_name():
    (fault,) = faults(with_playlists(WARM=["other"]))
    assert 'the name "WARM" is taken by look "Warm" (line' in fault


def test_a_look_that_hides_a_stored_show_gets_a_warning(tmp_path):
    (tmp_path / "shows").mkdir()
    (tmp_path / "shows" / "WARM.scene").touch()
    (warning,) = parse_venue(rig(left(), look=[WARM]), tmp_path / "venue.toml").warnings
    assert 'it hides the show "WARM"' in str(warning)


def test_entries_take_the_playlists_times_unless_they_have_their_own():
    entries = ["warm", {"show": "warm", "seconds": 2}, {"show": "warm", "fade_s": 0}]
    table = {"name": "p", "entries": entries, "seconds": 30, "fade_s": 5, "shuffle": True}
    expected = (("Warm", 30, 5), ("Warm", 2, 2), ("Warm", 30, 0))
    playlists = load(rig(left(), look=[WARM], playlist=[table])).programme.playlists
    assert playlists == {"p": Playlist("p", expected, loop=True, shuffle=True)}


def test_a_misspelt_entry_is_reported_on_its_own_line():
    text = (
        rig(left(), look=[WARM])
        + '[[playlist]]\nname = "p"\nentries = [\n"warm",\n{show="wram"},\n]'
    )
    (warning,) = load(text).warnings
    assert text.splitlines()[warning.line - 1] == '{show="wram"},'
    assert 'Did you mean "Warm"?' in warning.remedy


@pytest.mark.parametrize(
    ("playlists", "words"),
    [
        ({"a": []}, "a list of 1 to 256 shows"),
        ({"a": ["warm"] * 257}, "a list of 1 to 256 shows"),
        ({"a": [{"seconds": 5}]}, "entry 1: show is missing"),
        ({"a": [{"show": "warm", "seconds": 0, "fade_s": 90}]}, "from 0.5 to 86400"),
        ({"a": [{"show": "warm", "seconds": 2, "fade_s": 3}]}, "the fade takes 3 s"),
        ({"a": ["A"]}, 'it would play itself: "a" > "a"'),
        ({"a": ["b"], "b": ["warm", "c"], "c": ["b"]}, 'it would play itself: "b" > "c" > "b"'),
    ],
)
def test_a_mistake_in_a_playlist_gets_one_fault_with_its_remedy(playlists, words):
    (fault,) = faults(with_playlists(**playlists))
    assert words in fault


def test_playlists_nest_four_deep():
    assert len(load(nested(4)).programme.playlists) == 4
    (fault,) = faults(nested(128))
    assert 'nested more than 4 deep: "p4" > "p3" > "p2" > "p1" > "p0"' in fault


def test_too_many_looks_or_playlists_are_refused():
    assert "more than 512 looks" in faults(rig(left(), look=[WARM] * 513))[0]
    assert "more than 128 playlists" in faults(nested(129))[0]
