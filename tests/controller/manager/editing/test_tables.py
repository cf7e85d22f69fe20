import re
import tomllib
from pathlib import Path

import pytest

from controller.manager.editing.confine import RULES
from controller.manager.editing.errors import EditError
from controller.manager.editing.spelling import respelt
from controller.manager.editing.tables import Document
from controller.manager.editing.version import Version
from controller.venue import schema
from controller.venue.faults import VenueError
from controller.venue.tables import Table

TEXT = """\
# Stage left
[[board]]
name = "left"  # in the pit
count = 2

[[chain]]
name = 'a'
board = "left-2"  # the upper one
gamma = 2.20

  [[chain.segment]]
  pixels = 5

# Stage right
[[board]]
name = "right"

[[chain]]
name = "b"
board = "right"

[[matrix]]
panel = [{ board = "left-1" }]

[[supply]]
chains = ["a", "b"]  # 60 A
"""


def document(text=TEXT):
    return Document(text, Path("venue.toml"))


def test_a_change_touches_only_its_own_value():
    values = {"name": "a", "gamma": 2.2, "board": "right"}
    assert document().update("chain", 0, values) == TEXT.replace('"left-2"', '"right"')
    assert document().update("chain", 0, {"gamma": None}) == TEXT.replace("gamma = 2.20\n", "")


def test_a_new_key_goes_to_the_chain_and_not_its_segment():
    chain = tomllib.loads(document().update("chain", 0, {"port": 3}))["chain"][0]
    assert (chain["port"], chain["segment"]) == (3, [{"pixels": 5}])


def test_a_new_name_carries_over():
    assert document().update("board", 0, {"name": "pit"}) == TEXT.replace('"left', '"pit')
    assert document().update("chain", 1, {"name": "c"}) == TEXT.replace('"b"', '"c"')


def test_removing_a_chain_keeps_the_comment_of_the_next_table():
    start, end = TEXT.index("[[chain]]"), TEXT.index("# Stage right")
    assert document().remove("chain", 0) == (TEXT[:start] + TEXT[end:]).replace('"a", ', "")


def test_a_new_table_follows_the_last_of_its_kind_and_its_text_stays_text():
    last = 'name = "right"\n'
    added = document().add("board", {"name": 'x"\n[http]', "serial": None})
    assert added == TEXT.replace(last, last + '\n[[board]]\nname = "x\\"\\n[http]"\n')
    assert document("fps = 1").add("chain", {"port": 1}) == "fps = 1\n\n[[chain]]\nport = 1\n"


def test_inline_tables_can_be_changed_but_not_added_to():
    inline = document('board = [{ name = "a" }]  # all\n')
    assert inline.update("board", 0, {"name": "b"}) == 'board = [{ name = "b" }]  # all\n'
    with pytest.raises(EditError, match="as text"):
        inline.add("board", {"name": "b"})


def test_comments_in_another_code_page_come_back_unharmed():
    comment = "# 舞台、左\r\n".encode("shift-jis")
    old = Version(comment + b"fps = 1\r\n")
    assert old.rewritten(old.text.replace("= 1", "= 2")).data == comment + b"fps = 2\r\n"


def test_every_key_that_names_a_path_is_confined():
    tables = [t for t in vars(schema).values() if isinstance(t, type) and issubclass(t, Table)]
    paths = {k for t in tables for k, f in t.model_fields.items() if "path" in f.description}
    assert paths == set(RULES)


@pytest.mark.parametrize("old", ["place = { centre = [0, 0] }", "[chain.place]\ncentre = [0, 0]"])
def test_a_place_typed_in_a_form_replaces_the_old_one_however_that_is_written(old):
    document = Document(f'[[chain]]\nname = "a"\n{old}\n\n[[chain]]\nname = "b"\n', Path())
    text = document.update("chain", 0, {"place": "{ line = [[0, 0], [1, 2]] }"})
    first, second = Document(text, Path()).tables("chain")
    assert (first, second) == ({"name": "a", "place": {"line": [[0, 0], [1, 2]]}}, {"name": "b"})


