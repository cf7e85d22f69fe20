import random
import unicodedata

import pytest

from controller.venue import show_names as names

LONG = "Trans-Siberian Orchestra " * 9


@pytest.mark.parametrize(
    "title",
    [
        "Wizards in Winter \u2013 Trans-Siberian Orchestra (2004 Remaster) [Radio Edit] #1 100%",
        "It\u2019s Beginning to Look a Lot Like Christmas… 🎄",
        "「きよしこの夜」聖夜",
        "Маленькой ёлочке",
        "می\u200cروم",
        "Losing My Religion by R.E.M.",
    ],
)
def test_a_song_keeps_its_title(title):
    assert names.clean(f"{title}.fseq") == title
    assert names.key(unicodedata.normalize("NFD", title.upper())) == names.key(title)


@pytest.mark.parametrize(
    ("title", "stored"),
    [
        ('Frozen: "Let It Go"?', "Frozen_ _Let It Go__"),
        ("...Baby One More Time", "Baby One More Time"),
        ("Noël\u00a0blanc\u202e", "Noël blanc"),
    ],
)
def test_a_title_that_windows_forbids_is_found_under_either_spelling(tmp_path, title, stored):
    assert names.clean(title) == stored
    (file := tmp_path / f"{title}.fseq").touch()
    assert names.find(tmp_path, stored) == names.find(tmp_path, title) == file


def test_long_titles_that_differ_only_at_the_end_stay_apart():
    live, studio = (names.clean(f"{LONG}{mix}") for mix in ("live", "studio"))
    assert live[:150] == studio[:150] == LONG[:150]
    assert names.key(live) == names.key(f"{LONG}LIVE") != names.key(studio)


def test_any_title_becomes_a_file_name_that_stays_as_it_is(tmp_path):
    pieces = [*'aZ .:/\\*"\0\n\udce9\u0301\u200d\u200f\u3000雪🎄', "con", "..", "雪" * 70]
    chance = random.Random(1)
    for _ in range(2000):
        title = "".join(chance.choices(pieces, k=chance.randint(1, 6)))
        if name := names.from_title(title):
            assert names.clean(name) == name
            assert len(f"{name}.recording".encode()) <= 255
            assert not set(name) & set('<>:"/\\|?*\0\n')
            assert not name.startswith(".")
