import csv
import io

import pytest

from controller.exchange.spreadsheet import patch_csv
from tests.controller.venue.files import board, left, load, rig


def text(*chains, separator=",", **tables):
    return patch_csv(load(rig(*chains, **tables)), separator).decode("utf-8-sig")


def rows(*chains, **tables):
    read = csv.DictReader(io.StringIO(text(*chains, **tables)))
    return [{key: cell for key, cell in row.items() if cell} for row in read]


def test_a_chain_has_a_row_for_each_universe_and_its_totals_once():
    chip = {"name": "tape", "like": "ws2812", "colour_ma": 20, "idle_ma": 1, "reset_us": 1000}
    first, second = rows(
        left(pixels=200, chip="tape"),
        chip=[chip | {"period_ns": 1250}],
        artnet={"first_address": 0x12F},
        supply=[{"name": "psu", "amps": 20, "chains": ["left"]}],
    )
    both = {"Chain": "left", "Board": "wall", "Port": "1", "Chip": "TAPE", "Depth": "8"}
    both |= {"Supply": "psu", "First channel": "1", "Net": "1"}
    # 200 pixels of 30 µs and the reset take 7 ms, and each draws 61 mA.
    totals = {"Pixels": "200", "Max fps": "142", "Full mA": "12200"}
    one = {"Universe": "1", "Last channel": "510", "Art-Net": "303", "Sub": "2", "Uni": "15"}
    two = {"Universe": "2", "Last channel": "90", "Art-Net": "304", "Sub": "3", "Uni": "0"}
    assert (first, second) == (both | one | totals, both | two)


def test_a_ddp_chain_has_bytes_and_no_universe():
    (row,) = rows(left(universe=None, ddp_offset=600))
    assert (row["First DDP byte"], row["Last DDP byte"]) == ("600", "629")
    assert not row.keys() & {"Universe", "Art-Net"}


def test_a_matrix_with_a_backup_line_is_one_row():
    sign = left(pixels=None, width=4, height=2, chip="gds5908", backup_port=2)
    (row,) = rows(matrix=[sign])
    assert (row["Matrix"], row["Backup port"], row["Pixels"]) == ("left", "2", "8")


@pytest.mark.parametrize(
    "name",
    [
        *("=1+1", "+1", "-1", "@SUM(A1)", "\uff1d1+1", '"=1'),
        *("1-2", "12:30", "007", "1e5", "(5)", "$5", "true", "mar-1", "Sept 2", "Okt-3"),
    ],
)
def test_a_name_that_would_become_a_formula_date_or_number_is_marked_as_text(name):
    (row,) = rows(left(name=name, board=name), board=[board(name)])
    assert row["Chain"] == row["Board"] == f"'{name}"


@pytest.mark.parametrize("name", ["market-1", "may", 'bar, "left"', "Bühne 灯", "a-b=c"])
def test_other_names_are_unchanged(name):
    assert rows(left(name=name))[0]["Chain"] == name


@pytest.mark.parametrize(("written", "read"), [",;", ";,"])
def test_the_wrong_separator_uncovers_no_formula(written, read):
    name = 'a;=1,=2;"=3, @4'
    sheet = text(left(board=name), board=[board(name)], separator=written)
    cells = [cell for row in csv.reader(io.StringIO(sheet), delimiter=read) for cell in row]
    assert len(cells) > 3
    assert not [cell for cell in cells if cell.strip('" ').startswith(("=", "@"))]


def test_control_channels_and_shows_follow_the_chains_in_columns_of_their_own():
    zone = {"name": "=bar", "chains": ["left"], "control": {"universe": 18, "channel": 21}}
    tables = {"zone": [zone], "look": [{"name": "1-2", "colour": [1, 2, 3]}]}
    plain, controlled = (text(left(), **each).splitlines()[0] for each in ({}, tables))
    assert plain.endswith(",Full mA,Supply")
    assert controlled == f"{plain},Zone,Control,Show number,Show"
    chain, dimmer, *_, fade, show = rows(left(), **tables)
    assert [chain] == rows(left())
    assert dimmer == {
        **{"Zone": "'=bar", "Control": "Dimmer", "Depth": "16", "Universe": "18", "Art-Net": "17"},
        **{"First channel": "21", "Last channel": "22", "Net": "0", "Sub": "1", "Uni": "1"},
    }
    assert (fade["Control"], fade["First channel"], fade["Last channel"]) == ("Fade", "36", "36")
    assert show == {"Zone": "'=bar", "Control": "Show", "Show number": "1", "Show": "'1-2"}
