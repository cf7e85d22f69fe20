import pytest

from tests.controller.commands.cli import one_chain, pixelgate


@pytest.fixture
def check(tmp_path):
    def check(text, name="venue.toml", **environment):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return pixelgate("check", tmp_path / name, **environment)

    return check


def rows(result):
    return [" ".join(line.split()) for line in result.stdout.splitlines()]


def test_a_slow_chain_gets_its_sheet_then_a_warning(check):
    result = check(one_chain(pixels=500, universe=17))
    assert result.returncode == 0
    assert "left 500 8-bit 17 1-510 16 0:1:0" in rows(result)
    assert "19 1-480 18 0:1:2" in rows(result)
    assert "wall 1 left WS2816 500 30.3 33.0 10.4" in rows(result)
    assert result.stdout.index("Worst case 10.4 A") < result.stdout.index("374")
    assert result.stdout.endswith("is usable, with 1 warning.\n")


def test_a_port_just_short_of_the_rate_is_not_rounded_up_to_it(check):
    assert "wall 1 left WS2812 749 22.8 43.9 28.6" in rows(
        check(one_chain(chip="ws2812", pixels=749))
    )


def test_a_board_with_no_chains_yet_is_listed(check):
    result = check(one_chain('[[board]]\nname = "spare"\ndriver = "virtual"'))
    assert "spare virtual 0 0 0% - 0.0" in rows(result)


def test_an_unusable_file_gets_every_fault_and_no_sheet(check):
    result = check(one_chain(chip="ws9999", colour="red"))
    assert (result.returncode, result.stdout) == (1, "")
    assert "ws9999" in result.stderr
    assert "colour" in result.stderr


def test_a_missing_file_is_named_without_a_traceback(tmp_path):
    result = pixelgate("check", tmp_path / "gone\x1b[2J.toml")
    assert result.returncode == 1
    assert "gone" in result.stderr
    assert "Traceback" not in result.stderr
    assert "\x1b" not in result.stderr


def test_long_names_fold_within_80_columns_and_lose_nothing(check):
    text = one_chain(name="Q" * 60, chip="sk6812-rgbw", universe=32768).replace("wall", "J" * 60)
    sheet = check(text).stdout.partition("Worst case")[0]
    assert max(map(len, sheet.splitlines())) <= 80
    assert (sheet.count("Q"), sheet.count("J")) == (120, 120)
    assert "127:15:15" in sheet
    assert "SK6812-RGBW" in sheet


def test_an_ascii_terminal_gets_the_sheet_too(check):
    result = check(one_chain(name="façade"), "café.toml", PYTHONIOENCODING="ascii")
    assert result.returncode == 0
    assert "fa\\xe7ade" in result.stdout


def test_a_zones_control_channels_and_numbered_shows_are_on_the_sheet(check):
    tables = """
        [[zone]]
        name = "[red]bar"
        chains = ["left"]
        control = { universe = 100, channel = 21 }
        shows = ["cold", "warm"]
        [[look]]
        name = "warm"
        colour = [255, 160, 60]
        [[look]]
        name = "cold"
        colour = [60, 160, 255]
    """
    result = check(one_chain(tables))
    assert {
        *("[red]bar 100 21-36 99 0:6:3 21-22 Dimmer", "23 Content", "28-29 Blue", "36 Fade"),
        *("30 39 rainbow", "[red]bar 1 cold", "2 warm"),
    } <= set(rows(result))
    assert "from 2 universes" in result.stdout
    assert "Content" not in check(one_chain()).stdout