BAR = """\
[[chain]]
name = "shelf"
start_show = "Warm"

[site]  # the hotel
time_zone = "UTC"

[[zone]]
name = "bar"
chains = ["shelf"]
shows = ["warm", "party"]

[[look]]
name = "warm"

[[look]]
name = "party"

[[playlist]]
name = "evening"
entries = [
    # While people eat
    "warm",
    { show = "WARM", seconds = 5 },  # "#1" says the owner
    "film",  # last
]

# Weekends
[[schedule]]
show = "evening"
zones = ["bar"]

[[schedule]]
show = "warm"  # the usual
"""


def test_a_looks_new_name_reaches_all_that_play_it_in_any_letter_case():
    renamed = re.sub('(?i)"warm"', '"amber"', BAR)
    assert document(BAR).update("look", 0, {"name": "amber"}) == renamed


@pytest.mark.parametrize(
    ("kind", "old"), [("zone", "bar"), ("chain", "shelf"), ("playlist", "evening")]
)
def test_other_new_names_carry_over(kind, old):
    assert document(BAR).update(kind, 0, {"name": "new"}) == BAR.replace(f'"{old}"', '"new"')


@pytest.mark.parametrize(
    ("kind", "users"),
    [
        ("look", 'chain "shelf", playlist "evening", window 2 of the schedule'),
        ("zone", "window 1 of the schedule"),
        ("chain", 'zone "bar"'),
    ],
)
def test_what_is_still_needed_cannot_be_removed(kind, users):
    with pytest.raises(VenueError, match=f"still needed by {users}\\."):
        document(BAR).remove(kind, 0)


def test_a_look_that_is_only_offered_to_staff_goes_from_their_tiles():
    expected = BAR.replace('[[look]]\nname = "party"\n\n', "").replace(', "party"', "")
    assert document(BAR).remove("look", 1) == expected


def test_entries_take_their_comments_along():
    entries = [{"show": "film", "fade_s": 2}, "warm", {"show": "WARM", "seconds": 5}]
    expected = BAR.replace('    "film",  # last\n', "").replace(
        "entries = [\n", 'entries = [\n    { show = "film", fade_s = 2 },  # last\n'
    )
    assert document(BAR).update("playlist", 0, {"entries": entries}) == expected


def test_entries_that_were_tables_of_their_own_can_be_replaced():
    text = '[[playlist]]\nname = "a"\n\n[[playlist.entries]]\nshow = "b"\n'
    edited = document(text).update("playlist", 0, {"entries": ["c", "b"], "loop": False})
    assert tomllib.loads(edited)["playlist"] == [
        {"name": "a", "entries": ["c", "b"], "loop": False}
    ]


def test_a_window_moves_with_its_comments():
    top, first, second = BAR.rstrip().rsplit("\n\n", 2)
    assert document(BAR).move("schedule", 1, 0) == f"{top}\n\n{second}\n\n{first}\n"


def test_the_site_is_changed_where_it_stands_or_else_added():
    values = {"time_zone": "Asia/Tokyo"}
    assert document(BAR).update("site", 0, values) == BAR.replace("UTC", "Asia/Tokyo")
    for text in ("fps = 1\n", 'site = { time_zone = "UTC" }\n', 'site.time_zone = "UTC"\n'):
        assert tomllib.loads(document(text).update("site", 0, values))["site"] == values


def test_a_form_is_given_times_days_and_dates_in_one_spelling():
    written = 'from = "Sunset - 1h30m"\nuntil = "1am"\ndays = "Fri-Sun"\nfirst_date = 2027-03-01'
    assert respelt(tomllib.loads(written + '\nlast_date = "soon"')) == {
        "from": "sunset-01:30",
        "until": "01:00",
        "days": ["fri", "sat", "sun"],
        "first_date": "2027-03-01",
    }
