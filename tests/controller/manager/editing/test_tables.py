import tomllib
from pathlib import Path

import pytest

from controller.manager.editing.confine import RULES
from controller.manager.editing.errors import EditError
from controller.manager.editing.tables import Document
from controller.manager.editing.version import Version
from controller.venue import schema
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
