from zipfile import ZipFile

import pygdtf
import pytest

from tests.controller.commands.cli import one_chain, pixelgate
from tests.controller.exchange.gdtf.desk import Desk


@pytest.fixture
def venue(tmp_path):
    path = tmp_path / "hall.toml"
    path.write_text(one_chain("[artnet]\nfirst_address = 16", depth=16, pixels=90, universe=3))
    return path


def test_types_come_with_their_addresses_and_are_updated_in_place(venue):
    folder = venue.parent / "desk" / "types"
    result = pixelgate("export", "gdtf", venue, "-o", folder)
    assert "hall left 1.gdtf: 3.1\n  pixelgate@hall left 2.gdtf: 4.1\n" in result.stdout
    assert "universe 3 as Port-Address 18" in result.stdout
    venue.write_text(one_chain(pixels=4))
    result = pixelgate("export", "gdtf", venue, "-o", folder)
    assert result.stdout.endswith("no part of this export:\n  pixelgate@hall left 2.gdtf\n")
    with pygdtf.FixtureType(folder / "pixelgate@hall left 1.gdtf") as kind:
        assert kind.dmx_modes[0].dmx_channels_count == 12


def test_lone_pixels_share_a_type_and_are_listed_by_universe(venue):
    result = pixelgate("export", "gdtf", venue, "--per-pixel")
    (kind,) = venue.with_name("hall-gdtf").iterdir()
    assert f"{kind.name}: 3.1, and 84 more in a row, for left\n" in result.stdout
    assert f"{kind.name}: 4.1, and 4 more in a row, for left\n" in result.stdout


def test_a_second_scene_replaces_the_first_but_not_one_that_was_worked_on(venue):
    scene = venue.with_suffix(".mvr")
    assert "2 fixtures of 2 types" in pixelgate("export", "mvr", venue).stdout
    result = pixelgate("export", "mvr", venue, "--per-pixel", "--scale", "0.5")
    assert "span 44.50 by 0.00 m" in result.stdout
    assert len(Desk(scene.read_bytes()).fixtures) == 90
    with ZipFile(scene, "a") as archive:
        archive.writestr("truss.3ds", "a week of work")
    edited = scene.read_bytes()
    assert "already exists" in pixelgate("export", "mvr", venue).stderr
    assert scene.read_bytes() == edited
    assert pixelgate("export", "mvr", venue, "--force").returncode == 0
    assert len(Desk(scene.read_bytes()).fixtures) == 2


@pytest.mark.parametrize("kind", ["gdtf", "mvr"])
def test_a_split_pixel_writes_nothing_until_it_may_be_left_out(venue, kind):
    venue.write_text(one_chain(depth=16, pixels=90, universe_size=512))
    result = pixelgate("export", kind, venue)
    assert (result.returncode, list(venue.parent.iterdir())) == (1, [venue])
    assert "Remove universe_size" in result.stderr
    result = pixelgate("export", kind, venue, "--partial")
    assert 'Left out:\n  chain "left": 1 of 90 pixels' in result.stdout


def test_a_file_is_not_taken_for_a_folder(venue):
    result = pixelgate("export", "gdtf", venue, "-o", venue)
    assert (result.returncode, result.stderr[:22]) == (1, "Cannot make the folder")


@pytest.mark.parametrize("scale", ["0", "nan", "1cm"])
def test_a_scale_is_a_length_in_metres(venue, scale):
    result = pixelgate("export", "mvr", venue, "--scale", scale)
    assert result.returncode == 2
    assert "give metres" in result.stderr
