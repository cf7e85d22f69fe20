import pytest

from tests.controller.commands.cli import one_chain, pixelgate


@pytest.fixture
def venue(tmp_path):
    path = tmp_path / "hall.toml"
    path.write_text(one_chain(depth=16, pixels=90, universe_size=512))
    return path


def beside(venue):
    return {path.name: path.read_bytes() for path in venue.parent.iterdir() if path != venue}


def test_the_workspace_goes_beside_the_venue_and_what_is_missing_is_said(venue):
    result = pixelgate("export", "qlcplus", venue, "--to", "10.0.0.5")
    assert result.returncode == 0
    assert beside(venue).keys() == {
        *("hall.qxw", "pixelgate-RGB-16bit-x85.qxf", "pixelgate-RGB-16bit-x4.qxf")
    }
    assert "89 pixels in 1 group.\nIt sends universes 1-2 as Art-Net to 10.0.0.5." in result.stdout
    assert 'Left out:\n  chain "left": 1 of 90 pixels' in result.stdout


@pytest.mark.parametrize(
    ("kind", "edited"),
    [("qlcplus", "hall.qxw"), ("qlcplus", "pixelgate-RGB-16bit-x85.qxf"), ("csv", "hall.csv")],
)
def test_a_users_file_is_replaced_only_by_force(venue, kind, edited):
    (venue.parent / edited).write_bytes(b"a week of work")
    result = pixelgate("export", kind, venue)
    assert result.returncode == 1
    assert f"{edited} already exists" in result.stderr
    assert beside(venue) == {edited: b"a week of work"}
    assert pixelgate("export", kind, venue, "--force").returncode == 0
    assert beside(venue)[edited] != b"a week of work"


def test_two_workspaces_share_their_definitions(venue):
    assert pixelgate("export", "qlcplus", venue).returncode == 0
    assert pixelgate("export", "qlcplus", venue, "-o", venue.with_name("b.qxw")).returncode == 0
    assert len(beside(venue)) == 4


@pytest.mark.parametrize(
    ("output", "message"),
    [
        ("hall.toml", "the venue file itself"),
        (".", "not a plain file"),
        ("no/a.csv", "Cannot write"),
    ],
)
def test_even_force_does_not_write_just_anywhere(venue, output, message):
    before = venue.read_bytes()
    result = pixelgate("export", "csv", venue, "--force", "-o", venue.parent / output)
    assert result.returncode == 1
    assert message in result.stderr
    assert (venue.read_bytes(), beside(venue)) == (before, {})


def test_a_venue_with_only_ddp_writes_nothing(venue):
    venue.write_text(one_chain().replace("universe = 1", "ddp_offset = 0"))
    result = pixelgate("export", "qlcplus", venue)
    assert (result.returncode, beside(venue)) == (1, {})
    assert "does not send DDP" in result.stderr


@pytest.mark.parametrize("kind", ["qlcplus", "csv"])
def test_a_faulty_venue_is_reported_as_check_does(venue, kind):
    venue.write_text(one_chain(port=99))
    result = pixelgate("export", kind, venue)
    assert (result.returncode, result.stderr) == (1, pixelgate("check", venue).stderr)


@pytest.mark.parametrize(
    ("option", "value"), [("--to", "stage.local"), ("--to", "0.0.0.0"), ("--output", "-")]
)
def test_a_workspace_needs_a_file_and_a_computers_ipv4_address(venue, option, value):
    result = pixelgate("export", "qlcplus", venue, option, value)
    assert result.returncode == 2
    assert option in result.stderr


def test_the_zones_effect_needs_a_zone_that_is_a_fixture(venue):
    result = pixelgate("export", "qlcplus", venue, "--effect", "zones")
    assert (result.returncode, beside(venue)) == (1, {})
    assert "Give one a control key" in result.stderr


def test_csv_on_standard_output_is_marked_utf_8_whatever_the_terminal(venue):
    venue.write_text(one_chain(name="Bühne"), encoding="utf-8")
    result = pixelgate("export", "csv", venue, "-o", "-", "--semicolons", PYTHONIOENCODING="ascii")
    assert result.stdout.startswith("\ufeffChain;Matrix;")
    assert "\nBühne;;wall;1;" in result.stdout
